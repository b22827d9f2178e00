"""The files of the Python flavour: the loader, pythonfmu's binary, and the source that they run."""

import dataclasses
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path

from ..modelling.interface import Entries
from ..modelling.system import HybridSystem
from .compiler import FMI_HEADERS, zig_cc
from .description import guid
from .platforms import PLATFORMS
from .python_source import PACKAGE, model_source, package_source

LOADER = PACKAGE / "runtime" / "loader"
LOADER_FLAGS = ("-std=gnu11", "-O2", "-g0", "-s", "-shared", "-fPIC", "-fvisibility=hidden", "-Wall", "-Wextra")

_BINARIES = {"linux64": "libpythonfmu-export.so", "win64": "pythonfmu-export.dll"}
_SYSTEM_SOURCES = {"linux64": "system_linux.c", "win64": "system_windows.c"}


def python_files(system: HybridSystem, entries: Entries, platforms: Sequence[str]) -> dict[str, bytes]:
    """Archive path to content. Platforms for which pythonfmu has no binary are left out."""
    served = [platform for platform in platforms if platform in _BINARIES]
    if not served:
        raise ValueError(f"the Python flavour runs on {' and '.join(_BINARIES)} only: build the native one")
    carried = {choice: [dataclasses.asdict(entry) for entry in found] for choice, found in entries.items()}
    source = package_source() | model_source(system.model) | {"entries.json": json.dumps(carried).encode()}
    source |= {f"pythonfmu/{path.name}": path.read_bytes() for path in _pythonfmu("").glob("*.py")}

    entry = (LOADER / "entry.py").read_bytes()
    entry_name = f"phasefmu_entry_{hashlib.sha256(entry).hexdigest()[:16]}"
    files = {f"resources/source/{path}": content for path, content in source.items()} | {
        f"resources/{entry_name}.py": entry,
        "resources/slavemodule.txt": entry_name.encode(),
        "resources/find_library.py": (LOADER / "find_library.py").read_bytes(),
        "resources/guid.txt": guid(system, entries).encode(),
        "resources/python.txt": os.fsencode(sys.executable),
    }
    for platform in served:
        binary = f"binaries/{platform}/{_BINARIES[platform]}"
        files[f"resources/{binary}"] = _pythonfmu(f"resources/{binary}").read_bytes()
        files[f"binaries/{platform}/{system.model.__name__}{PLATFORMS[platform].suffix}"] = _loader(platform)
    return files


def _pythonfmu(path: str) -> Path:
    return Path(str(metadata.distribution("pythonfmu").locate_file(f"pythonfmu/{path}")))


@cache
def _loader(platform: str) -> bytes:
    """The same for every model."""
    library = f"loader{PLATFORMS[platform].suffix}"
    sources = ["loader.c", "interpreter.c", "resources.c", _SYSTEM_SOURCES[platform]]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for path in (*LOADER.glob("*.[ch]"), LOADER.with_name("c") / "log_categories.h"):
            (folder / path.name).write_bytes(path.read_bytes())
        zig_cc([*LOADER_FLAGS, "-I", str(FMI_HEADERS), *sources, "-o", library], folder, platform)
        return (folder / library).read_bytes()
