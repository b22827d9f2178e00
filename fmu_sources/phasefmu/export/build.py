"""From a model to its FMUs."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..modelling.interface import Entries, Entry
from ..modelling.model import Model
from ..modelling.system import HybridSystem, trace
from .c_sources import SINGLE_SOURCE, c_sources
from .description import model_description
from .documentation import documentation_files
from .modelica.package import write_model
from .native import native_files
from .packing import write_archive
from .platforms import resolve_platforms
from .python import python_files
from .reference import reference_files

FLAVOURS = ("python", "native")
"""Those that are FMUs, which are built unless others are asked for."""
MODELICA = "modelica"


def build(
    model: type[Model],
    out: Path,
    *,
    flavours: Sequence[str] = FLAVOURS,
    platforms: Sequence[str] | None = None,
    fluids: Sequence[str] = (),
    reference: Mapping[str, bytes] | None = None,
) -> list[Path]:
    """Write out/<flavour>/<Name>.fmu for each flavour, or add to the Modelica package, and return the paths.

    `platforms` are FMI's names, or 'all'; the default is this machine's. `fluids` are added to the built-in ones.
    `reference` is a reference result to carry, as `reference_files` takes it.
    """
    for flavour in flavours:
        if flavour not in (*FLAVOURS, MODELICA):
            raise ValueError(f"the flavour is {flavour!r}, but must be {' or '.join(FLAVOURS)}, or {MODELICA}")
    if not re.fullmatch(r"[A-Za-z]\w*", model.__name__, re.ASCII):
        raise ValueError(f"the model is called {model.__name__!r}, but an FMU's name takes letters, digits and _ only")
    platforms = resolve_platforms(platforms)
    extra = reference_files(reference) if reference else {}
    system = trace(model)
    entries = gather_entries(system, fluids)
    sources = c_sources(system, entries) if set(flavours) - {"python"} else {}
    paths = []
    for flavour in flavours:
        if flavour == MODELICA:
            paths.append(write_model(system, entries, sources, platforms, out))
            continue
        if flavour == "native":
            files, listed = native_files(model.__name__, sources, platforms), [SINGLE_SOURCE]
        else:
            files, listed = python_files(system, entries, platforms), []
        files |= {"modelDescription.xml": model_description(system, entries, flavour, listed)} | extra
        served = [name for name in platforms if any(path.startswith(f"binaries/{name}/") for path in files)]
        files |= documentation_files(system, entries, flavour, served)
        paths.append(Path(out) / flavour / f"{model.__name__}.fmu")
        write_archive(paths[-1], files)
    return paths


def gather_entries(system: HybridSystem, extra: Sequence[str] = ()) -> Entries:
    """For each choice: its built-in entries, its default, and those of `extra` that its catalogue has."""
    entries: dict[str, list[Entry]] = {}
    refusals: dict[str, list[ValueError]] = {name: [] for name in extra}
    for choice in system.choices:
        found: dict[str, Entry] = {}
        required = (*choice.catalogue.built_in, choice.start)
        for name in (*required, *refusals):
            try:
                entry = Entry.of(choice.catalogue, name)
                found.setdefault(entry.spellings[0], entry)
            except ValueError as refusal:
                if name in required:
                    raise
                refusals[name].append(refusal)
        entries[choice.name] = list(found.values())
    for refused in refusals.values():
        if refused and len(refused) == len(system.choices):
            raise ValueError("; ".join(dict.fromkeys(map(str, refused))))
    return entries
