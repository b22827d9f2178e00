"""Run the campaign on built native FMUs. Exits non-zero if fewer than 99.99 % of the runs are sound."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from phasefmu.models import MODELS
from validation.campaign.files import read_scenario
from validation.campaign.makers import scenario_for
from validation.campaign.running import add_options, judged, sound_share

REQUIRED_SHARE = 0.9999


def judge_files(fmus: Path, paths: Sequence[Path]) -> bool:
    is_sound = True
    for path in paths:
        verdict = judged(read_scenario(path), fmus)
        print(f"{path}: {verdict}", flush=True)
        is_sound &= not verdict.is_fault
    return is_sound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", type=Path, metavar="FILE", help="judge these in place of random ones")
    parser.add_argument("--fmus", type=Path, default=Path("fmus"))
    parser.add_argument("--model", action="append", choices=list(MODELS), help="only this one; may be repeated")
    add_options(parser, runs=1000)
    args = parser.parse_args()
    if args.scenarios:
        return 0 if judge_files(args.fmus, args.scenarios) else 1
    return 0 if sound_share(args.model or list(MODELS), scenario_for, args) >= REQUIRED_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
