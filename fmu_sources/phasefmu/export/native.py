"""The files of the flavours that are all C: C sources, and the libraries compiled from them."""

import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

from .c_sources import EQUATIONS_SOURCE, SELDOM_SOURCES, SINGLE_SOURCE
from .compiler import FMI_HEADERS, zig_cc
from .platforms import PLATFORMS, TUPLES, zig_target

COMPILER_FLAGS = (
    *("-std=c99", "-g0", "-fPIC", "-fvisibility=hidden", "-fno-sanitize=undefined", "-fno-stack-protector"),
    *("-fno-math-errno", "-ffp-contract=off", "-DFMI2_OVERRIDE_FUNCTION_PREFIX", "-DFMI3_OVERRIDE_FUNCTION_PREFIX"),
)
_FOR_EQUATIONS = ("-O2", "-fno-slp-vectorize")
"""Seeking vector instructions in them takes a quarter of the compiler's time, and gains little."""
_PLAIN = ("-O0",)
_MODEL_HEADERS = ("model.h", "sizes.h", "wide.h", "elementary.h", "processors.h", "loops.h")


def native_files(
    name: str, sources: Mapping[str, bytes], platforms: Sequence[str], *, optimised: bool = True
) -> dict[str, bytes]:
    """Archive path to content."""
    files = {f"sources/{file}": content for file, content in sources.items()}
    for platform in platforms:
        library = name + (PLATFORMS | TUPLES)[platform].suffix
        built = compile_library(sources, SINGLE_SOURCE, library, platform, optimised=optimised)
        files[f"binaries/{platform}/{library}"] = built[library]
    return files


def compile_library(
    sources: Mapping[str, bytes],
    main: str,
    library: str,
    platform: str,
    linking: Sequence[str] = (),
    *,
    optimised: bool = True,
) -> dict[str, bytes]:
    """File name to content, of the library and of what the linker writes beside it.

    What is generated takes the longest. It is compiled apart, and serves the next flavour too.
    Equations that are not `optimised` compile in a fifth of the time, and take up to three times as long to evaluate.
    """
    # Both versions of FMI have a name for most targets, and should share what is compiled.
    platform = next(name for name in PLATFORMS | TUPLES if zig_target(name) == zig_target(platform))
    levels = {
        EQUATIONS_SOURCE: _FOR_EQUATIONS if optimised else (*_PLAIN, "-DWIDEST_REGISTERS=0"),
        **dict.fromkeys(SELDOM_SOURCES, _PLAIN),
    }

    def to_object(file: str) -> bytes:
        if file == main:
            return _object(main, tuple(item for item in sources.items() if item[0] not in levels), ("-O2",), platform)
        return _kept_object(file, tuple((n, sources[n]) for n in (file, *_MODEL_HEADERS)), levels[file], platform)

    with ThreadPoolExecutor(2) as pool:
        objects = {f"{number}.o": content for number, content in enumerate(pool.map(to_object, [*levels, main]))}
    return _made(["-shared", "-O2", "-s", *linking, *objects, "-o", library], objects, platform)


def _object(file: str, sources: tuple[tuple[str, bytes], ...], level: tuple[str, ...], platform: str) -> bytes:
    options = [*COMPILER_FLAGS, *level, "-DSELDOM_APART", "-DEQUATIONS_APART", "-I", str(FMI_HEADERS)]
    return _made([*options, "-c", file, "-o", "part.o"], dict(sources), platform)["part.o"]


# Zig's own cache does not answer once the folder of a source is gone.
_kept_object = lru_cache((1 + len(SELDOM_SOURCES)) * len(TUPLES))(_object)


def _made(arguments: Sequence[str], files: Mapping[str, bytes], platform: str) -> dict[str, bytes]:
    """What the compiler writes into a folder that holds these files."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        zig_cc(arguments, folder, platform)
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.name not in files}
