"""Running a model through a table of inputs."""

from collections.abc import Mapping

from ..files.atomic import check_targets
from ..files.results import write_table
from ..files.tables import Dates, Decimal
from ..progress import progress_bar
from ..simulation.archive import unpacked
from ..simulation.instance import SimulationError, Table, Value
from ..sources import Source
from .plots import check_picture, plot_run
from .schedule import Schedule, check_tolerance
from .subject import FilePath, Input, Settings, Subject


def simulate(
    model: Source,
    *,
    set: Settings | None = None,
    input: Input | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    stop: Value | None = None,
    step: Value | None = None,
    tolerance: float | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: Decimal = None,
    dates: Dates = None,
    progress: bool = True,
) -> Table:
    """Run from the steady state at the input's first row, and return `time` and every output, in SI.

    `model` is a built-in model's name, a model class, or a .py, .toml or .fmu file. The run lasts until `stop`, or
    else the input's last time, with a row every `step`. If it fails, the rows so far go to `output` and `plot`, and
    are the `result` of the SimulationError.
    """
    check_targets([output, plot], keep=[model, input])
    check_picture(plot)
    check_tolerance(tolerance)
    subject = Subject.of(model, set)
    inputs = subject.input_table(input, columns, decimal, dates)

    def keep(result: Table) -> None:
        if output:
            write_table(output, result)
        if plot:
            plot_run(plot, subject.title, subject.declared, result, inputs)

    with unpacked(subject.fmu()) as archive:
        schedule = Schedule.until(archive, inputs, stop, step)
        try:
            with progress_bar(subject.title, "steps", len(schedule.steps) - 1, progress) as bar:
                result = schedule.run(archive, subject.values, tolerance=tolerance, on_step=bar.update)
        except SimulationError as error:
            times = error.result["time"]
            if not len(times) or not (output or plot):
                raise
            keep(error.result)
            message = f"{error}\nThe {len(times)} rows until {times[-1]:g} s are in {output or plot}"
            raise SimulationError(message, error.result) from None
    keep(result)
    return result
