"""Build every model as FMUs in both flavours, then hold each against its reference cases."""

import argparse
import sys

from phasefmu.cli import main

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="`phasefmu build` and `phasefmu verify` take more.", allow_abbrev=False
    )
    parser.add_argument("models", nargs="*", metavar="MODEL", help="a built-in model (default: all)")
    parser.add_argument("--out", default="fmus", metavar="DIR", help="write DIR/<flavour>/<Model>.fmu (default: fmus)")
    args = parser.parse_args()
    sys.exit(main(["build", f"--out={args.out}", *args.models]) or main(["verify", f"--fmus={args.out}", *args.models]))
