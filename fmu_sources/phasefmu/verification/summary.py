"""The checks as text for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from .checks import Check
from .comparison import Error


def summary(checks: Sequence[Check]) -> str:
    lines = []
    for (model, flavour), group in groupby(checks, lambda check: (check.model, check.flavour)):
        lines += [f"{model}, {flavour}", *(line for check in group for line in _lines(check)), ""]
    return "\n".join([*lines, verdict(checks)])


def verdict(checks: Sequence[Check]) -> str:
    failed = sum(not check.passed for check in checks)
    return f"{failed} of {len(checks)} checks failed" if failed else f"All {len(checks)} checks passed"


def _lines(check: Check) -> Iterator[str]:
    status, outcome = "ok" if check.passed else "FAIL", check.outcome
    evidence = f" ({outcome.case.evidence}, {check.seconds:.2f} s)" if outcome else ""
    yield f"  {status:4}  {check.name}{evidence}" + (f": {outcome.case.description}" if outcome else "")
    if outcome and outcome.errors:
        details = [_error_line(error) for error in outcome.errors if _is_judged(error)]
        if others := [f"{error.output} {error.value:.2%}" for error in outcome.errors if not _is_judged(error)]:
            details.append(f"NRMSE without a limit: {', '.join(others)}")
    else:
        details = [line for problem in check.problems for line in problem.splitlines()]
    yield from (f"          {line}" for line in details)


def _is_judged(error: Error) -> bool:
    return error.limit is not None or not error.passed


def _error_line(error: Error) -> str:
    return str(error) if error.passed else f"{error}  <-- over the limit"
