"""Options that several commands share."""

import argparse
from collections.abc import Iterable
from typing import Any


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each processor)")


def add_model(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    parser.add_argument(
        "model", nargs="?" if optional else None, metavar="MODEL", help="a built-in model, or a .toml, .py or .fmu file"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help='a parameter or a constant input, in SI or with a unit: "T_in=70 degC"; may be repeated',
    )


def add_adjust(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--adjust", action="extend", nargs="+", metavar="NAME", help=help)


def add_reading(parser: argparse.ArgumentParser, *, pressures: bool = True) -> Any:
    reading = parser.add_argument_group("reading the input")
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="TITLE=NAME",
        help='take a column as this variable: "TT101=T_in [degC]"; may be repeated',
    )
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook, or a Modelica file's table; or its number")
    reading.add_argument("--decimal", choices=("point", "comma"), help="where a number such as 1,234 leaves it open")
    if pressures:
        reading.add_argument("--atmosphere", metavar="PRESSURE", help="under gauge pressures (default: 1.01325 bar)")
    return reading


def add_run_details(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tolerance", type=float, help="of the solver (default: the FMU's own)")
    reading = add_reading(parser)
    reading.add_argument("--dates", choices=("day-first", "month-first"), help="where a date leaves it open")
    reading.add_argument("--gaps", choices=("bridge",), help="interpolate where an input has no value")
    reading.add_argument("--hold", action="store_true", help="inputs keep their value until the next row")
    reading.add_argument("--zone", metavar="ZONE", help="in which the time is local time, such as Europe/Berlin")
    reading.add_argument(
        "--long",
        nargs=2,
        metavar=("NAME_COLUMN", "VALUE_COLUMN"),
        help="for a log with one reading a row: the titles of these two columns",
    )


def run_options(args: argparse.Namespace) -> dict[str, Any]:
    reading = ("decimal", "dates", "sheet", "gaps", "hold", "zone", "long", "atmosphere")
    passed = {name: getattr(args, name) for name in ("input", "output", "plot", "tolerance", *reading) if name in args}
    return passed | {"set": pairs("--set", args.set), "columns": pairs("--column", args.column)}


def pairs(option: str, texts: Iterable[str]) -> dict[str, str]:
    found = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f'{option} {text!r} has no "=": write name=value, in quotes if it has a space')
        found[name.strip()] = value.strip().strip("\"'")
    return found
