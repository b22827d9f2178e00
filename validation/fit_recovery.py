"""Fit known coefficients to noisy data from the resolved solver: python -m validation.fit_recovery [FMU]"""

import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from phasefmu.analysis import Fit, fit
from validation.resolved import simulate

MODEL = "ShellTubeEvaporator"
NOISE = {"T_out": 0.05, "T_secondary_out": 0.05, "Q_flow": 50.0}
FIXED = {"alpha_liquid": 300, "alpha_two_phase": 500, "alpha_vapour": 100, "alpha_secondary": 1000}
FACTORS = {"factor_two_phase": 1.25, "factor_secondary": 0.8}
FIXED_GUESSES = {"alpha_two_phase": 650, "alpha_vapour": 75}

_CELLS = 400
_TIME = np.arange(0, 1801.0, 3)
_CORNERS = np.linspace(0, 1800, 7)
# From a wet outlet to 14 K of superheat, so that each zone's coefficient has a time when it decides.
_INPUTS = {
    "time": _TIME,
    "m_flow_in": np.interp(_TIME, _CORNERS, [0.05, 0.058, 0.058, 0.03, 0.03, 0.05, 0.05]),
    "m_flow_secondary": np.interp(_TIME, _CORNERS, [0.46, 0.46, 0.9, 0.9, 0.25, 0.46, 0.46]),
}


def recover(fmu: str | Path, truth: Mapping[str, float], guesses: Mapping[str, float]) -> Fit:
    known = {**truth, "dp_factor": 0}
    exact, random = simulate(MODEL, known, _INPUTS, _CELLS, 3), np.random.default_rng(1)
    measured = {name: exact[name] + random.normal(0, noise, len(_TIME)) for name, noise in NOISE.items()}
    return fit(fmu, input=_INPUTS | measured, vary=list(guesses), set={**known, **guesses})


def main() -> None:
    fmu = sys.argv[1] if len(sys.argv) > 1 else MODEL
    for truth, guesses in ((FIXED, FIXED_GUESSES), (FACTORS, dict.fromkeys(FACTORS, 1))):
        found = recover(fmu, truth, guesses)
        for name, value in found.values.items():
            error = 100 * (value / truth[name] - 1)
            fitted = f"{value:.4g} +/- {found.uncertainties[name]:.2g}"
            print(f"| `{name}` | {truth[name]} | {guesses[name]} | {fitted} | {error:+.2f} % |")


if __name__ == "__main__":
    main()
