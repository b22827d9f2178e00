"""Build every model as FMUs in both flavours and as a Modelica package, then hold the FMUs against their cases."""

import argparse
import sys
from collections.abc import Sequence

from phasefmu.cli import main
from phasefmu.export.platforms import host_platform
from phasefmu.models import MODELS
from phasefmu.running.building import flavours_for

_FIRST = "PlateCondenser"
"""Soon built, and soon verified."""


def build_and_verify(models: Sequence[str], out: str) -> int:
    flavours = [f"--flavour={flavour}" for flavour in (*flavours_for([host_platform()]), "modelica")]
    return main(["build", f"--out={out}", *flavours, *models]) or main(["verify", f"--fmus={out}", *models])


def first_then_the_rest(out: str) -> int:
    print(f"Building and verifying {len(MODELS)} models, which takes about 3 minutes on two idle cores.", flush=True)
    print(f"{_FIRST} comes first.", flush=True)
    if status := build_and_verify([_FIRST], out):
        return status
    print(f"\n{_FIRST} is ready to use. The other {len(MODELS) - 1} follow.", flush=True)
    return build_and_verify([name for name in MODELS if name != _FIRST], out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="`phasefmu build` and `phasefmu verify` take more.", allow_abbrev=False
    )
    parser.add_argument("models", nargs="*", metavar="MODEL", help="a built-in model (default: all)")
    parser.add_argument("--out", default="fmus", metavar="DIR", help="write DIR/<flavour>/<Model>.fmu (default: fmus)")
    args = parser.parse_args()
    sys.exit(build_and_verify(args.models, args.out) if args.models else first_then_the_rest(args.out))
