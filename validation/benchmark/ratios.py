"""The FMUs beside other ways to the same result, all driven from Python."""

import io
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from fmpy import simulate_fmu

from phasefmu import steady
from phasefmu.files.cases import Case, find_case
from phasefmu.files.values import Table
from phasefmu.running.cosimulation import Array, even_times, run, sample
from phasefmu.running.instance import Archive, Instance
from phasefmu.verification.comparison import case_times, errors_of, nrmse
from validation.benchmark import script
from validation.references import RESOLUTIONS
from validation.resolved import simulate

T = TypeVar("T")
_TOLERANCES = (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8)
_OUTPUT_POINTS = 1000
_COARSENINGS = (64, 32, 16, 8, 4, 2)


def timed(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The least processor time of some runs."""
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    return min(seconds), result


def against_script(flavours: Mapping[str, Archive]) -> Iterator[str]:
    case = find_case("TubeEvaporator", "three_zones")
    times, outputs = even_times(0, 150_000, 200), list(case.limits)
    feed = float(case.parameters.get("m_flow_in", flavours["native"].variables["m_flow_in_start"].start))
    inputs = {"m_flow_in": np.full(len(case.reference["time"]), feed)} | case.input_table
    yardstick, _ = timed(lambda: script.solve(inputs, 200, float(case.parameters["emissivity"])), 1)
    yield f"three_zones, the script: {yardstick:.1f} s"
    for flavour, fmu in flavours.items():
        seconds, _ = timed(lambda: run(fmu, times, case.parameters, case.input_table, outputs=outputs, hold=True), 5)  # noqa: B023
        ratio = f", {yardstick / seconds:.1f} times the script's speed"
        yield f"three_zones, {flavour}, inputs held over 200 s, start included: {seconds:.3f} s{ratio}"


def against_earlier(case: Case, fmu: Archive, earlier: Archive) -> str:
    """The case as it is verified, on the FMU of an earlier release too."""
    now, then = (
        timed(partial(run, each, case_times(case), case.parameters, case.input_table))[0] for each in (fmu, earlier)
    )
    return f"{case.name}: {then / now:.2f} times as fast as the earlier FMU ({now:.3f} s against {then:.3f} s)"


def against_earlier_start(fmu: Archive, earlier: Archive) -> str:
    now, then = (start_time(each, repeats=5) for each in (fmu, earlier))
    return f"the start: {now / then:.2f} times as long as the earlier FMU's ({now:.3f} s against {then:.3f} s)"


def start_time(fmu: Archive, repeats: int = 1) -> float:
    def start() -> None:
        with Instance(fmu):
            pass

    return timed(start, repeats)[0]


def against_cvode(case: Case, fmu: Archive) -> str:
    """Co-simulation at the loosest tolerance that is as close to a tight run as CVODE is at its default."""
    table, outputs = case.input_table, list(case.limits)
    rows, counts = np.unique(table["time"], return_counts=True)
    times = even_times(0, rows[-1], rows[-1] / _OUTPUT_POINTS)
    # A row on a step may hold either side of it, so those are left out of the error.
    compared = times[np.abs(times[:, None] - [-1, *rows[counts > 1]]).min(axis=1) > 1e-6]
    table = _on_grid(table, times)

    def own(tolerance: float) -> Table:
        return run(fmu, np.unique(table["time"]), case.parameters, table, outputs=outputs, tolerance=tolerance)

    def error(result: Table) -> float:
        return max(nrmse(*(np.interp(compared, r["time"], r[name]) for r in (result, tight))) for name in outputs)

    tight = own(1e-10)
    signals = np.rec.fromarrays(list(table.values()), dtype=[(name, float) for name in table])
    options = {"stop_time": times[-1], "output_interval": times[1], "output": outputs, "input": signals}
    options |= {"fmi_type": "ModelExchange", "start_values": case.parameters, "model_description": fmu.description}
    with redirect_stdout(io.StringIO()):  # FMPy remarks on every input that keeps its start value
        cvode_seconds, cvode = timed(lambda: simulate_fmu(str(fmu.folder), validate=False, **options), 2)
    allowed = error(cvode)
    tolerance = next((t for t in _TOLERANCES if error(own(t)) <= allowed), _TOLERANCES[-1])
    seconds, result = timed(lambda: own(tolerance))
    return (
        f"{case.name}: {cvode_seconds / seconds:.1f} times as fast as CVODE ({seconds:.3f} s at an error of "
        f"{error(result):.1e}, against {cvode_seconds:.3f} s at {allowed:.1e})"
    )


def _on_grid(table: Table, times: Array) -> Table:
    """The inputs at `times`, and on both sides of each step."""
    steps = table["time"][1:][np.diff(table["time"]) == 0]
    grid = np.union1d(times[np.abs(times[:, None] - [-1, *steps]).min(axis=1) > 1e-6], steps)
    order = np.argsort(np.concatenate([steps, grid]), kind="stable")
    sides = {name: [sample(table, name, steps, "left"), sample(table, name, grid)] for name in table}
    return {name: np.concatenate([steps, grid] if name == "time" else parts)[order] for name, parts in sides.items()}


def against_resolved(case: Case, fmu: Archive) -> str:
    """The resolved solver on the coarsest grid that is as close to the reference as the FMU."""

    def error(result: Table) -> float:
        times, rows = np.unique(result["time"], return_index=True)
        result = {name: np.asarray(column)[rows] for name, column in result.items()} | {"time": times}
        return max(e.value for e in errors_of(case, result) if e.limit is not None)

    table = case.input_table
    seconds, result = timed(lambda: run(fmu, np.unique(table["time"]), case.parameters, table))
    cells, time_step = RESOLUTIONS[case.name]
    for coarsening in _COARSENINGS:
        count, step = max(cells // coarsening, 8), time_step * coarsening
        resolved_seconds, resolved = timed(lambda: simulate(case.model, case.parameters, table, count, step), 1)  # noqa: B023
        if (reached := error({"time": table["time"], **resolved})) <= error(result):
            break
    return (
        f"{case.name}: {resolved_seconds / seconds:.0f} times as fast as the resolved solver on {count} cells "
        f"(NRMSE {error(result):.2%} against {reached:.2%})"
    )


def against_starts(case: Case, path: Path, fmu: Archive, rows: int = 1000) -> str:
    """`steady`, from reading a file to writing one, against bare starts of an FMU that is unpacked already."""
    name = case.inputs[0]
    values = case.reference[name][0] or float(fmu.variables[name].start)
    column = (values * np.linspace(0.99, 1, rows)).tolist()

    def start_all() -> None:
        for value in column:
            with Instance(fmu, {name: value}):
                pass

    with tempfile.TemporaryDirectory() as folder:
        points = Path(folder, "points.csv")
        points.write_text("\n".join(map(str, [name, *column])), encoding="utf-8")
        seconds, _ = timed(lambda: steady(path, input=points, output=Path(folder, "out.csv"), progress=False), 1)
    return f"{rows} steady points: {seconds / timed(start_all, 1)[0]:.2f} times their starts ({seconds:.1f} s)"
