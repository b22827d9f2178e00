"""A case as the files of the reference result that an FMU carries."""

import json
from collections.abc import Sequence

from .case import Case


def packed_reference(case: Case) -> dict[str, bytes]:
    outputs = [name for name in case.reference if name not in ("time", *case.inputs)]
    files = {
        "label": f"{case.name} ({case.evidence} evidence): {case.description}",
        "result.csv": _csv(case, outputs),
        "input.csv": _csv(case, case.inputs) if case.inputs else "",
        "parameters.toml": "".join(f"{name} = {json.dumps(value)}\n" for name, value in case.parameters.items()),
    }
    return {name: text.encode() for name, text in files.items() if text}


def _csv(case: Case, names: Sequence[str]) -> str:
    header = ["time", *names]
    rows = zip(*(case.reference[name].tolist() for name in header), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in (header, *rows))
