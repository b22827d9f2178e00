"""From a model to its FMUs."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from ..modelling.assembly import layout
from ..modelling.interface import CHOICES_FILE, LAYOUT_FILE, Entries, Entry
from ..modelling.model import Model
from ..modelling.system import HybridSystem, trace
from .c_sources import SINGLE_SOURCE, c_sources, runtime_sources
from .codegen.graph import NotInC
from .description import guid, model_description
from .documentation import documentation_files
from .fmi3 import FMI3, fmi3_files
from .modelica.package import write_model
from .native import native_files
from .packing import write_archive
from .platforms import host_platform, resolve_platforms, resolve_tuples
from .python import python_files, served_platforms
from .reference import reference_files

FLAVOURS = ("python", "native")
"""Those that are built unless others are asked for."""
FMU_FLAVOURS = (*FLAVOURS, FMI3)
MODELICA = "modelica"

Report = Callable[[str], None]


def build(
    model: type[Model],
    out: Path,
    *,
    flavours: Sequence[str] = FLAVOURS,
    platforms: Sequence[str] | None = None,
    fluids: Sequence[str] = (),
    reference: Mapping[str, bytes] | None = None,
    report: Report = lambda _: None,
) -> list[Path]:
    """Write out/<flavour>/<Name>.fmu for each flavour, or add to the Modelica package, and return the paths.

    `platforms` are FMI's names, or 'all'; the default is this machine's. `fluids` are added to the built-in ones.
    `reference` is a reference result to carry, as `reference_files` takes it. `report` is told of each stage.
    """
    chosen = platforms_of(flavours, platforms)
    extra = reference_files(reference) if reference else {}
    export, paths = Export(model, fluids, report), []
    for flavour in flavours:
        if flavour == MODELICA:
            paths.append(export.add_to_package(out, chosen[flavour]))
        else:
            paths.append(Path(out) / flavour / f"{model.__name__}.fmu")
            write_archive(paths[-1], export.files(flavour, chosen[flavour]) | extra)
    return paths


def platforms_of(flavours: Sequence[str], names: Sequence[str] | None) -> dict[str, list[str]]:
    """For each flavour, by the names that its standard has. It refuses what cannot be built."""
    for flavour in flavours:
        if flavour not in (*FMU_FLAVOURS, MODELICA):
            raise ValueError(f"the flavour is {flavour!r}, but must be {', '.join(FMU_FLAVOURS)} or {MODELICA}")
    chosen = {flavour: (resolve_tuples if flavour == FMI3 else resolve_platforms)(names) for flavour in flavours}
    if "python" in chosen:
        served_platforms(chosen["python"])
    return chosen


class Export:
    """A model on its way to its flavours. What they share is made once, when the first needs it."""

    def __init__(self, model: type[Model], fluids: Sequence[str] = (), report: Report = lambda _: None) -> None:
        if not re.fullmatch(r"[A-Za-z]\w*", model.__name__, re.ASCII):
            raise ValueError(
                f"the model is called {model.__name__!r}, but an FMU's name takes letters, digits and _ only"
            )
        self._model, self._fluids, self._report = model, fluids, report

    @cached_property
    def system(self) -> HybridSystem:
        return trace(self._model)

    @cached_property
    def entries(self) -> Entries:
        return gather_entries(self.system, self._fluids)

    @property
    def digest(self) -> str:
        """Of all that the model itself puts into an FMU."""
        conditions = [(condition.message, condition.fatal) for condition in self.system.conditions]
        weights = [state.weight for state in self.system.states]
        solving = weights, self.system.masses, self.system.healing, self._model._tolerance_factor
        return repr((guid(self.system, self.entries), conditions, solving, self._model.stop_time, self._model.__doc__))

    def files(self, flavour: str, platforms: Sequence[str], *, optimised: bool = True) -> dict[str, bytes]:
        """Of an FMU: archive path to content."""
        system, entries = self.system, self.entries
        sources = self._sources_if_any if flavour == "python" else self._sources
        self._report(f"compiling the {flavour} flavour")
        if flavour == "python":
            files = python_files(system, entries, sources, platforms)
        else:
            layer = runtime_sources("fmi3" if flavour == FMI3 else "fmi2")
            files = native_files(system.model.__name__, sources | layer, platforms, optimised=optimised)
        if flavour == FMI3:
            files |= fmi3_files(system, entries)
        else:
            listed = [SINGLE_SOURCE] if flavour == "native" else []
            files["modelDescription.xml"] = model_description(system, entries, flavour, listed)
        files[CHOICES_FILE] = json.dumps({name: [e.spellings[0] for e in entries[name]] for name in entries}).encode()
        if piping := layout(self._model):
            files[LAYOUT_FILE] = json.dumps(piping).encode()
        served = [name for name in platforms if any(path.startswith(f"binaries/{name}/") for path in files)]
        return files | documentation_files(system, entries, flavour, served)

    def compiled_again(self, files: Mapping[str, bytes]) -> dict[str, bytes]:
        """The files of this model's native FMU, with an optimised binary for this machine from the sources in them."""
        self._report("optimising the equations for a long run")
        sources = {name.removeprefix("sources/"): files[name] for name in files if name.startswith("sources/")}
        return {**files, **native_files(self._model.__name__, sources, [host_platform()])}

    def add_to_package(self, out: Path, platforms: Sequence[str]) -> Path:
        sources = self._sources
        self._report("compiling the Modelica package's library")
        return write_model(self.system, self.entries, sources, platforms, out)

    @cached_property
    def _sources(self) -> dict[str, bytes]:
        system, entries = self.system, self.entries
        self._report("generating C")
        return c_sources(system, entries)

    @property
    def _sources_if_any(self) -> dict[str, bytes]:
        """The Python flavour can run what C cannot."""
        try:
            return self._sources
        except NotInC:
            return {}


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
