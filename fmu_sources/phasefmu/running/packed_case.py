"""A case as the files of the reference result that an FMU carries."""

import io
from collections.abc import Sequence

import tomli_w

from ..files.cases import Case, main_case
from ..files.results import print_table


def packed_reference(model: str) -> dict[str, bytes]:
    """Of the model's main case. Empty if it has none."""
    case = main_case(model)
    if case is None:
        return {}
    outputs = [name for name in case.reference if name not in ("time", *case.inputs)]
    files = {
        "label": f"{case.name} ({case.evidence} evidence): {case.description}",
        "result.csv": _csv(case, outputs),
        "input.csv": _csv(case, case.inputs) if case.inputs else "",
        "parameters.toml": tomli_w.dumps(case.parameters),
    }
    return {name: text.encode() for name, text in files.items() if text}


def _csv(case: Case, names: Sequence[str]) -> str:
    text = io.StringIO()
    print_table(text, {name: case.reference[name] for name in ("time", *names)})
    return text.getvalue()
