"""Conditions that keep a model within what its fluids allow."""

from collections.abc import Sequence

import casadi as ca

from ..modelling.equations import Equations
from ..modelling.smoothing import Expr
from .fluids import SecondaryFluid

Named = tuple[str, Expr]


def within(value: Expr, low: Expr, high: Expr) -> Expr:
    """A margin that is negative outside `low` to `high`."""
    return ca.fmin(value - low, high - value) / (high - low)


def require_liquid(
    eq: Equations, fluid: SecondaryFluid, temperatures: Sequence[Expr], *, concentration: Named, inlet: Named
) -> None:
    """A secondary stream must neither freeze nor boil, at its inlet or at any of its bulk `temperatures`."""
    brine = fluid.at(concentration[1])
    # CoolProp's data for a strong brine end above its freezing point.
    T_lowest = ca.fmax(brine.T_freeze, brine.T_min)
    eq.require(
        within(concentration[1], fluid.concentration_min, fluid.concentration_max),
        f"{concentration[0]} = {{}} is outside this brine's range of {{}} to {{}}",
        *(concentration[1], fluid.concentration_min, fluid.concentration_max),
    )
    eq.require(
        within(inlet[1], T_lowest, brine.T_max),
        f"{inlet[0]} = {{}} K must lie between {{}} K, where the stream freezes or its data end, and {{}} K; "
        "temperatures are in kelvin, not Celsius",
        *(inlet[1], T_lowest, brine.T_max),
    )
    coldest, hottest = ca.mmin(ca.vertcat(*temperatures)), ca.mmax(ca.vertcat(*temperatures))
    eq.require(
        coldest / brine.T_freeze - 1,
        f"the stream that enters at {inlet[0]} = {{}} K freezes: its bulk temperature has reached {{}} K, and its "
        f"freezing point is {{}} K at {concentration[0]} = {{}}",
        *(inlet[1], coldest, brine.T_freeze, concentration[1]),
    )
    eq.require(
        1 - hottest / brine.T_max,
        f"the stream that enters at {inlet[0]} = {{}} K has been heated to {{}} K, and its properties end at {{}} K",
        *(inlet[1], hottest, brine.T_max),
    )


def require_above(eq: Equations, larger: Named, smaller: Named) -> None:
    eq.require(
        larger[1] / smaller[1] - 1.0001, f"{larger[0]} = {{}} must be above {smaller[0]} = {{}}", larger[1], smaller[1]
    )


def require_forward(eq: Equations, m_flow: Named, noise: Expr, *, unless: Expr) -> None:
    eq.require(
        ca.if_else(unless, 1, m_flow[1] / noise + 1),
        f"{m_flow[0]} = {{}} kg/s is a backflow: set allow_backflow to 1, "
        "or keep it at least -m_flow_noise = {} kg/s",
        *(m_flow[1], -noise),
    )
