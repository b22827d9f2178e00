"""`phasefmu steady`."""

import argparse
import sys

from .options import add_model, add_reading, run_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--input", metavar="TABLE", help="a row for each point; columns are inputs or parameters")
    parser.add_argument(
        "--output", metavar="CSV", help="those and every output, in SI (default, without --plot: printed)"
    )
    parser.add_argument("--plot", metavar="PNG", help="a performance map: .png, .svg or .pdf")
    add_reading(parser)


def run(args: argparse.Namespace) -> int:
    from ..analysis import steady
    from ..files.results import print_points

    result = steady(args.model, **run_options(args))
    failed = sum(map(bool, result["error"]))
    written = [args.output, args.plot if failed < len(result["error"]) else None]
    if not (args.output or args.plot):
        print_points(sys.stdout, result)
    elif any(written):
        print(f"{len(result['error'])} points: wrote {' and '.join(filter(None, written))}", file=sys.stderr)
    return 1 if failed else 0
