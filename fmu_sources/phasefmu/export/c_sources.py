"""The C sources of a native FMU: the runtime as it is, and the files generated for the model."""

from importlib.resources import files

import casadi as ca

from ..modelling.interface import Entries, Role, scalar_variables
from ..modelling.system import HybridSystem
from ..modelling.variables import lookup_key
from .codegen.graph import Graph
from .codegen.statements import statements
from .description import DEFAULT_TOLERANCE, guid
from .rendering import render

SINGLE_SOURCE = "all.c"
"""The one file that an importer compiles. It includes the others."""
EQUATIONS_SOURCE = "equations.c"
SELDOM_SOURCE = "seldom.c"
"""Long functions that run too seldom to repay optimising."""


def c_sources(system: HybridSystem, entries: Entries) -> dict[str, bytes]:
    """File name to content."""
    bodies, constant_count = _function_bodies(system)
    table = scalar_variables(system)
    changing = ca.vertcat(system.x, system.discrete)
    context = {
        "system": system,
        "guid": guid(system, entries),
        "tolerance": DEFAULT_TOLERANCE,
        "bodies": bodies,
        "constant_count": constant_count,
        "variables": sorted(table, key=lambda v: v.value_reference),
        "entries": entries,
        "lookup_key": lookup_key,
        "names": {role.name: [v for v in table if v.role is role] for role in Role},
        "reads_states": [ca.depends_on(margin, changing) for margin in system.margins.elements()],
        "moves_rates": [ca.depends_on(system.rates, state) for state in system.x.elements()],
    }
    runtime = files(__package__.rpartition(".")[0]) / "runtime" / "c"
    sources = {file.name: file.read_text("utf-8") for file in runtime.iterdir() if file.name.endswith((".c", ".h"))}
    sources |= {name: render(f"{name}.jinja", context) for name in ("sizes.h", "tables.c", "equations.c", "seldom.c")}
    return {name: text.encode() for name, text in sorted(sources.items())}


def _function_bodies(s: HybridSystem) -> tuple[dict[str, list[str]], int]:
    """The lines of each function that model.h declares, and the number of constants."""
    report, knowns = ca.SX.sym("report"), ca.vertcat(s.x, s.u)
    seed = ca.SX.sym("seed", knowns.numel())
    unknowns = ca.vertcat(s.rates, s.output_values)
    reported = [ca.if_else(report, value, 0) for value in ca.vertcat(s.output_values, s.condition_values).elements()]
    results = ca.vertcat(s.rates, s.indicators, s.margins, s.balances, s.turnovers, *reported)
    graph = Graph(
        {"x": s.x, "discrete": s.discrete, "u": s.u, "p": s.p, "data": s.data, "report": report, "seed": seed},
        {
            "calculated": s.calculated_values,
            "evaluate": results,
            "evaluate_without_option": ca.SX(0, 1) if s.option_parameter is None else s.without_option([results])[0],
            "guess": s.guess,
            "started": s.started,
            "jump": s.jump,
            "tangent": ca.jtimes(unknowns, knowns, seed) if knowns.numel() else ca.SX.zeros(unknowns.shape),
        },
    )
    calculated = graph.results.pop("calculated")
    constants = calculated + graph.constants(("p", "data"), (n for roots in graph.results.values() for n in roots))
    given = {n: f"constants[{i}]" for i, n in enumerate(constants)}
    bodies = {name: statements(graph, roots, given) for name, roots in graph.results.items()}
    return bodies | {"constants": statements(graph, constants, {})}, len(constants)
