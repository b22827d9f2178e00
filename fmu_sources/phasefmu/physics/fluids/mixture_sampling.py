"""CoolProp's values for a mixture of a fixed composition."""

import re

import CoolProp.CoolProp as cp
import numpy as np

from .compositions import Composition
from .mixture_saturation import SaturationLine
from .mixture_transport import MixingRule
from .regression import Array
from .sampling import Sampler, States


class MixtureSampler(Sampler):
    """`mixture` is a composition, or the name of one of CoolProp's, such as R454B.mix."""

    def __init__(self, mixture: Composition | str) -> None:
        self._state = state = _mixed(mixture)
        components, shares = state.fluid_names(), state.get_mole_fractions()
        self._lines = [SaturationLine(components, shares, quality) for quality in (0, 1)]
        lower = min(self._lines, key=lambda line: line.p_top)
        self._set_range(lower.p_top, max(line.T_top for line in self._lines))
        self._rule = MixingRule(state, self._lines[0].T_top, self._lines[0].rho_top)

    def saturated(self, pressures: Array, quality: int) -> States:
        self._state.specify_phase(cp.iphase_gas if quality else cp.iphase_liquid)
        rows = []
        for p in pressures:
            T, density = self._lines[quality].at(p)
            self._state.update(cp.DmolarT_INPUTS, density, T)
            rows.append(self._row(p))
        return States(*np.transpose(rows))

    def _surface_tension_at(self, T: float) -> float:
        return self._rule.surface_tension(T)

    def _transport(self) -> tuple[float, float]:
        return self._rule.transport()

    def _bubble_pressure(self, T: float) -> float:
        return self._lines[0].pressure(T)

    def _bubble_temperature(self, p: float) -> float:
        return self._lines[0].at(p)[0]


def _mixed(mixture: Composition | str) -> cp.AbstractState:
    try:
        state = cp.AbstractState("HEOS", mixture if isinstance(mixture, str) else "&".join(mixture.components))
    except ValueError as error:
        if pair := re.search(r"binary pair \[(.*?),(.*?)\]", str(error)):
            first, second = (cp.get_fluid_param_string(number, "name") for number in pair.groups())
            raise ValueError(f"CoolProp lacks data for the pair of {first} and {second}") from None
        raise
    if not isinstance(mixture, str):
        (state.set_mass_fractions if mixture.by_mass else state.set_mole_fractions)(mixture.shares)
    return state
