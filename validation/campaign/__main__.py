"""Run the campaign on built native FMUs. Exits non-zero if fewer than 99.99 % of the runs are sound."""

import argparse
import logging
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from tqdm import tqdm

from phasefmu import Circuit
from phasefmu.models import MODELS
from phasefmu.running.instance import unpacked
from validation.campaign.circuit_judging import judge_circuit
from validation.campaign.judging import Verdict, judge
from validation.campaign.makers import scenarios_for

REQUIRED_SHARE = 0.9999
_BATCH = 40


def _judge_of(model: str) -> Callable[..., Verdict]:
    return judge_circuit if issubclass(MODELS[model], Circuit) else judge


def judge_seeds(fmus: Path, models: Sequence[str], seeds: Sequence[int]) -> list[tuple[int, str, Verdict]]:
    logging.disable(logging.WARNING)
    with ExitStack() as stack:
        scenarios = [(seed, s) for seed in seeds for s in scenarios_for(seed) if not models or s.model in models]
        paths = {s.model: fmus / "native" / f"{s.model}.fmu" for _, s in scenarios}
        archives = {name: stack.enter_context(unpacked(path)) for name, path in paths.items()}
        return [(seed, s.model, _judge_of(s.model)(s, archives[s.model])) for seed, s in scenarios]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmus", type=Path, default=Path("fmus"))
    parser.add_argument("--model", action="append", default=[], help="only this one; may be repeated")
    parser.add_argument("--runs", type=int, default=10_000, help="seeds; each model runs on every fourth")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()

    seeds = range(args.first_seed, args.first_seed + args.runs)
    batches = [seeds[i : i + _BATCH] for i in range(0, len(seeds), _BATCH)]
    counts: Counter[tuple[str, bool, str]] = Counter()
    with ProcessPoolExecutor(args.jobs) as pool, tqdm(total=len(seeds), disable=None) as progress:
        for batch in pool.map(partial(judge_seeds, args.fmus, args.model), batches):
            for seed, model, verdict in batch:
                counts[model, verdict.is_fault, verdict.kind] += 1
                if verdict.is_fault:
                    progress.write(f"seed {seed}, {model}: {verdict.kind}: {' '.join(verdict.detail.split())}")
            sys.stdout.flush()
            progress.update(len({seed for seed, _, _ in batch}))
    for (model, is_fault, kind), count in sorted(counts.items()):
        print(f"{model:22} {count:6}  {'FAULT: ' * is_fault}{kind}")
    faults = sum(count for (_, is_fault, _), count in counts.items() if is_fault)
    finished = sum(count for (_, _, kind), count in counts.items() if kind == "finished")
    sound, confirmed = 1 - faults / counts.total(), counts.total() - finished - faults
    print(f"{counts.total()} runs: {finished} finished, {confirmed} confirmed stops, {faults} faults")
    return 0 if sound >= REQUIRED_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
