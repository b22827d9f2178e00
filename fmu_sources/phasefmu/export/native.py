"""The files of the native flavour: C sources, and the libraries compiled from them."""

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..modelling.interface import Entries
from ..modelling.system import HybridSystem
from .c_sources import SELDOM_SOURCE, SINGLE_SOURCE, c_sources
from .compiler import FMI_HEADERS, zig_cc
from .platforms import PLATFORMS

COMPILER_FLAGS = (
    *("-std=c99", "-g0", "-fPIC", "-fvisibility=hidden", "-fno-sanitize=undefined", "-fno-stack-protector"),
    *("-fno-math-errno", "-ffp-contract=off", "-DFMI2_OVERRIDE_FUNCTION_PREFIX"),
)


def native_files(system: HybridSystem, entries: Entries, platforms: Sequence[str]) -> dict[str, bytes]:
    """Archive path to content."""
    name, sources = system.model.__name__, c_sources(system, entries)
    files = {f"sources/{file}": content for file, content in sources.items()}
    for platform in platforms:
        library = name + PLATFORMS[platform].suffix
        files[f"binaries/{platform}/{library}"] = _compile(sources, library, platform)
    return files


def _compile(sources: Mapping[str, bytes], library: str, platform: str) -> bytes:
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(2) as pool:
        folder = Path(temporary)
        for file, content in sources.items():
            (folder / file).write_bytes(content)

        def to_object(file: str, options: Sequence[str]) -> str:
            zig_cc([*COMPILER_FLAGS, *options, "-I", str(FMI_HEADERS), "-c", file, "-o", f"{file}.o"], folder, platform)
            return f"{file}.o"

        parts = {
            SINGLE_SOURCE: ["-O2", "-DSELDOM_APART"],
            SELDOM_SOURCE: ["-O0", "-DSELDOM_APART"],
        }
        objects = pool.map(to_object, parts, parts.values())
        zig_cc(["-shared", "-O2", "-s", *objects, "-o", library], folder, platform)
        return (folder / library).read_bytes()
