"""A model traced into plain vectors of expressions: all that the runtimes and the export need of it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import casadi as ca

from .equations import Changes, Condition, Equations, State
from .model import Model, grid_of, with_symbols
from .smoothing import Expr
from .variables import ByKind, Calculated, Choice, Input, IntegerOutput, Output, Parameter, Result, Switch
from .wiring import Wiring, column


@dataclass(frozen=True, eq=False)
class HybridSystem:
    """Symbols, then expressions in them. States are scaled to about 1, and nothing depends on time."""

    model: type[Model]
    parameters: list[Parameter | Switch]
    choices: list[Choice]
    inputs: list[Input]
    outputs: list[Output | IntegerOutput]
    calculated: list[Calculated]
    states: list[State]
    conditions: list[Condition]

    x: Expr
    discrete: Expr
    """The model's discrete values, after a first entry that is `Equations.settling`."""
    u: Expr
    p: Expr
    data: Expr
    """The coefficients of each choice, one after another."""

    rates: Expr
    output_values: Expr
    calculated_values: Expr
    indicators: Expr
    """One for each event, which is due while its indicator is negative."""
    only_report: list[bool]
    jump: Expr
    """[x; discrete] after the first event that is due."""
    guess: Expr
    """[x; discrete] from which to seek the steady start, with settling on."""
    started: Expr
    """[x; discrete] with which the run begins, given the steady state. Settling stays on if another search follows."""
    margins: Expr
    """One for each condition."""
    balances: Expr
    turnovers: Expr
    """What a step should leave unchanged, and how fast an error in it loses its weight. See `Equations.watch`."""
    healing: list[bool]
    condition_values: Expr
    """The values in the conditions' messages, one condition after another."""

    option_parameter: int | None
    option_states: list[int]
    """Indices in `p` and `x`. See `Equations.optional`."""

    @cached_property
    def margins_follow_state(self) -> list[bool]:
        changing = ca.vertcat(self.x, self.discrete)
        return list(ca.which_depends(self.margins, changing, 1, True)) if self.conditions else []

    @cached_property
    def masses(self) -> list[int]:
        """For each state, the index of its `State.mass`, or -1."""
        return [self.states.index(state.mass) if state.mass else -1 for state in self.states]

    @cached_property
    def digest(self) -> str:
        """Of all the expressions."""
        results = [self.rates, self.output_values, self.calculated_values, self.indicators, self.jump, self.guess]
        results += [self.started, self.margins, self.balances, self.turnovers, self.condition_values]
        equations = ca.Function("equations", [self.x, self.discrete, self.u, self.p, self.data], results)
        return hashlib.sha256(equations.serialize().encode()).hexdigest()

    def without_option(self, expressions: Sequence[Expr]) -> list[Expr]:
        """What remains of some expressions while the optional effect is off."""
        zeros = column([self.p[self.option_parameter], *(self.x[i] for i in self.option_states)])
        return list(ca.cse(ca.substitute(list(expressions), [zeros], [ca.SX.zeros(zeros.shape)])))


def trace(model: type[Model]) -> HybridSystem:
    """Run the model's equations on symbols."""
    declared = model.variables()
    parameters, choices, inputs, outputs, calculated = ByKind.of(declared)

    (instance, symbols), eq = with_symbols(model, declared), Equations(grid=grid_of(model))
    instance.equations(eq)
    _check_complete(instance, eq, [*outputs, *calculated])

    x = ca.SX.sym("x", len(eq.states))
    scales, values = column([s.scale for s in eq.states]), column([s.value for s in eq.states])

    def vector(changes: Changes, settling: Expr) -> Expr:
        states = column([changes.get(s, s.value) for s in eq.states]) / scales
        return ca.vertcat(states, settling, *(changes.get(d, d.value) for d in eq.discretes))

    jump = vector({}, eq.settling)
    for event in reversed(eq.events):
        jump = ca.if_else(event.indicator < 0, vector(event.changes, eq.settling), jump)
    u, held = column([symbols[v.name] for v in inputs]), eq.held
    wiring = Wiring(eq, u)
    guesses = dict(zip(held, wiring.guessed(column([h.guess for h in held])).elements(), strict=True))
    expressions = {
        "rates": column([s.rate for s in eq.states]) / scales,
        "output_values": column([getattr(instance, v.name) for v in outputs]),
        "calculated_values": column([getattr(instance, v.name) for v in calculated]),
        "indicators": column([event.indicator for event in eq.events]),
        "jump": jump,
        "guess": vector(guesses, 1),
        "started": vector(eq.start_changes, eq.search_again),
        "margins": column([condition.margin for condition in eq.conditions]),
        "balances": column(eq.balances),
        "turnovers": column(eq.turnovers),
        "condition_values": column([value for condition in eq.conditions for value in condition.values]),
    }
    *resolved, scales = wiring.resolved([ca.densify(e) for e in (*expressions.values(), scales)])
    scaled = ca.substitute(resolved, [values], [scales * x])
    switch, optional = eq.option or (None, [])
    return HybridSystem(
        *(model, parameters, choices, inputs, outputs, calculated, eq.states, eq.conditions),
        x=x,
        discrete=column([eq.settling, *(d.value for d in eq.discretes)]),
        u=u,
        p=column([symbols[v.name] for v in parameters]),
        data=column([symbols[choice.name] for choice in choices]),
        healing=eq.healing,
        only_report=[event.only_reports for event in eq.events],
        option_parameter=next((i for i, v in enumerate(parameters) if symbols[v.name] is switch), None),
        option_states=[eq.states.index(state) for state in optional],
        **dict(zip(expressions, ca.cse(scaled), strict=True)),
    )


def _check_complete(instance: Model, eq: Equations, results: Sequence[Result]) -> None:
    missing = [v.name for v in results if v.name not in vars(instance)]
    missing += [f"{s.name}.rate" for s in eq.states if s.rate is None]
    if missing:
        raise ValueError(f"the equations of {type(instance).__name__} do not assign {', '.join(missing)}")
    for condition in eq.conditions:
        if condition.message.count("{}") != len(condition.values):
            raise ValueError(f"the message {condition.message!r} needs one value for each {{}}")
