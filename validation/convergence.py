"""How far the stored references are from coarser solutions: python -m validation.convergence [CASE ...]"""

import numpy as np

from validation.references import RESOLUTIONS, Case, chosen_cases
from validation.resolved.fluid import Array


def nrmse(values: Array, reference: Array) -> float:
    """The root mean square of the difference, over the reference's range."""
    return float(np.sqrt(np.mean((values - reference) ** 2)) / np.ptp(reference))


def show_convergence(name: str) -> None:
    case, (cells, time_step) = Case.named(name), RESOLUTIONS[name]
    stored, quarter, half = case.stored(), case.solve(4), case.solve(2)
    print(f"{name}, {cells} cells and {time_step} s: NRMSE in % at a quarter and at half of that resolution")
    for output in case.outputs:
        errors = (100 * nrmse(coarse[output], stored[output]) for coarse in (quarter, half))
        print(f"  {output:18}", *(f"{error:7.3f}" for error in errors), flush=True)


def main() -> None:
    for name in chosen_cases(__doc__):
        show_convergence(name)


if __name__ == "__main__":
    main()
