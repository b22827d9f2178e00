"""Build every model as FMUs in both flavours and as a Modelica package, then hold the FMUs against their cases."""

import argparse
import sys

from phasefmu.cli import main
from phasefmu.export.platforms import host_platform
from phasefmu.running.building import flavours_for

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="`phasefmu build` and `phasefmu verify` take more.", allow_abbrev=False
    )
    parser.add_argument("models", nargs="*", metavar="MODEL", help="a built-in model (default: all)")
    parser.add_argument("--out", default="fmus", metavar="DIR", help="write DIR/<flavour>/<Model>.fmu (default: fmus)")
    args = parser.parse_args()
    flavours = [f"--flavour={flavour}" for flavour in (*flavours_for([host_platform()]), "modelica")]
    status = main(["build", f"--out={args.out}", *flavours, *args.models])
    sys.exit(status or main(["verify", f"--fmus={args.out}", *args.models]))
