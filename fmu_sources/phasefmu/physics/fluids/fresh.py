"""Asking CoolProp in a process of its own.

Its reference states, mixing parameters and configuration are global to a process, and a program that uses this
package may have changed any of them. CoolProp is slow to import, so one process serves all questions.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; from phasefmu.physics.fluids.fresh import serve; serve()"
_lock = threading.Lock()


def ask(module: str, function: str, *arguments: object) -> Any:
    """What a function of a module in this folder returns. Arguments and result must survive a trip through JSON."""
    with _lock:
        process = _process(os.getpid())  # a forked copy must not share the pipes
        assert process.stdin and process.stdout
        try:
            print(json.dumps([module, function, arguments]), file=process.stdin, flush=True)
            kind, answer = json.loads(process.stdout.readline())
        except BaseException as error:  # after Ctrl-C too, or the next question would get this one's answer
            _process.cache_clear()
            _end(process)
            if isinstance(error, OSError | ValueError):
                raise RuntimeError(f"the Python that asks CoolProp, {_python()}, has ended without an answer") from None
            raise
    if kind != "answer":
        raise {"ImportError": ImportError, "ValueError": ValueError}.get(kind, RuntimeError)(answer)
    return answer


def serve() -> None:
    answers = open(os.dup(1), "w", encoding="ascii")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CoolProp prints from C++
    for line in sys.stdin:
        module, function, arguments = json.loads(line)
        try:
            reply = "answer", getattr(import_module(f".{module}", __package__), function)(*arguments)
        except Exception as error:
            kinds = [kind.__name__ for kind in (ImportError, ValueError) if isinstance(error, kind)]
            reply = (kinds[0], str(error)) if kinds else ("other", f"{type(error).__name__}: {error}")
        print(json.dumps(reply), file=answers, flush=True)


@cache
def _process(owner: int) -> "subprocess.Popen[str]":
    # Inside a Python FMU this folder is the FMU's own copy of the package.
    path = [str(Path(__file__).parents[3]), *sys.path]
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("COOLPROP_")}
    process = subprocess.Popen(
        [_python(), "-B", "-c", _START, *map(str, path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment | {"OMP_NUM_THREADS": "1"},
        encoding="ascii",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    atexit.register(lambda: _end(process) if os.getpid() == owner else None)
    return process


def _end(process: "subprocess.Popen[str]") -> None:
    process.kill()
    process.communicate()


def _python() -> str:
    """In a program that embeds Python, `sys.executable` may be that program."""
    if Path(sys.executable or "").name.lower().startswith("python"):
        return sys.executable
    return str(Path(sys.exec_prefix, "python.exe" if sys.platform == "win32" else "bin/python3"))
