"""Hold linear models against their FMUs: python -m validation.linear_steps [MODEL_OR_FMU ...]"""

import sys
from pathlib import Path

import control
import numpy as np

from phasefmu.analysis import linearize, simulate

OUTPUTS = ("p", "Q_flow", "T_out")
# The seconds to follow each step. A closed condenser fills without end, so its time is five of its time constants.
DURATIONS = {"TubeEvaporator": 3000, "PlateCondenser": 10, "ShellTubeEvaporator": 200}
TEMPERATURE_STEP = 0.1
"""1 % of the 10 K that drive the heat. 1 % of the absolute temperature would be half an evaporator's superheat."""


def step_errors(fmu: str | Path, name: str, share: float = 0.01) -> dict[str, float]:
    """For a step in one input: each output's largest error, over its largest change in the FMU."""
    linear = linearize(fmu, inputs=[name], outputs=OUTPUTS)
    start = linear.input_values[0]
    size = share * (100 * TEMPERATURE_STEP if name.startswith("T_") else start)
    steps = {"time": [0, 0, DURATIONS[Path(fmu).stem]], name: [start, start + size, start + size]}
    result = simulate(fmu, input=steps, tolerance=1e-9)
    predicted = size * control.step_response(linear.state_space(scaled=False), result["time"]).outputs[:, 0]
    changes = np.array([result[output] - result[output][0] for output in OUTPUTS])
    # The FMU's first row is from before the step.
    errors = np.abs(predicted - changes)[:, 1:].max(axis=1) / np.abs(changes).max(axis=1)
    return dict(zip(OUTPUTS, errors.tolist(), strict=True))


def main() -> None:
    for fmu in sys.argv[1:] or DURATIONS:
        for name in linearize(fmu).inputs:
            errors = " | ".join(f"{100 * error:.1f}" for error in step_errors(fmu, name).values())
            print(f"| {Path(fmu).stem} | `{name}` | {errors} |", flush=True)


if __name__ == "__main__":
    main()
