"""`phasefmu list`."""

import argparse
import inspect


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(args: argparse.Namespace) -> int:
    from ..models import MODELS

    width = max(map(len, MODELS))
    for name, model in MODELS.items():
        summary = (inspect.getdoc(model) or "").partition("\n")[0]
        print(f"{name:{width}}  {summary}")
    return 0
