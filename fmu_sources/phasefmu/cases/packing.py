"""A case as the files of the reference result that an FMU carries."""

import json
from collections.abc import Sequence

from .case import Case, cases_of

MAIN_CASES = {
    "TubeEvaporator": "clear_day",
    "PlateCondenser": "pulses",
    "ShellTubeEvaporator": "compressor_speed",
    "ControllableHeatPipe": "valve_modes",
}


def packed_reference(model: str) -> dict[str, bytes]:
    """Of the model's main case, or else of its first. Empty if it has none."""
    cases = cases_of(model)
    return _files(next((case for case in cases if case.name == MAIN_CASES.get(model)), cases[0])) if cases else {}


def _files(case: Case) -> dict[str, bytes]:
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
