"""The platforms that binaries are built for, by their FMI names."""

import platform
import sys
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Platform:
    zig_target: str
    suffix: str


PLATFORMS = {
    "linux64": Platform("x86_64-linux-gnu.2.17", ".so"),
    "win64": Platform("x86_64-windows-gnu", ".dll"),
    "darwin64": Platform("x86_64-macos", ".dylib"),
}


def host_platform() -> str:
    return {"win32": "win64", "darwin": "darwin64"}.get(sys.platform, "linux64")


def zig_target(name: str) -> str:
    """On an ARM machine its own platform's folder holds an ARM binary: against the standard, but FMPy looks there."""
    target = PLATFORMS[name].zig_target
    if name == host_platform() and platform.machine().lower() in ("arm64", "aarch64"):
        return target.replace("x86_64", "aarch64")
    return target


def resolve_platforms(names: Sequence[str] | None) -> list[str]:
    """None stands for this machine, and 'all' for every platform."""
    for name in names or ():
        if name not in (*PLATFORMS, "all"):
            raise ValueError(f"the platform is {name!r}, but must be one of {', '.join(PLATFORMS)} or all")
    if not names:
        return [host_platform()]
    return [name for name in PLATFORMS if name in names or "all" in names]
