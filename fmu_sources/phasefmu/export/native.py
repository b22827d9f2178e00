"""The files of the native flavour: C sources, and the libraries compiled from them."""

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .c_sources import EQUATIONS_SOURCE, SELDOM_SOURCE, SINGLE_SOURCE
from .compiler import FMI_HEADERS, zig_cc
from .platforms import PLATFORMS

COMPILER_FLAGS = (
    *("-std=c99", "-g0", "-fPIC", "-fvisibility=hidden", "-fno-sanitize=undefined", "-fno-stack-protector"),
    *("-fno-math-errno", "-ffp-contract=off", "-DFMI2_OVERRIDE_FUNCTION_PREFIX"),
)
_MODEL_HEADERS = ("model.h", "sizes.h")


def native_files(name: str, sources: Mapping[str, bytes], platforms: Sequence[str]) -> dict[str, bytes]:
    """Archive path to content."""
    files = {f"sources/{file}": content for file, content in sources.items()}
    for platform in platforms:
        library = name + PLATFORMS[platform].suffix
        files[f"binaries/{platform}/{library}"] = compile_library(sources, SINGLE_SOURCE, library, platform)[library]
    return files


def compile_library(
    sources: Mapping[str, bytes], main: str, library: str, platform: str, linking: Sequence[str] = ()
) -> dict[str, bytes]:
    """File name to content, of the library and of what the linker writes beside it.

    The equations take the longest. They are compiled apart, so that Zig's cache has them for the next flavour.
    """
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(2) as pool:

        def to_object(file: str, level: str) -> str:
            folder = Path(temporary, "objects", file)
            folder.mkdir(parents=True)
            for name in sources if file == main else (file, *_MODEL_HEADERS):
                (folder / name).write_bytes(sources[name])
            options = [level, "-DSELDOM_APART", "-DEQUATIONS_APART", "-I", str(FMI_HEADERS)]
            zig_cc([*COMPILER_FLAGS, *options, "-c", file, "-o", "part.o"], folder, platform)
            return f"objects/{file}/part.o"

        levels = {EQUATIONS_SOURCE: "-O2", SELDOM_SOURCE: "-O0", main: "-O2"}
        objects = list(pool.map(to_object, levels, levels.values()))
        zig_cc(["-shared", "-O2", "-s", *linking, *objects, "-o", library], Path(temporary), platform)
        return {path.name: path.read_bytes() for path in Path(temporary).iterdir() if path.is_file()}
