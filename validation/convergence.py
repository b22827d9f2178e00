"""How far the stored references are from coarser solutions, or from an outside one.

python -m validation.convergence [CASE ...]
python -m validation.convergence CASE --against FILE.csv [--mean-over SECONDS]
"""

import argparse
from pathlib import Path

import numpy as np

from validation.references import RESOLUTIONS, Case, parse_with_cases, read_table
from validation.resolved.fluid import Array
from validation.resolved.histories import Table


def nrmse(values: Array, reference: Array) -> float:
    """The root mean square of the difference, over the reference's range."""
    return float(np.sqrt(np.mean((values - reference) ** 2)) / np.ptp(reference))


def compare(reference: Table, outside: Table, name: str, window: float) -> tuple[float, float]:
    """The NRMSE against the outside solution, and the constant offset in it, both over that solution's range.

    Each outside row is taken as the mean over `window` seconds, centred on its time.
    """
    times = outside["time"][:, None] + window * np.linspace(-0.475, 0.475, 20)
    means = np.interp(times, reference["time"], reference[name]).mean(axis=1)
    return nrmse(means, outside[name]), float(np.mean(means - outside[name]) / np.ptp(outside[name]))


def show_convergence(name: str) -> None:
    case, (cells, time_step) = Case.named(name), RESOLUTIONS[name]
    stored, quarter, half = case.stored(), case.solve(4), case.solve(2)
    print(f"{name}, {cells} cells and {time_step} s: NRMSE in % at a quarter and at half of that resolution")
    for output in case.outputs:
        errors = (100 * nrmse(coarse[output], stored[output]) for coarse in (quarter, half))
        print(f"  {output:18}", *(f"{error:7.3f}" for error in errors), flush=True)


def show_comparison(name: str, path: Path, window: float) -> None:
    case, outside = Case.named(name), read_table(path)
    print(f"{name} against {path.name}: NRMSE and mean offset in %")
    for output in case.outputs:
        if output in outside:
            print(f"  {output:18}", *(f"{100 * part:7.3f}" for part in compare(case.stored(), outside, output, window)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", type=Path, metavar="FILE.csv", help="an outside solution: time, then outputs")
    parser.add_argument("--mean-over", type=float, default=0.0, metavar="SECONDS", help="if its rows are centred means")
    arguments = parse_with_cases(parser)
    if arguments.against is None:
        for name in arguments.cases:
            show_convergence(name)
    elif len(arguments.cases) == 1:
        show_comparison(arguments.cases[0], arguments.against, arguments.mean_over)
    else:
        parser.error("--against needs exactly one case")


if __name__ == "__main__":
    main()
