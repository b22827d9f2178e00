"""Random runs of the example machines: python -m validation.machines. Exits non-zero if under 99.5 % are sound."""

import argparse
import sys
from pathlib import Path

import phasefmu
from validation.campaign.running import add_options, sound_share
from validation.machines.scenarios import MAKERS, scenario_for

EXAMPLES = Path(__file__).parents[2] / "examples" / "machines"
REQUIRED_SHARE = 0.995


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("machines", nargs="*", default=list(MAKERS), help=", ".join(MAKERS))
    parser.add_argument("--fmus", type=Path, default=Path("fmus"), help="those that it lacks are built")
    add_options(parser, runs=143)
    args = parser.parse_args()
    for name in args.machines if args.runs else []:
        if not (args.fmus / "native" / f"{scenario_for(name, 0).model}.fmu").exists():
            phasefmu.build(EXAMPLES / f"{name}.py", out=args.fmus, flavours=["native"], progress=False)
    return 0 if sound_share(args.machines, scenario_for, args) >= REQUIRED_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
