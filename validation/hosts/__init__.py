"""Building and running the C programs in this folder, which drive an FMU with no Python in the process."""

import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from fmpy import read_model_description

from phasefmu.export.c_sources import SELDOM_SOURCES
from phasefmu.export.compiler import FMI_HEADERS, zig_cc
from phasefmu.export.native import COMPILER_FLAGS
from phasefmu.export.platforms import host_platform

HOSTS = Path(__file__).parent


@dataclass
class Plan:
    """A co-simulation over `times`. Each input holds its value from one of them to the next."""

    times: np.ndarray
    outputs: list[str]
    inputs: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    tolerance: float = 0.0


def write_plan(plan: Plan, fmu: Path, path: Path) -> Path:
    description = read_model_description(fmu, validate=False)
    variables = {v.name: v for v in description.modelVariables}
    counts = map(len, (plan.parameters, plan.inputs, plan.outputs, plan.times))
    lines = [[description.guid, plan.tolerance, *counts]]
    lines += [[variables[n].type[0], variables[n].valueReference, value] for n, value in plan.parameters.items()]
    lines += [[variables[name].valueReference for name in names] for names in (plan.inputs, plan.outputs)]
    lines += np.column_stack([plan.times, *plan.inputs.values()]).tolist()
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
    return path


def run(*command: str | Path, **options: Any) -> str:
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert result.returncode == 0, result.stderr[-4000:]
    return result.stdout


def compile_host(source: str, output: Path, platform: str, *flags: str) -> Path:
    """Stripped, as an FMU's library is. Zig would else build a second C library, which is slow for Windows."""
    options = ["-O2", "-s", "-I", str(FMI_HEADERS), *flags]
    zig_cc([*options, str(HOSTS / source), "-o", output.name], output.parent, platform)
    return output


def compile_benchmark(unpacked_fmu: Path, *options: str) -> Path:
    """The benchmark host around the FMU's sources, compiled as its library is."""
    folder, includes = unpacked_fmu / "sources", ["-I", ".", "-I", str(FMI_HEADERS)]
    flags = [*COMPILER_FLAGS, "-DSELDOM_APART", *options, *includes]
    objects = [f"{source}.o" for source in SELDOM_SOURCES]
    for source, target in zip(SELDOM_SOURCES, objects, strict=True):
        zig_cc([*flags, "-O0", "-c", source, "-o", target], folder, host_platform())
    zig_cc([*flags, "-O2", str(HOSTS / "benchmark.c"), *objects, "-o", "benchmark"], folder, host_platform())
    return folder / "benchmark"


def benchmark(program: Path, plan_file: Path) -> tuple[np.ndarray, dict[str, float]]:
    """The outputs at the plan's times, and a dictionary of the work done and the time taken."""
    *rows, figures = run(program, plan_file).splitlines()
    return np.loadtxt(rows, ndmin=2), json.loads(figures)
