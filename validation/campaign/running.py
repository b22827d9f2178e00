"""Running many seeds side by side. Each verdict is logged at once, so a campaign that is cut short has its totals."""

import argparse
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

from tqdm import tqdm

from phasefmu.running.instance import unpacked
from validation.campaign.files import write_scenario
from validation.campaign.judging import Verdict
from validation.campaign.scenarios import Scenario
from validation.campaign.verdicts import verdict_on

Draw = Callable[[str, int], Scenario]


class Run(NamedTuple):
    name: str
    seed: int
    seconds: float
    """Of the processor, with the judging."""
    verdict: Verdict

    def as_line(self) -> str:
        kind, detail = self.verdict.kind, " ".join(self.verdict.detail.split())
        outcome = "FAULT" if self.verdict.is_fault else "sound"
        return f"{self.name}\t{self.seed}\t{self.seconds:.2f}\t{outcome}\t{kind}\t{detail}\n"


def add_options(parser: argparse.ArgumentParser, runs: int) -> None:
    parser.add_argument("--runs", type=int, default=runs, help="for each model; 0 only prints the log's totals")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write each fault's scenario there")
    parser.add_argument("--log", type=Path, help="add a line for each run. Those in it count, and are not run again")
    parser.add_argument("--jobs", type=int)


def judged(scenario: Scenario, fmus: Path) -> Verdict:
    logging.disable(logging.WARNING)
    with unpacked(fmus / "native" / f"{scenario.model}.fmu") as archive:
        try:
            return verdict_on(scenario, archive)
        except (ArithmeticError, ValueError) as error:  # as where CoolProp has no state
            return Verdict("not judged", True, repr(error))


def read_log(path: Path | None) -> list[Run]:
    lines = path.read_text(encoding="utf-8").splitlines() if path and path.exists() else []
    return [
        Run(name, int(seed), float(seconds), Verdict(kind, outcome == "FAULT", detail))
        for name, seed, seconds, outcome, kind, detail in (line.split("\t") for line in lines)
    ]


def sound_share(names: Sequence[str], draw: Draw, args: argparse.Namespace) -> float:
    """Run the campaign that the options ask for, and print its totals."""
    runs = read_log(args.log)
    done, seeds = {run[:2] for run in runs}, range(args.first_seed, args.first_seed + args.runs)
    wanted = [(name, seed) for seed in seeds for name in names if (name, seed) not in done]
    for run in tqdm(_as_they_end(wanted, draw, args), total=len(wanted), disable=None):
        runs.append(run)
        if args.log:
            args.log.parent.mkdir(parents=True, exist_ok=True)
            with args.log.open("a", encoding="utf-8") as log:
                log.write(run.as_line())
        if run.verdict.is_fault:
            tqdm.write(f"seed {run.seed}, {run.name}: {run.verdict}")
    print(*_totals(runs), sep="\n")
    return sum(not run.verdict.is_fault for run in runs) / max(len(runs), 1)


def _as_they_end(wanted: Iterable[tuple[str, int]], draw: Draw, args: argparse.Namespace) -> Iterator[Run]:
    pool = ProcessPoolExecutor(args.jobs)
    try:
        for future in as_completed([pool.submit(_run, draw, *each, args.fmus, args.keep) for each in wanted]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run(draw: Draw, name: str, seed: int, fmus: Path, keep: Path | None) -> Run:
    began, scenario = time.process_time(), draw(name, seed)
    verdict = judged(scenario, fmus)
    if verdict.is_fault and keep:
        write_scenario(keep / f"{name}_{seed}.toml", scenario, verdict.kind)
    return Run(name, seed, time.process_time() - began, verdict)


def _totals(runs: Sequence[Run]) -> Iterator[str]:
    counts = Counter((run.name, run.verdict.is_fault, run.verdict.kind) for run in runs)
    for (name, is_fault, kind), count in sorted(counts.items()):
        yield f"{name:22} {count:6}  {'FAULT: ' * is_fault}{kind}"
    faults, finished = sum(run.verdict.is_fault for run in runs), sum(run.verdict.kind == "finished" for run in runs)
    confirmed, seconds = len(runs) - finished - faults, sum(run.seconds for run in runs)
    yield f"{len(runs)} runs in {seconds:.0f} s: {finished} finished, {confirmed} confirmed stops, {faults} faults"
