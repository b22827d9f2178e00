"""Fit the heat pipe's five calibrated constants: python -m validation.heat_pipe.calibrate

Three come from the two end columns of Table 3, and two from the stops at 40 and 50 % fill. The defaults are its result.
"""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from .paper import END_COLUMNS, NORMAL, TABLE_4
from .rig import Rig, opened

STEADY_GUESS = {"factor_hot": 2.7, "A_valve_vapour": 3.45e-6, "holdup_retained": 0.45}
STOP_GUESS = {"holdup_undrained": 0.28, "factor_bubbles": 0.3}
ALIKE = {"factor_cold": "factor_hot", "A_valve_liquid": "A_valve_vapour"}
"""The two coils have one shape, and the two valves one size."""
STOP_FILLS = (0.4, 0.5)

# Misfits count in units of their uncertainty: the flow meter's, the thermocouples', and two steps of the paper's fills.
HEAT_UNCERTAINTY, T_UNCERTAINTY, FILL_UNCERTAINTY = 0.025, 0.5, 0.04


def steady_misfits(rig: Rig) -> list[float]:
    steady = [(row, rig.steady(fill_ratio=row.fill_ratio, T_cold_in=row.T_cold_in)) for row in END_COLUMNS]
    return [
        *((point["Q_flow"] / row.Q_flow - 1) / HEAT_UNCERTAINTY for row, point in steady),
        *((point["T_working"] - row.T_working) / T_UNCERTAINTY for row, point in steady),
        (rig.best_fill() - NORMAL.fill_ratio) / FILL_UNCERTAINTY,
    ]


def stop_misfits(rig: Rig) -> list[float]:
    stops = {fill: rig.stop("A", fill_ratio=fill) for fill in STOP_FILLS}
    return [
        stop.time_to_fall(share) / time - 1 for fill, stop in stops.items() for share, time in TABLE_4[fill].items()
    ]


def _fitted(rig: Rig, guess: Mapping[str, float], misfits: Callable[[Rig], list[float]]) -> dict[str, float]:
    def constants(multiples: ArrayLike) -> dict[str, float]:
        values = dict(zip(guess, np.multiply(multiples, [*guess.values()]).tolist(), strict=True))
        return values | {name: values[twin] for name, twin in ALIKE.items() if twin in values}

    fit = least_squares(
        lambda multiples: misfits(Rig(rig.fmu, {**rig.values, **constants(multiples)})),
        np.ones(len(guess)),
        bounds=(0.25, 1.7),
        diff_step=1e-3,
        xtol=1e-4,
    )
    return constants(fit.x)


def calibrate(rig: Rig) -> dict[str, float]:
    """The stops' constants have no say in a steady state."""
    steady = _fitted(rig, STEADY_GUESS, steady_misfits)
    return steady | _fitted(Rig(rig.fmu, steady), STOP_GUESS, stop_misfits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmu", type=Path, help="a built ControllableHeatPipe; by default one is built")
    with opened(parser.parse_args().fmu) as rig:
        constants = calibrate(rig)
        for name, value in constants.items():
            print(f"{name} = {value:.4g}")


if __name__ == "__main__":
    main()
