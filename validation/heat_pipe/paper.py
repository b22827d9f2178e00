"""The figures that Cao et al. print, in SI units."""

from dataclasses import dataclass

from scipy.constants import zero_Celsius


@dataclass(frozen=True)
class Optimum:
    """A column of Table 3: the fill that carries the most heat at one sink temperature."""

    T_cold_in: float
    fill_ratio: float
    Q_flow: float
    T_working: float
    Q_flow_calculated: float
    T_working_calculated: float


TABLE_3 = [
    Optimum(sink + zero_Celsius, fill, Q_flow, t + zero_Celsius, Q_calculated, t_calculated + zero_Celsius)
    for sink, fill, Q_flow, t, Q_calculated, t_calculated in (
        (-17, 0.347, 314.7, -1.55, 283.4, -3.25),
        (-19, 0.347, 334.7, -2.05, 309.2, -4.05),
        (-21, 0.368, 349.9, -3.15, 335.0, -4.75),
        (-23, 0.389, 366.3, -4.45, 360.7, -5.55),
        (-25, 0.389, 384.6, -5.15, 386.5, -6.25),
    )
]
NORMAL = TABLE_3[-1]
END_COLUMNS = (TABLE_3[0], NORMAL)

TABLE_4 = {0.3: {0.10: 95, 0.05: 105}, 0.4: {0.10: 70, 0.05: 80}, 0.5: {0.10: 125, 0.05: 190}}
"""For each fill in mode A, the seconds that the heat takes to fall to each share."""

MODES = {"A": ("valve_vapour",), "B": ("valve_liquid",), "C": ("valve_vapour", "valve_liquid")}
"""The valves that each mode shuts."""
