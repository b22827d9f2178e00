"""From a model to its FMUs."""

from collections.abc import Sequence
from pathlib import Path

from ..modelling.interface import Entries, Entry
from ..modelling.model import Model
from ..modelling.system import HybridSystem, trace
from .archive import write_archive
from .description import model_description
from .native import native_files
from .platforms import resolve_platforms
from .sources import SINGLE_SOURCE

FLAVOURS = ("python", "native")


def build(
    model: type[Model],
    out: Path,
    *,
    flavours: Sequence[str] = FLAVOURS,
    platforms: Sequence[str] | None = None,
    fluids: Sequence[str] = (),
) -> list[Path]:
    """Write out/<flavour>/<Name>.fmu for each flavour, and return the paths.

    `platforms` are FMI's names, or 'all'; the default is this machine's. `fluids` are added to the built-in ones.
    """
    for flavour in flavours:
        if flavour not in FLAVOURS:
            raise ValueError(f"the flavour is {flavour!r}, but must be {' or '.join(FLAVOURS)}")
    platforms = resolve_platforms(platforms)
    system = trace(model)
    entries = gather_entries(system, fluids)
    paths = []
    for flavour in flavours:
        sources = [SINGLE_SOURCE] if flavour == "native" else []
        files = {"modelDescription.xml": model_description(system, entries, flavour, sources)}
        if flavour == "native":
            files |= native_files(system, entries, platforms)
        else:
            from .python import python_files

            files |= python_files(system, entries, platforms)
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
                spellings = tuple(choice.catalogue.spellings(name))
                if spellings[0] not in found:
                    found[spellings[0]] = Entry(spellings, tuple(map(float, choice.catalogue.coefficients(name))))
            except ValueError as refusal:
                if name in required:
                    raise
                refusals[name].append(refusal)
        entries[choice.name] = list(found.values())
    for refused in refusals.values():
        if refused and len(refused) == len(system.choices):
            raise refused[0]
    return entries
