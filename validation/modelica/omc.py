"""OpenModelica's compiler, and the programs that it makes.

Models are loaded beside a stand-in for the standard library, unless MODELICA_LIBRARY names a folder with the real one.
"""

import csv
import os
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phasefmu.export.modelica_text import quoted
from phasefmu.files.values import Table

_TIMEOUT = 600


class OpenModelicaError(RuntimeError):
    """With the tool's log."""


def run_script(script: str, folder: Path) -> str:
    """What omc prints for a script, once the standard library is loaded."""
    library = os.environ.get("MODELICA_LIBRARY") or Path(__file__).with_name("stand_in")
    folder.mkdir(parents=True, exist_ok=True)
    opening = f"setModelicaPath({quoted(str(library))});\nloadModel(Modelica);\n"
    (folder / "script.mos").write_text(f"{opening}{script}\ngetErrorString();\n", encoding="utf-8")
    return _run(["omc", "script.mos"], folder)


def loading(package: Path) -> str:
    return f"loadFile({quoted(str(package))});"


def importing(fmu: Path) -> str:
    """Lines that load the block <Model>_me_FMU. Two FMUs that were unpacked in one folder would be mixed up."""
    option = 'setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms");'
    return f'{option}\nmkdir("{fmu.stem}");\ncd("{fmu.stem}");\nloadFile(importFMU({quoted(str(fmu))}));\ncd("..");'


def read_result(path: Path) -> Table:
    with path.open(encoding="utf-8") as file:
        names = next(csv.reader(file, skipinitialspace=True))
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))


@dataclass(frozen=True)
class Program:
    path: Path

    @classmethod
    def compiled(cls, name: str, source: str, setup: str, folder: Path, kept: str = ".*") -> "Program":
        """`source` defines the model `name`, if `setup` does not. `kept` is a pattern for the result's variables."""
        options = f'outputFormat="csv", variableFilter={quoted(kept)}'
        definition = f"loadString({quoted(source)});" if source else ""
        log = run_script(f"{setup}\n{definition}\nbuildModel({name}, {options});", folder)
        if not (folder / name).is_file():
            raise OpenModelicaError(log)
        return cls(folder / name)

    def run(self, stop: float, step: float, values: Mapping[str, object] | None = None, *flags: str) -> Table:
        """Under DASSL, at the tolerance 1e-6."""
        options = [f"-stopTime={stop}", f"-stepSize={step}", "-r=result.csv", *flags]
        if values:
            options.append("-override=" + ",".join(f"{name}={value}" for name, value in values.items()))
        log = _run([str(self.path), "-s=dassl", *options], self.path.parent)
        self.path.with_name("log.txt").write_text(log, encoding="utf-8")
        return read_result(self.path.with_name("result.csv"))

    @property
    def log(self) -> str:
        """Of the last run that succeeded."""
        return self.path.with_name("log.txt").read_text(encoding="utf-8")

    @property
    def nonlinear_systems(self) -> int:
        """How many the compiler has made, for the start and for the run."""
        source = self.path.with_name(f"{self.path.name}.c").read_text(encoding="utf-8")
        return int(source.partition("modelData->nNonLinearSystems =")[2].partition(";")[0])


def _run(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=_TIMEOUT)
    if done.returncode:
        raise OpenModelicaError((done.stdout + done.stderr)[-6000:])
    return done.stdout + done.stderr
