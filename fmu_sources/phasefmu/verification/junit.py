"""The checks as JUnit XML, which CI services display."""

import re
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from itertools import groupby

from .checks import Check


def junit_xml(checks: Sequence[Check]) -> bytes:
    root = ET.Element("testsuites", _totals("phasefmu verify", checks))
    for name, group in groupby(checks, lambda check: f"{check.model}.{check.flavour}"):
        members = list(group)
        suite = ET.SubElement(root, "testsuite", _totals(name, members))
        for check in members:
            test = ET.SubElement(suite, "testcase", classname=name, name=check.name, time=f"{check.seconds:.3f}")
            if not check.passed:
                problems = _legal("\n".join(check.problems))
                ET.SubElement(test, "failure", message=problems.partition("\n")[0]).text = problems
            if check.outcome:
                lines = [f"evidence: {check.outcome.case.evidence}", *map(str, check.outcome.errors)]
                ET.SubElement(test, "system-out").text = "\n".join(lines)
    ET.indent(root)
    return ET.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _totals(name: str, checks: Sequence[Check]) -> dict[str, str]:
    failures, seconds = sum(not check.passed for check in checks), sum(check.seconds for check in checks)
    return {"name": name, "tests": str(len(checks)), "failures": str(failures), "errors": "0", "time": f"{seconds:.3f}"}


def _legal(text: str) -> str:
    """XML has no way to write most control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
