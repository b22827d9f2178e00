"""Running the C compiler that comes with the ziglang package."""

import subprocess
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from .platforms import zig_target

FMI_HEADERS = Path(str(files("fmpy") / "c-code"))


def zig_cc(arguments: Sequence[str], folder: Path, platform: str) -> None:
    """Run in `folder`. Give relative paths, so that none of the builder's ends up in a binary."""
    command = [sys.executable, "-m", "ziglang", "cc", "-target", zig_target(platform), *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise RuntimeError(f"compiling for {platform} failed:\n{result.stderr[-4000:]}")
