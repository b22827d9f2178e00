"""All the code that is generated for a model."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import casadi as ca

from ...modelling.system import HybridSystem
from .branches import needed_tests
from .graph import Graph, Node
from .jacobian import Row, gradient_rows
from .lanes import Lanes
from .packs import Pack, find_packs
from .slots import Layout
from .statements import Body, statements, statements_with_lanes
from .tape import Tape
from .tape_lanes import TapeLanes

_FIXED = ("p", "data")
_SPARED_IN_LOOPS, _SPARED_ON_TAPE = 30, 200
"""So many operations must hang on a condition, for testing it to cost less than doing them."""


@dataclass(frozen=True)
class Gradients:
    """The last `unknown_count` rows are the gradients. Each term has a source and the slot of its weight."""

    rows: list[Row]
    unknown_count: int
    start: int
    """Of the piece of the tape that gives the weights."""


@dataclass(frozen=True)
class Program:
    bodies: dict[str, Body]
    """Of the functions that model.h declares."""
    loops: list[list[str]]
    gradients: dict[str, Gradients]
    tape: Tape
    layout: Layout

    @property
    def slot_bits(self) -> int:
        return 16 if self.layout.size < 2**16 else 32


class _Equations:
    """The results that every step needs, and the weights of their Jacobian, both in packs."""

    def __init__(
        self, graph: Graph, roots: list[int], unknowns: list[int], knowns: list[int], next_states: Mapping[int, int]
    ) -> None:
        self._graph, self.roots, self.unknown_count = graph, roots, len(unknowns)
        fixed = graph.fixed(_FIXED)
        self._packs = self._packs_of(roots, [(roots[i], roots[j]) for i, j in next_states.items() if roots])
        nodes = {n: Node("leaf") if n in fixed else graph.nodes[n] for n in graph.needed(roots, fixed)}
        tests = {n: own for n, own in needed_tests(nodes, roots).items() if nodes[n].operands}
        spared = Counter(condition for own in tests.values() for condition, _ in own)
        self._tested = {n for n, count in spared.items() if count >= _SPARED_IN_LOOPS}
        self._tested_on_tape = {n for n, count in spared.items() if count >= _SPARED_ON_TAPE}.difference(*self._packs)
        kept = {own: frozenset(test for test in own if test[0] in self._tested_on_tape) for own in set(tests.values())}
        tests = {n: kept[own] for n, own in tests.items() if kept[own]}
        self.rows, pairs = gradient_rows(graph, unknowns, knowns, self._packs, next_states, tests)
        self.weights = [weight for row in self.rows for _, weight in row]
        self._weight_packs = self._packs_of(self.weights, pairs, self._packs)

    def in_lanes(self, constants: Iterable[int]) -> tuple[Lanes, Lanes]:
        graph, given = self._graph, set(constants)
        return (
            Lanes(graph, self.roots, given, self._packs, self._tested),
            TapeLanes(graph, self.weights, given, self._weight_packs, self._tested_on_tape),
        )

    def _packs_of(
        self, roots: Sequence[int], pairs: Iterable[tuple[int, int]], known: Sequence[Pack] = ()
    ) -> list[Pack]:
        graph, fixed = self._graph, self._graph.fixed(_FIXED)
        work = [n for n in graph.needed(roots, fixed) if n not in fixed and graph.nodes[n].operands]
        return find_packs(graph, work, fixed, pairs, known)


def program(s: HybridSystem) -> Program:
    graph = _graph(s)
    arguments = {"x": s.x.numel(), "u": s.u.numel(), "discrete": s.discrete.numel(), "report": 1}
    loads = [graph.argument(name, i) for name, count in arguments.items() for i in range(count)]
    knowns, results = loads[: s.x.numel() + s.u.numel()], graph.results
    twins = {
        twin: _Equations(graph, results[f"evaluate{twin}"], results[f"unknowns{twin}"], knowns, _next_states(s))
        for twin in ("", "_without_option")
    }
    seldom = {name: results[name] for name in ("guess", "started", "jump")}
    roots = chain(*seldom.values(), *(each.roots + each.weights for each in twins.values()))
    constants = results["calculated"] + graph.constants(_FIXED, roots)
    given = {n: f"constants[{i}]" for i, n in enumerate(constants)}
    bodies = {name: statements(graph, roots, given) for name, roots in seldom.items()}
    bodies["constants"] = statements(graph, constants, {})

    lanes = {twin: equations.in_lanes(constants) for twin, equations in twins.items()}
    layout = Layout(graph, loads, constants, list(chain(*lanes.values())))
    tape, loops, gradients = Tape(layout), list[list[str]](), {}
    for twin, equations in twins.items():
        bodies[f"evaluate{twin}"] = statements_with_lanes(graph, lanes[twin][0], equations.roots, layout, loops)
        start, slots = tape.record(lanes[twin][1])
        slot_of = dict(zip(equations.weights, slots, strict=True))
        rows = [[(source, slot_of[weight]) for source, weight in row] for row in equations.rows]
        gradients[f"rows{twin}" if twin else "whole_rows"] = Gradients(rows, equations.unknown_count, start)
    return Program(bodies, loops, gradients, tape, layout)


def _graph(s: HybridSystem) -> Graph:
    report = ca.SX.sym("report")
    reported = [ca.if_else(report, value, 0) for value in ca.vertcat(s.output_values, s.condition_values).elements()]
    results = ca.vertcat(s.rates, s.indicators, s.margins, s.balances, s.turnovers, *reported)
    has_option = s.option_parameter is not None
    without_option = s.without_option([results])[0] if has_option else ca.SX(0, 1)
    return Graph(
        {"x": s.x, "discrete": s.discrete, "u": s.u, "p": s.p, "data": s.data, "report": report},
        {
            "calculated": s.calculated_values,
            "evaluate": results,
            "evaluate_without_option": without_option,
            "guess": s.guess,
            "started": s.started,
            "jump": s.jump,
            "unknowns": ca.vertcat(s.rates, s.output_values),
            "unknowns_without_option": without_option[: s.x.numel(), :] if has_option else without_option,
        },
    )


def _next_states(system: HybridSystem) -> dict[int, int]:
    """From the place of a state whose name ends in a number, to that of the one with the next number."""
    places = {state.name: place for place, state in enumerate(system.states)}
    following = {name: re.sub(r"\d+$", lambda number: str(int(number[0]) + 1), name) for name in places}
    return {places[name]: places[other] for name, other in following.items() if other != name and other in places}
