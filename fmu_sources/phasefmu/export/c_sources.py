"""The C sources of a model: the runtime's core as it is, and the files generated for the model."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files

import casadi as ca

from ..modelling.interface import Entries, Role, scalar_variables
from ..modelling.system import HybridSystem
from ..modelling.variables import lookup_key
from .annotations import CANCEL_REFERENCE, NEAR_START_REFERENCE, TIME_REFERENCE
from .codegen.program import program
from .description import default_tolerance, guid
from .rendering import render

SINGLE_SOURCE = "all.c"
"""The one file that an importer compiles. It includes the others."""
EQUATIONS_SOURCE = "equations.c"
SELDOM_SOURCES = ("seldom.c", "tapes.c")
"""Long functions that run too seldom to repay optimising, and long tables."""
_GENERATED = ("sizes.h", "tables.c", "player.c", "loops.h", EQUATIONS_SOURCE, *SELDOM_SOURCES)


def c_sources(system: HybridSystem, entries: Entries) -> dict[str, bytes]:
    """File name to content."""
    table = scalar_variables(system)
    with _without_collecting():
        code = program(system)
    context = {
        "system": system,
        "guid": guid(system, entries),
        "tolerance": default_tolerance(system, "native"),
        "references": {"TIME": TIME_REFERENCE, "NEAR_START": NEAR_START_REFERENCE, "CANCEL": CANCEL_REFERENCE},
        "program": code,
        "variables": sorted(table, key=lambda v: v.value_reference),
        "entries": entries,
        "lookup_key": lookup_key,
        "names": {role.name: [v for v in table if v.role is role] for role in Role},
        "reads_states": system.margins_follow_state,
        "moves_rates": ca.which_depends(system.rates, system.x, 1, False) if system.states else [],
    }
    generated = {name: render(f"{name}.jinja", context).encode() for name in _GENERATED}
    return dict(sorted((runtime_sources("c") | generated).items()))


def runtime_sources(folder: str) -> dict[str, bytes]:
    """The core is in `c`. The layers that go on top of it are `fmi2`, `fmi3` and `modelica`."""
    found = (files(__package__.rpartition(".")[0]) / "runtime" / folder).iterdir()
    sources = {file.name: file.read_text("utf-8").encode() for file in found if file.name.endswith((".c", ".h"))}
    return dict(sorted(sources.items()))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search a graph's million small objects for cycles again and again, though they have none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
