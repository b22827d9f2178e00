"""Running one model with many sets of values, on any executor."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..files.parameters import Values
from ..files.reading import Dates, Decimal, Gaps, Long, Reading, Sheet
from ..files.values import Table, Value
from ..running.archive import packed, unpacked, unpacked_bytes
from ..running.instance import SimulationError
from ..running.progress import progress_bar
from ..running.resolving import Source
from ..running.schedule import Schedule, check_tolerance
from ..running.setup import Input, Settings, Setup


@dataclass(frozen=True)
class Run:
    set: Settings
    """This run's own values, as they were given."""
    result: Table = field(default_factory=dict)
    """Of a failed run, the rows computed before."""
    error: str | None = None


@dataclass(frozen=True)
class _Job:
    """All that a run needs, the FMU's bytes included: a worker on another machine shares no files with us."""

    fmu: bytes
    schedule: Schedule
    outputs: list[str] | None
    tolerance: float | None
    values: Values


def sweep(
    model: Source,
    sets: Iterable[Settings],
    *,
    executor: Executor | None = None,
    set: Settings | None = None,
    input: Input | None = None,
    outputs: Iterable[str] | None = None,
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
) -> list[Run]:
    """Simulate once for each of `sets`, on top of `set`, and return the runs in that order.

    A run that fails has an `error`, and leaves the others alone. Without an `executor`, they run one after another.
    Only `outputs` come back, with a row every `step`, and a worker holds no more than that.
    """
    check_tolerance(tolerance)
    setup, sets = Setup.of(model, set, atmosphere), [dict(settings) for settings in sets]
    table = setup.read(input, Reading(columns, decimal, dates, sheet, gaps, hold, zone, long))
    inputs = setup.inputs_of(table, hold, repeat)
    names = None if outputs is None else setup.outputs(outputs)
    path = setup.fmu(progress=progress)
    with unpacked(path) as archive:
        schedule = Schedule.until(archive, inputs, stop, step, repeats=repeat is not None)
    contents = {tuple(setup.fluids): _sent(path, executor)}

    def start(settings: Settings) -> Future[tuple[Table, str | None]]:
        future: Future[tuple[Table, str | None]] = Future()
        try:
            changed = setup.changed(settings)
            if (fluids := tuple(changed.fluids)) not in contents:
                contents[fluids] = _sent(changed.fmu(progress=progress), executor)
            # A run's own fluid changes what a volume flow or a saturation temperature stands for.
            own = replace(schedule, inputs=changed.inputs_of(table, hold, repeat))
            job = _Job(contents[fluids], own, names, tolerance, changed.values)
            if executor is not None:
                return executor.submit(_work, job)
            future.set_result(_work(job))
        except Exception as error:  # a bad value, or an executor that has broken down
            future.set_exception(error)
        return future

    futures = [start(settings) for settings in sets] if executor is not None else []
    runs = []
    try:
        with progress_bar(setup.title, "runs", len(sets), progress) as bar:
            for settings, future in zip(sets, futures or map(start, sets), strict=True):
                runs.append(_collected(settings, future))
                bar.update()
    finally:
        for future in futures[len(runs) :]:
            future.cancel()
    return runs


def _sent(fmu: Path, executor: Executor | None) -> bytes:
    """The cache does not compress its FMUs, and each job carries one to its worker."""
    if executor is None:
        return fmu.read_bytes()
    with unpacked(fmu) as archive:
        return packed(archive)


def _collected(settings: Settings, future: Future[tuple[Table, str | None]]) -> Run:
    try:
        return Run(settings, *future.result())
    except Exception as error:  # whatever the executor reports, such as a lost worker
        return Run(settings, error=str(error) or type(error).__name__)


def _work(job: _Job) -> tuple[Table, str | None]:
    with unpacked_bytes(job.fmu) as archive:
        try:
            return job.schedule.run(archive, job.values, outputs=job.outputs, tolerance=job.tolerance), None
        except SimulationError as error:
            return error.result, str(error)
