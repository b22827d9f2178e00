"""Telling a user where their own equations went wrong."""

import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from ..modelling.assembly import part_classes
from ..modelling.model import Model

_SYMBOL_AS_TRUTH = (
    "a variable is a symbol here, so `if`, `min` and `max` cannot test it: use casadi.if_else, fmin, fmax"
)
_NO_EXPRESSION = (
    "gives an output, a rate or a condition something that is no number or expression: is a .value missing?"
)


@contextmanager
def located(model: type[Model]) -> Iterator[None]:
    """Turn an exception that passed through the files of a user's model into a ValueError with the file and line."""
    try:
        yield
    except Exception as error:
        own = _user_files(model)
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own]
        if frames:
            raise ValueError(f"{frames[-1].filename}, line {frames[-1].lineno}: {_in_one_line(error)}") from error
        # CasADi's refusal of a wrong type, which comes when the results are gathered, after the user's code has run.
        if own and isinstance(error, NotImplementedError):
            raise ValueError(f"{model.__name__} {_NO_EXPRESSION}") from error
        raise


def _user_files(model: type[Model]) -> set[str]:
    models = (model, *part_classes(model))
    classes = [cls for each in models for cls in each.__mro__ if cls.__module__.partition(".")[0] != "phasefmu"]
    return {value.__code__.co_filename for cls in classes for value in vars(cls).values() if inspect.isfunction(value)}


def _in_one_line(error: Exception) -> str:
    if "truth value" in str(error):
        return _SYMBOL_AS_TRUTH
    return f"{type(error).__name__}: {' '.join(str(error).split())}"
