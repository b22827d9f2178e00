"""Renew the heat pipe's regression reference after a deliberate change: python -m validation.heat_pipe.regression"""

import numpy as np

from phasefmu.files.cases import find_case
from phasefmu.running.cosimulation import even_times, run, sample

from .paper import MODES
from .rig import opened

FIRST_STOP, PAUSE, STEP = 20, 150, 5


def main() -> None:
    case = find_case("ControllableHeatPipe", "valve_modes")
    switches = FIRST_STOP + PAUSE * np.arange(2 * len(MODES))
    inputs = {"time": np.repeat(switches, 2)}
    for valve in case.inputs:
        openings = [float(valve not in shut) for shut in MODES.values()]
        inputs[valve] = np.ravel([(1, opening, opening, 1) for opening in openings])
    with opened(None) as rig:
        result = run(rig.fmu, even_times(0, switches[-1] + PAUSE, STEP), inputs=inputs, tolerance=1e-9)

    # A switch has two rows: the inputs before it, and after it.
    times = np.sort(np.concatenate([result["time"], switches], dtype=float))
    is_second = np.diff(times, prepend=-1) == 0
    columns = {"time": times}
    for valve in case.inputs:
        columns[valve] = np.where(is_second, sample(inputs, valve, times), sample(inputs, valve, times, "left"))
    columns |= {name: np.interp(times, result["time"], result[name]) for name in case.limits}
    rows = np.column_stack([*columns.values()])
    np.savetxt(case.path.with_suffix(".csv"), rows, fmt="%.7g", delimiter=",", header=",".join(columns), comments="")


if __name__ == "__main__":
    main()
