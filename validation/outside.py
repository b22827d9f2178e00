"""Hold a stored reference against an outside solution: python -m validation.outside CASE FILE.csv"""

import argparse
from pathlib import Path

import numpy as np

from validation.convergence import nrmse
from validation.references import Case, read_table
from validation.resolved.histories import HISTORIES, Table


def compare(reference: Table, outside: Table, name: str, window: float) -> tuple[float, float]:
    """The NRMSE against the outside solution, and the constant offset in it, both over that solution's range.

    Each outside row is taken as the mean over `window` seconds, centred on its time.
    """
    times = outside["time"][:, None] + window * np.linspace(-0.475, 0.475, 20)
    means = np.interp(times, reference["time"], reference[name]).mean(axis=1)
    return nrmse(means, outside[name]), float(np.mean(means - outside[name]) / np.ptp(outside[name]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=HISTORIES, metavar="CASE", help=f"one of {', '.join(HISTORIES)}")
    parser.add_argument("file", type=Path, metavar="FILE.csv", help="the outside solution: time, then outputs")
    parser.add_argument("--mean-over", type=float, default=0.0, metavar="SECONDS", help="if its rows are centred means")
    arguments = parser.parse_args()
    if not arguments.file.is_file():
        parser.error(f"there is no file {arguments.file}")
    case, outside = Case.named(arguments.case), read_table(arguments.file)
    shared = [output for output in case.outputs if output in outside]
    if "time" not in outside or not shared:
        parser.error(f"{arguments.file} needs the column time, and one of {', '.join(case.outputs)}")
    print(f"{arguments.case} against {arguments.file.name}: NRMSE and mean offset in %")
    for output in shared:
        parts = compare(case.stored(), outside, output, arguments.mean_over)
        print(f"  {output:18}", *(f"{100 * part:7.3f}" for part in parts))


if __name__ == "__main__":
    main()
