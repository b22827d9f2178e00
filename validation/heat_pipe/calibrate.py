"""Fit the heat pipe's four calibrated constants: python -m validation.heat_pipe.calibrate

It sees only the -25 degC column of Table 3 and the 40 % column of Table 4. The model's defaults are its result.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from .paper import NORMAL, TABLE_4
from .rig import Rig, opened

FIRST_GUESS = {"factor_hot": 2.0, "factor_cold": 2.0, "A_valve_vapour": 3.5e-6, "holdup_retained": 0.2}
STOP_FILL = 0.4

# Misfits count in units of their uncertainty: the flow meter's, the thermocouples', the grid on which the paper
# reports its best fills, and its logging interval.
HEAT_UNCERTAINTY, T_UNCERTAINTY, FILL_UNCERTAINTY, TIME_UNCERTAINTY = 0.025, 0.5, 0.01, 5.0


def misfits(rig: Rig) -> list[float]:
    steady = rig.steady(fill_ratio=NORMAL.fill_ratio)
    stop = rig.stop("A", fill_ratio=STOP_FILL)
    return [
        (steady["Q_flow"] / NORMAL.Q_flow - 1) / HEAT_UNCERTAINTY,
        (steady["T_working"] - NORMAL.T_working) / T_UNCERTAINTY,
        (rig.best_fill() - NORMAL.fill_ratio) / FILL_UNCERTAINTY,
        *((stop.time_to_fall(share) - time) / TIME_UNCERTAINTY for share, time in TABLE_4[STOP_FILL].items()),
    ]


def calibrate(rig: Rig) -> dict[str, float]:
    def constants(multiples: ArrayLike) -> dict[str, float]:
        values = dict(zip(FIRST_GUESS, np.multiply(multiples, [*FIRST_GUESS.values()]).tolist(), strict=True))
        return values | {"A_valve_liquid": values["A_valve_vapour"]}

    fit = least_squares(
        lambda multiples: misfits(Rig(rig.fmu, constants(multiples))),
        np.ones(len(FIRST_GUESS)),
        bounds=(0.25, 4),
        diff_step=1e-3,
    )
    return constants(fit.x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmu", type=Path, help="a built ControllableHeatPipe; by default one is built")
    with opened(parser.parse_args().fmu) as rig:
        constants = calibrate(rig)
        for name, value in constants.items():
            print(f"{name} = {value:.4g}")
        print("misfits over their uncertainty:", np.round(misfits(Rig(rig.fmu, constants)), 2))


if __name__ == "__main__":
    main()
