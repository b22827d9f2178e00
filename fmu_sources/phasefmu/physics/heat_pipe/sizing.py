"""The two steady models of Cao et al., Performance Evaluation of Controllable Separate Heat Pipes, for a first sizing.

Equation numbers are the paper's, and all units are SI.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from CoolProp.CoolProp import PropsSI

_CROSS_SECTION = math.pi / 4 * 0.010**2


@dataclass(frozen=True)
class Volumes:
    """The inner volumes of a loop. The defaults are those of the paper's rig."""

    evaporator: float = 1.34 * _CROSS_SECTION
    condenser: float = 1.34 * _CROSS_SECTION
    vapour_line: float = 1.3 * _CROSS_SECTION
    liquid_line: float = 1.5 * _CROSS_SECTION

    def __post_init__(self) -> None:
        for name, volume in vars(self).items():
            if not 0 < volume < math.inf:
                raise ValueError(f"the volume of the {name} is {volume} m3, but must be above 0")

    @property
    def total(self) -> float:
        return self.evaporator + self.condenser + self.vapour_line + self.liquid_line


class FillLimits(NamedTuple):
    lower: float
    upper: float


class WorkingPoint(NamedTuple):
    Q_flow: float
    T_working: float


PAPER_RIG = Volumes()


def fill_ratio(x_out: float, fluid: str = "R134a", T: float = 268.15, volumes: Volumes = PAPER_RIG) -> float:
    """The fill with which the evaporator's outlet has the quality `x_out`, at the working temperature T.

    Equations 1 to 7: homogeneous flow, a quality that is linear along both coils, and a full liquid line.

    >>> round(fill_ratio(0.026), 2)
    0.57
    """
    if not 0 < x_out <= 1:
        raise ValueError(f"x_out is {x_out}, but must be above 0 and at most 1")
    growth = x_out * (_volume_ratio(fluid, T) - 1)
    coils = (volumes.evaporator + volumes.condenser) * math.log1p(growth) / growth
    return (coils + volumes.vapour_line / (1 + growth) + volumes.liquid_line) / volumes.total


def critical_fill_ratios(fluid: str = "R134a", T: float = 268.15, volumes: Volumes = PAPER_RIG) -> FillLimits:
    """Below the lower fill the evaporator's outlet dries out. At the upper one, liquid fills the evaporator.

    The paper prints 30 and 57 %. Its upper limit does not follow from its description, which gives 53 %.

    >>> [round(limit, 3) for limit in critical_fill_ratios()]
    [0.297, 0.531]
    """
    lower, ratio = fill_ratio(1, fluid, T, volumes), _volume_ratio(fluid, T)
    mean_void = 1 - math.log(ratio) / (ratio - 1)
    return FillLimits(lower, lower + mean_void * volumes.evaporator / volumes.total)


def stream_conductance(alpha: float, area: float, m_flow: float, cp: float) -> float:
    """The paper's c1 or c2: the heat per kelvin between a stream's inlet and the working fluid.

    Equations 9 to 13, with the minus that their exponents lack: c = m_flow cp (1 - exp(-alpha area / (m_flow cp))).

    >>> round(stream_conductance(800, 0.05, 0.0278, 4200), 1)
    33.9
    """
    if not min(alpha, area, m_flow, cp) > 0:
        raise ValueError(f"alpha, area, m_flow and cp must be above 0, but are {alpha}, {area}, {m_flow} and {cp}")
    return -m_flow * cp * math.expm1(-alpha * area / (m_flow * cp))


def working_point(c_hot: float, c_cold: float, T_hot_in: float, T_cold_in: float) -> WorkingPoint:
    """The heat and the working temperature of a well-filled loop (equations 17 and 18).

    >>> [round(value, 1) for value in working_point(34.4, 20.6, 278.15, 248.15)]
    [386.5, 266.9]
    """
    if not min(c_hot, c_cold) > 0:
        raise ValueError(f"c_hot and c_cold must be above 0, but are {c_hot} and {c_cold} W/K")
    if not T_hot_in >= T_cold_in > 0:
        raise ValueError(
            f"T_hot_in is {T_hot_in} K and T_cold_in {T_cold_in} K, but the loop carries heat only upwards, "
            "to a colder sink; temperatures are in kelvin, not Celsius"
        )
    T_working = (c_hot * T_hot_in + c_cold * T_cold_in) / (c_hot + c_cold)
    return WorkingPoint(c_hot * (T_hot_in - T_working), T_working)


def _volume_ratio(fluid: str, T: float) -> float:
    """The specific volume of saturated vapour over that of liquid."""
    coldest, critical = PropsSI("Tmin", fluid), PropsSI("Tcrit", fluid)
    if not coldest <= T < critical:
        raise ValueError(f"T is {T} K, but {fluid} boils only from {coldest:.2f} to {critical:.2f} K")
    return float(PropsSI("D", "T", T, "Q", 0, fluid) / PropsSI("D", "T", T, "Q", 1, fluid))
