"""Putting what each wire stands for in its place."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import casadi as ca

from .equations import Equations, Wire
from .smoothing import Expr


class Wiring:
    """All wires of a system, each as an expression that has no wire in it."""

    def __init__(self, eq: Equations, inputs: Expr) -> None:
        self._wires, self._symbols = eq.wires, column([wire.symbol for wire in eq.wires])
        self._changing = column([eq.settling, *(held.value for held in eq.held)])
        values = {wire: ca.SX(wire.value) for wire in eq.wires}
        by_symbol = {wire.symbol.element_hash(): wire for wire in eq.wires}
        needs = {
            wire: [by_symbol[key] for symbol in ca.symvar(value) if (key := symbol.element_hash()) in by_symbol]
            for wire, value in values.items()
        }
        for wire in _in_order(needs):
            if needed := needs[wire]:
                values[wire] = _replaced(values[wire], [w.symbol for w in needed], [values[w] for w in needed])
            if wire.is_fixed and ca.depends_on(values[wire], ca.vertcat(self._changing, inputs)):
                raise ValueError(f"{wire.name} is a parameter, so it can be wired to other parameters only")
        self._values = column(list(values.values()))

    def resolved(self, expressions: Sequence[Expr]) -> list[Expr]:
        return ca.substitute(expressions, [self._symbols], [self._values]) if self._wires else list(expressions)

    def guessed(self, guesses: Expr) -> Expr:
        """The guesses of the states and discrete values, which cannot read states through a wire.

        A wire stands for its estimate. One that has none stands for its start value, and in a second pass for what
        the first pass's guesses give it.
        """
        if not self._wires:
            return guesses
        changes = ca.which_depends(self._values, self._changing, 1, True)
        values = zip(self._wires, self._values.elements(), changes, strict=True)
        first = self._estimated(guesses, column([wire.start if moves else value for wire, value, moves in values]))
        return self._estimated(guesses, ca.substitute(self._values, self._changing, ca.vertcat(1, first)))

    def _estimated(self, guesses: Expr, plain: Expr) -> Expr:
        estimates = column([wire.symbol if wire.estimate is None else wire.estimate for wire in self._wires])
        return ca.substitute(guesses, self._symbols, ca.substitute(estimates, self._symbols, plain))


def column(entries: Sequence[Expr]) -> Expr:
    return ca.vertcat(ca.SX(0, 1), *entries)


def _replaced(expression: Expr, symbols: Sequence[Expr], values: Sequence[Expr]) -> Expr:
    return ca.substitute(expression, column(symbols), column(values))


def _in_order(needs: dict[Wire, list[Wire]]) -> list[Wire]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        names = list(dict.fromkeys(wire.name for wire in error.args[1]))
        raise ValueError(
            f"an algebraic loop runs through {' -> '.join([*names, names[0]])}: each follows the one before it at "
            "once. Put a state into the loop, such as a sensor's lag"
        ) from None
