"""Steady starts, and time steps that are kept short enough for little to change in each."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import log

import numpy as np

from validation.resolved.channel import Channel
from validation.resolved.fluid import Array
from validation.resolved.shooting.step import Contents, Stepper

_CELLS, _SMALLEST_CELL, _GROWTH = 20, 1e-4, 1.6
_SHORTEST, _LONGEST = 4e-3, 0.25  # steps, as shares of the time for which the inputs are held
_CHANGES = {"log_p": 0.05, "T_wall": 0.01, "charge": 0.1}  # relative, in one step
_SETTLING_STEPS, _SETTLED, _FOREVER = 200, 0.003, 1e9


def _cell_shares(fineness: int, both_ends: bool) -> Array:
    """Cells shrink towards where fluid enters. One of the usual size would mix away vapour that meets liquid."""
    usual = 1 / (_CELLS * fineness)
    entry = np.exp(np.arange(log(_SMALLEST_CELL), log(usual), log(_GROWTH) / fineness))
    sizes = np.concatenate((entry, np.full(_CELLS * fineness, usual), entry[::-1] if both_ends else []))
    return np.asarray(sizes / sizes.sum())


class ShootingMarch:
    """Follows the channel's `plant`. `fineness` multiplies the number of cells, and shortens the steps."""

    def __init__(self, channel: Channel, p: float, h: float, fineness: int = 1, passes_critical: bool = False) -> None:
        self.channel, self._fineness = channel, fineness
        shares = _cell_shares(fineness, both_ends=fineness > 1 or "h_backflow" in channel.plant)
        self._stepper = Stepper(channel, shares, passes_critical)
        self.state, self._step = self._stepper.uniform(p, h), np.inf

    def settled(self, changes: Mapping[str, float], hold_pressure: bool) -> Contents:
        """The steady state with these changes to the plant, which are then undone."""
        plant, unchanged = self.channel.plant, dict(self.channel.plant)
        plant.update(changes)
        for _ in range(_SETTLING_STEPS):
            before, self.state = self.state, self._stepper.step(self.state, _FOREVER, hold_pressure)
            if self._change(before, self.state) < _SETTLED:
                break
        plant.update(unchanged)
        return self.state

    def hold(self, inputs: Mapping[str, float], span: float) -> Iterator[Contents]:
        """The states after a step to these inputs. They end early if the pressure leaves the fluid's table."""
        plant, nodes = self.channel.plant, self._stepper.nodes
        # The first step's coefficients should be those of the new flow.
        more_flow = inputs.get("m_flow_in", plant["m_flow_in"]) - plant["m_flow_in"]
        self.state = replace(self.state, m_flow=self.state.m_flow + more_flow)
        plant.update(inputs)
        left, shortest, longest = span, _SHORTEST * span, _LONGEST * span / self._fineness
        while left > 1e-9 * span and nodes.p_lowest * 1.001 < self.state.p < nodes.p_highest / 1.001:
            step = left / np.ceil(left / min(max(self._step, shortest), longest) - 1e-9)
            trial = self._stepper.step(self.state, float(step))
            change = self._change(self.state, trial)
            self._step = step * min(max(0.6 / (change + 1e-9), 0.1), 2)
            if change < 1 or step <= 1.01 * shortest:
                self.state, left = trial, left - step
                yield trial

    def _change(self, before: Contents, after: Contents) -> float:
        """The largest, as a share of what one step may bring."""
        changes = {
            "log_p": max(abs(log(after.p / before.p)), abs(log(after.p_in / before.p_in))),
            "T_wall": np.abs(after.T_wall / before.T_wall - 1).max(),
            "charge": np.abs(after.mass - before.mass).sum() / after.mass.sum(),
        }
        return float(self._fineness**0.5 * max(changes[name] / limit for name, limit in _CHANGES.items()))
