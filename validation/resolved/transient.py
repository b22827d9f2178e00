"""Transients from a steady start, by the second-order backward difference formula."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from validation.resolved.balances import Contents, Iterate, NewtonStep, TimeRule, contents_of
from validation.resolved.channel import Channel, State
from validation.resolved.fluid import Array
from validation.resolved.outputs import outputs_of
from validation.resolved.plants import DEFAULTS, Plant, changed
from validation.resolved.steady import settle

_TOLERANCE = 1e-5  # on the last Newton step, so the error that remains is far smaller
_ITERATIONS = 12
_RENEWALS = 4  # iterations that take new coefficients; kept up for ever, their kinks would stall Newton's method
_HALVINGS = 12
_INSTANT = 1e-3  # of the time step: lets whatever stores nothing follow a step of an input


def simulate(
    model: str, changes: Mapping[str, Any], inputs: Mapping[str, ArrayLike], cells: int, time_step: float
) -> dict[str, Array]:
    """The outputs of `model` at each row of `inputs`, which holds `time` and the inputs that vary.

    Inputs are linear between rows, and a repeated time is a step. No time step is longer than `time_step`.
    """
    columns = {name: np.asarray(values, dtype=float) for name, values in inputs.items()}
    time = columns.pop("time")
    rows = [{name: float(values[row]) for name, values in columns.items()} for row in range(len(time))]
    plant = changed(changed(DEFAULTS[model], changes), rows[0])
    channel = Channel(model, plant)
    march = March(channel, settle(channel, cells, tolerance=1e-9))
    results = [outputs_of(march.channel, march.state)]
    for (start, end), row in zip(pairwise(time), rows[1:], strict=True):
        if end == start:
            march.jump(row, _INSTANT * time_step)
        for left in range(steps := ceil((end - start) / time_step - 1e-9), 0, -1):
            march.advance(_towards(plant, row, 1 / left), (end - start) / steps)
        results.append(outputs_of(march.channel, march.state))
    return {"time": time} | {name: np.array([result[name] for result in results]) for name in results[0]}


def _towards(plant: Plant, inputs: dict[str, float], share: float) -> dict[str, float]:
    return {name: plant[name] + share * (value - plant[name]) for name, value in inputs.items()}


class March:
    """The solution so far, with the one earlier step that the formula needs."""

    def __init__(self, channel: Channel, state: State) -> None:
        self.channel, self.state = channel, state
        fluid = channel.mixture(channel.fluid.at(state.p_cells), state.h)
        self._contents = contents_of(channel, self.state, fluid.rho, fluid.rho_u)
        self._earlier_state, self._earlier_contents, self._last_step = self.state, self._contents, np.inf

    def jump(self, inputs: dict[str, float], instant: float) -> None:
        """Step the inputs. The past says nothing about what follows, so the formula starts again at first order."""
        self.channel.plant.update(inputs)
        self._last_step = np.inf
        self.advance(inputs, instant)
        self._last_step = np.inf

    def advance(self, inputs: dict[str, float], step: float, halvings: int = 0) -> None:
        plant = self.channel.plant
        before = {name: plant[name] for name in inputs}
        if step < 2.2 * self._last_step:  # the formula is unstable if steps grow faster
            plant.update(inputs)
            try:
                solved = self._solve(step)
            except ArithmeticError:
                if halvings >= _HALVINGS:
                    raise
                plant.update(before)
            else:
                self._earlier_state, self._earlier_contents, self._last_step = self.state, self._contents, step
                self.state, self._contents = solved.state, solved.contents
                return
        self.advance(_towards(plant, inputs, 0.5), step / 2, halvings + 1)
        self.advance(inputs, step / 2, halvings + 1)

    def _solve(self, step: float) -> Iterate:
        ratio = step / self._last_step
        both = zip(self._contents, self._earlier_contents, strict=True)
        past = Contents(*(((1 + ratio) * now - ratio**2 / (1 + ratio) * earlier) / step for now, earlier in both))
        rule = TimeRule((1 + 2 * ratio) / ((1 + ratio) * step), past)

        state, conductances = self._predicted(ratio), None
        for iteration in range(_ITERATIONS):
            solved = NewtonStep(self.channel, state, rule, conductances, renewal=float(iteration < _RENEWALS)).take()
            # A step of an input changes the flows, and so the coefficients, before it changes any state.
            if solved.change < _TOLERANCE and (ratio or iteration >= _RENEWALS - 1):
                return solved
            if solved.change > 1:
                break
            state, conductances = solved.state, solved.conductances
        raise ArithmeticError(f"A time step of {step:.3g} s does not converge at {self.state.p:.6g} Pa")

    def _predicted(self, ratio: float) -> State:
        def ahead(name: str) -> Any:
            return (1 + ratio) * getattr(self.state, name) - ratio * getattr(self._earlier_state, name)

        names = ["h", "T_wall", "T_secondary", "T_shell", "p", *(["drop"] if self.state.drop is not None else [])]
        return replace(self.state, **{name: ahead(name) for name in names})
