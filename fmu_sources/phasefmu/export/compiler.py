"""Running the C compiler that comes with the ziglang package."""

import hashlib
import subprocess
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from .platforms import zig_target

FMI_HEADERS = Path(str(files("fmpy") / "c-code"))


def zig_cc(arguments: Sequence[str], folder: Path, platform: str) -> None:
    """Run in `folder`. Give relative paths, so that none of the builder's ends up in a binary."""
    command = [sys.executable, "-m", "ziglang", "cc", "-target", zig_target(platform), _cache_key(folder), *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise RuntimeError(f"compiling for {platform} failed:\n{result.stderr[-4000:]}")


def _cache_key(folder: Path) -> str:
    """Zig's cache can answer with what the same command made in another folder, whose included files differ."""
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.[ch]")):
        digest.update(path.read_bytes())
    return f"-DSOURCES_{digest.hexdigest()}"
