"""The valve that reverses a cycle."""

from typing import Any

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.model import Model
from ...modelling.smoothing import Expr, clip
from ...modelling.variables import Choice, Input, Output, Parameter
from ..fluids import WORKING_FLUIDS
from .ports import End, NamedPorts
from .throttle import orifice_flux, volume_at

_BRAKING = 0.05
"""Of the stroke: over this the slide comes to rest."""
_LAMINAR_HEAD = 150.0
"""In J/kg: about a thousandth of a vapour's pressure. The root of a smaller drop would magnify the solver's errors."""


def _way(start: str, end: str, opening: str) -> NamedPorts:
    ends = (End(port, f"p_{port}", f"m_flow_{start}_{end}", f"h_{port}", "", port == start) for port in (start, end))
    return NamedPorts("switch", own=tuple(ends), opening=opening)


class FourWayValve(Model):
    """At position 0 it joins `discharge` to `a`, and `b` to `suction`. At 1 it joins `discharge` to `b`, and `a` to
    `suction`.

    Each of the four ways is an orifice. All are partly open while the slide travels, so the pressures then even out.
    """

    _discharge_a, _b_suction = _way("discharge", "a", "opening_a"), _way("b", "suction", "opening_a")
    _discharge_b, _a_suction = _way("discharge", "b", "opening_b"), _way("a", "suction", "opening_b")

    discharge: Any
    suction: Any
    a: Any
    b: Any

    fluid = Choice("R134a", "Refrigerant", WORKING_FLUIDS)
    A_open = Parameter(2e-4, "m2", "Flow area of an open way, with its discharge coefficient", above=0)
    A_leak = Parameter(1e-8, "m2", "Flow area of a shut way; two of them leak from discharge to suction", min=0)
    stroke_time = Parameter(2, "s", "Time in which the slide travels from end to end", above=0)

    position = Input(0, "1", "0 leads the discharge to a, and 1 to b", min=0, max=1)
    p_discharge = Input(1.3e6, "Pa", "Pressure at the port discharge", above=0)
    h_discharge = Input(4.47e5, "J/kg", "Enthalpy of what enters there")
    p_suction = Input(2.9e5, "Pa", "Pressure at the port suction", above=0)
    h_suction = Input(4.04e5, "J/kg", "Enthalpy of what enters there")
    p_a = Input(1.299e6, "Pa", "Pressure at the port a", above=0)
    h_a = Input(4.47e5, "J/kg", "Enthalpy of what enters there")
    p_b = Input(2.92e5, "Pa", "Pressure at the port b", above=0)
    h_b = Input(4.04e5, "J/kg", "Enthalpy of what enters there")

    opening_a = Output("1", "Opening of the way from discharge to a, and of that from b to suction", nominal=1)
    opening_b = Output("1", "Opening of the other two ways", nominal=1)
    m_flow_discharge_a = Output("kg/s", "Mass flow from discharge to a", nominal=0.1)
    m_flow_discharge_b = Output("kg/s", "Mass flow from discharge to b", nominal=0.1)
    m_flow_a_suction = Output("kg/s", "Mass flow from a to suction", nominal=0.1)
    m_flow_b_suction = Output("kg/s", "Mass flow from b to suction", nominal=0.1)

    def equations(self, eq: Equations) -> None:
        slide = eq.state("slide", "Position of the slide", guess=self.position)
        slide.rate = ca.tanh((self.position - slide.value) / _BRAKING) / self.stroke_time
        self.opening_b = clip(slide.value, 0, 1)
        self.opening_a = 1 - self.opening_b
        self.m_flow_discharge_a = self._flow("discharge", "a", self.opening_a)
        self.m_flow_b_suction = self._flow("b", "suction", self.opening_a)
        self.m_flow_discharge_b = self._flow("discharge", "b", self.opening_b)
        self.m_flow_a_suction = self._flow("a", "suction", self.opening_b)

    def _flow(self, start: str, end: str, opening: Expr) -> Expr:
        before, after = ((getattr(self, f"p_{port}"), getattr(self, f"h_{port}")) for port in (start, end))
        v = ca.if_else(before[0] > after[0], volume_at(self.fluid, before), volume_at(self.fluid, after))
        # The square of the opening lets the solver's error in a seated slide leak nothing.
        return (self.A_leak + opening**2 * self.A_open) * orifice_flux(before[0] - after[0], v, _LAMINAR_HEAD)
