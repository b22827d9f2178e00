"""Options that `build` and `verify` share."""

import argparse


def add_flavour(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--flavour", action="append", choices=("python", "native"), help="only this flavour (default: both)"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each processor)")
