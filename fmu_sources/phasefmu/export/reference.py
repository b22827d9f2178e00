"""A reference result, filed as the layered standard fmi-ls-ref asks."""

import xml.etree.ElementTree as ET
from collections.abc import Mapping
from pathlib import PurePosixPath

_STANDARD = "org.fmi-standard.fmi-ls-ref"
_ROLES = {"input": "testcase", "result": "result", "parameters": "parameter"}
_MEDIA_TYPES = {".csv": "text/csv", ".toml": "application/toml"}


def reference_files(reference: Mapping[str, bytes]) -> dict[str, bytes]:
    """Archive path to content. `reference` holds 'result.csv', and may hold 'input.csv', 'parameters.*' and 'label'."""
    if "result.csv" not in reference:
        raise ValueError("a reference needs a 'result.csv'")
    files = dict(reference)
    label = files.pop("label", b"Reference result").decode()
    identity = {
        "xmlns:fmi-ls": "http://fmi-standard.org/fmi-ls-manifest",
        "fmi-ls:fmi-ls-name": _STANDARD,
        "fmi-ls:fmi-ls-version": "1.0.0-alpha.1",
        "fmi-ls:fmi-ls-description": "Layered Standard providing information on related files included in an FMU.",
    }
    manifest = ET.Element("fmiReferences", identity)
    for name in sorted(files):
        path = PurePosixPath(name)
        if path.stem not in _ROLES or path.name != name:
            raise ValueError(f"a reference's file is called {name!r}, but must be named {', '.join(_ROLES)} or label")
        media_type = _MEDIA_TYPES.get(path.suffix, "text/plain")
        ET.SubElement(manifest, "Related", type=media_type, source=name, role=_ROLES[path.stem], description=label)
    ET.indent(manifest)
    files["fmi-ls-manifest.xml"] = ET.tostring(manifest, encoding="UTF-8", xml_declaration=True) + b"\n"
    return {f"extra/{_STANDARD}/{name}": content for name, content in files.items()}
