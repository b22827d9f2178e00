"""Ctrl-C during a run, put off until the step's end so that the rows so far can be kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..files.values import Table


class Interrupted(KeyboardInterrupt):
    """`result` holds the rows computed before."""

    def __init__(self, message: str, result: Table) -> None:
        super().__init__(message)
        self.result = result


@contextmanager
def deferred_interrupts() -> Iterator[list[int]]:
    """A list that the first Ctrl-C goes into. A second one acts at once, and a program's own handler is left alone."""
    received: list[int] = []

    def receive(number: int, _: object) -> None:
        received.append(number)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_usual or threading.current_thread() is not threading.main_thread():
        yield received
        return
    signal.signal(signal.SIGINT, receive)
    try:
        yield received
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
