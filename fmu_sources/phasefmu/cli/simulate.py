"""`phasefmu simulate`."""

import argparse
import sys

from .options import add_model, add_run_details, run_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "--input", metavar="TABLE", help="inputs over time: linear between rows; a repeated time is a step"
    )
    parser.add_argument("--output", metavar="CSV", help="the outputs, in SI (default, without --plot: printed)")
    parser.add_argument("--plot", metavar="PNG", help="a picture of the run: .png, .svg or .pdf")
    parser.add_argument("--stop", metavar="TIME", help='in seconds, or as "2 h" (default: the input\'s last time)')
    parser.add_argument("--step", metavar="TIME", help="between output rows (default: the input's rows, at least 500)")
    parser.add_argument("--repeat", metavar="TIME", help='start the input again after this period, such as "365 d"')
    parser.add_argument(
        "--outputs", action="extend", nargs="+", metavar="NAME", help="only these outputs (default: all)"
    )
    add_run_details(parser)


def run(args: argparse.Namespace) -> int:
    from ..analysis import simulate

    options = run_options(args)
    written = " and ".join(filter(None, [args.output, args.plot]))
    if not written:
        options |= {"output": sys.stdout, "progress": not sys.stdout.isatty()}
    last = simulate(
        args.model, stop=args.stop, step=args.step, repeat=args.repeat, outputs=args.outputs, keep=False, **options
    )
    if written:
        print(f"ran until {last['time'][-1]:g} s: wrote {written}", file=sys.stderr)
    return 0
