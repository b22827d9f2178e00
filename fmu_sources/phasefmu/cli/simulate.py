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
    add_run_details(parser)


def run(args: argparse.Namespace) -> int:
    from ..analysis import simulate
    from ..files.results import print_table
    from ..running.instance import SimulationError
    from ..running.interruption import Interrupted

    printing = not (args.output or args.plot)
    try:
        result = simulate(args.model, stop=args.stop, step=args.step, **run_options(args))
    except (SimulationError, Interrupted) as error:
        if printing and len(error.result.get("time", ())):
            print_table(sys.stdout, error.result)
        raise
    if printing:
        print_table(sys.stdout, result)
    else:
        written = " and ".join(filter(None, [args.output, args.plot]))
        print(f"{len(result['time'])} rows until {result['time'][-1]:g} s: wrote {written}", file=sys.stderr)
    return 0
