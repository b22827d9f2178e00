"""Holding back the warnings that an FMU would repeat in run after run."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

_log = logging.getLogger("phasefmu")


@contextmanager
def at_most(warnings: int) -> Iterator[None]:
    seen = count()

    def lets_pass(_: logging.LogRecord) -> bool:
        return next(seen) < warnings

    _log.addFilter(lets_pass)
    try:
        yield
    finally:
        _log.removeFilter(lets_pass)
