"""Ten spans against one, in time and in memory: python -m validation.benchmark.long_runs WEATHER [--days 365]

Each run is a process of its own, which writes a CSV and a plot. Its weather is the file's first days, repeated.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from phasefmu import simulate
from phasefmu.files.reading import Reading
from phasefmu.files.values import Table
from phasefmu.running.setup import Setup

HOUSE = Path(__file__).parents[2] / "examples" / "house.py"
_SPANS = 10


@dataclass(frozen=True)
class Job:
    fmu: Path
    weather: Table
    span: float
    step: str
    outputs: list[str] | None
    plotted: bool


def measured(job: Job, spans: int) -> tuple[float, float]:
    """The processor's seconds, and the most megabytes that this process has held."""
    with tempfile.TemporaryDirectory() as folder:
        output, plot = Path(folder, "result.csv"), Path(folder, "run.png") if job.plotted else None

        def seconds(stop: float) -> float:
            began = time.process_time()
            simulate(
                job.fmu,
                input=job.weather,
                repeat=job.span,
                stop=stop,
                step=job.step,
                outputs=job.outputs,
                keep=False,
                output=output,
                plot=plot,
            )
            return time.process_time() - began

        seconds(1)  # imports
        bare = seconds(1)
        return seconds(spans * job.span) - bare, _peak_megabytes()


def _peak_megabytes() -> float:
    # Linux's getrusage would count what the parent held when it started this process.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather", help="an EPW or TMY3 file, or any table of the model's inputs that starts at 0")
    parser.add_argument("--model", default=HOUSE, help="(default: examples/house.py)")
    parser.add_argument("--days", type=float, default=365, help="in one span (default: 365)")
    parser.add_argument("--step", default="1 h", help="between rows (default: 1 h)")
    parser.add_argument("--outputs", nargs="+", metavar="NAME", help="(default: all)")
    parser.add_argument("--no-plot", action="store_true")
    args = parser.parse_args()

    setup, span = Setup.of(args.model, None), args.days * 86400
    table = setup.inputs_of(setup.read(args.weather, Reading()), hold=False)
    weather = {name: column[table["time"] < span] for name, column in table.items()}
    job = Job(setup.fmu(), weather, span, args.step, args.outputs, not args.no_plot)
    figures = []
    for spans in (1, _SPANS):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            figures.append(process.submit(measured, job, spans).result())
        print("{:g} days: {:.2f} s beyond the start, {:.0f} MB".format(spans * args.days, *figures[-1]), flush=True)
    times, memory = (long / short for short, long in zip(*figures, strict=True))
    print(f"{_SPANS} spans take {times:.1f} times the time of one, and {memory:.2f} times the memory")


if __name__ == "__main__":
    main()
