"""Running a model through a table of inputs."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from os import PathLike
from typing import TextIO

from ..files.atomic import check_targets
from ..files.reading import Dates, Decimal, Gaps, Long, Reading, Sheet
from ..files.results import growing_table
from ..files.values import Table, Value
from ..running.archive import Archive, unpacked
from ..running.instance import SimulationError
from ..running.interruption import Interrupted, deferred_interrupts
from ..running.progress import progress_bar
from ..running.resolving import Source
from ..running.schedule import Schedule, check_tolerance
from ..running.setup import FilePath, Input, Settings, Setup
from .circuit_plot import plot_circuit
from .cycles import ring_of
from .plots import check_picture, plot_run
from .recording import Recording
from .thinning import Thinned


def simulate(
    model: Source,
    *,
    set: Settings | None = None,
    input: Input | None = None,
    output: FilePath | TextIO | None = None,
    outputs: Iterable[str] | None = None,
    keep: bool = True,
    plot: FilePath | None = None,
    stop: Value | None = None,
    step: Value | None = None,
    repeat: Value | None = None,
    tolerance: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Decimal = None,
    dates: Dates = None,
    sheet: Sheet = None,
    gaps: Gaps = None,
    hold: bool = False,
    zone: str | None = None,
    long: Long = None,
    atmosphere: Value | None = None,
    progress: bool = True,
) -> Table:
    """Run from the steady state at the input's first row, and return `time` and the `outputs`, or all, in SI.

    `model` is a built-in model's name, a model class, or a .py, .toml or .fmu file. The run lasts until `stop`, or
    else the input's last time, with a row every `step`. The input starts again after each `repeat`.

    Rows go to `output` as they are computed. With `keep=False` only the last one is returned, and memory does not grow
    with the run. If it fails or is interrupted, the rows so far are in `output` and `plot`, and are the `result` of the
    exception.
    """
    path = output if isinstance(output, str | PathLike) else None
    check_targets([path, plot], keep=[model, input])
    check_picture(plot)
    check_tolerance(tolerance)
    setup = Setup.of(model, set, atmosphere)
    names = None if outputs is None else setup.outputs(outputs)
    table = setup.read(input, Reading(columns, decimal, dates, sheet, gaps, hold, zone, long))
    inputs, repeats = setup.inputs_of(table, hold, repeat), repeat is not None

    with unpacked(setup.fmu(brief=not repeats and setup.is_brief(inputs, stop, step), progress=progress)) as archive:
        loops, fluids = archive.layout.get("loops"), _fluids(archive, setup.values)
        schedule = Schedule.until(archive, inputs, stop, step, repeats=repeats, kept=keep)
        steps = sum(len(stretch.times) - 1 for stretch in schedule.stretches(archive))
        with (
            growing_table(output) if output else nullcontext() as write,
            progress_bar(setup.title, "steps", steps, progress) as bar,
            deferred_interrupts() as interrupts,
        ):

            def on_step() -> None:
                bar.update()
                if interrupts:
                    raise SimulationError("interrupted")

            recording, failure = Recording(write, plotted=bool(plot), kept=keep), ""
            try:
                schedule.stream(
                    archive, setup.values, recording.add, outputs=names, tolerance=tolerance, on_step=on_step
                )
            except SimulationError as error:
                failure = str(error)

    result = recording.result()
    if recording.count and plot and recording.thinned:
        drawn, dashed = recording.thinned, _drawn_inputs(schedule, result["time"][-1])
        if names is None and (loops := loops or ring_of(drawn.samples()).get("loops")):
            filled = [(loop, fluids.get(f"{loop['variables']}fluid", "")) for loop in loops]
            plot_circuit(plot, setup.title, setup.declared, drawn, dashed, filled)
        else:
            plot_run(plot, setup.title, setup.declared, drawn, dashed)
    if failure or interrupts:
        message = failure or "interrupted"
        if recording.count and (path or plot):
            message += f"\nThe {recording.count} rows until {result['time'][-1]:g} s are in {path or plot}"
        raise (Interrupted if interrupts else SimulationError)(message, result)
    return result


def _drawn_inputs(schedule: Schedule, stop: float) -> Table:
    thinned = Thinned()
    for block in schedule.inputs_until(stop):
        thinned.add({"time": block["time"]} | block)
    return thinned.peaks()


def _fluids(archive: Archive, values: Mapping[str, Value]) -> dict[str, str]:
    return {name: str(values.get(name, v.start)) for name, v in archive.variables.items() if name.endswith("fluid")}
