"""Print the study's tables and write its plots: python -m validation.threshold_study"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phasefmu.export.build import build
from phasefmu.files.values import Table
from phasefmu.models import MODELS
from phasefmu.running.instance import Archive, unpacked
from phasefmu.verification.comparison import nrmse

from .plots import plot_histories, plot_summary
from .study import CASE, OUTPUTS, THRESHOLDS, Row, pulses, study, thresholds


def print_thresholds(rows: Sequence[Row]) -> None:
    print("| `fraction_vanish` | NRMSE to 1e-5, % | NRMSE to resolved, % | RK45 step, s | Stiffness | Fixed step |")
    for row in rows:
        errors = [", ".join(f"{100 * of[name]:.2f}" for name in OUTPUTS) for of in (row.to_smallest, row.to_resolved)]
        figures = [f"{figure:.1e}" for figure in (row.explicit_step, row.stiffness_ratio, row.fixed_step_error)]
        print("|", " | ".join([f"{row.vanish:g}", *errors, *figures]), "|")


def print_returns(archive: Archive, smallest: Table) -> None:
    """With `fraction_vanish` at its smallest, `fraction_return` can take the whole range."""
    print("\n| `fraction_return` | Largest NRMSE | `mode` switches at, s |")
    for returns in (1e-1, 1e-2, 1e-3, 1e-4, 1e-5):
        result = pulses(archive, thresholds(min(THRESHOLDS), returns))
        change = max(nrmse(result[name], smallest[name]) for name in OUTPUTS)
        switches = result["time"][1:][np.diff(result["mode"]) != 0]
        print(f"| {returns:g} | {change:.0e} | {', '.join(f'{time:.2f}' for time in switches)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmu", type=Path, help="a native PlateCondenser.fmu; by default one is built")
    parser.add_argument("--out", type=Path, default=Path("results"), help="folder for the plots")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        fmu = arguments.fmu or build(MODELS[CASE.model], Path(folder), flavours=["native"])[0]
        with unpacked(fmu) as archive:
            rows, results = study(archive)
            print_thresholds(rows)
            print_returns(archive, results[min(THRESHOLDS)])
    arguments.out.mkdir(parents=True, exist_ok=True)
    plot_summary(rows).savefig(arguments.out / "threshold_study.png", dpi=80)
    plot_histories(results).savefig(arguments.out / "threshold_histories.png", dpi=100)


if __name__ == "__main__":
    main()
