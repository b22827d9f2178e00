"""Dynamic models of two-phase heat exchangers, exported as FMUs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis import fit, linearize, simulate, steady, sweep
    from .modelling.equations import Equations
    from .modelling.model import Model
    from .modelling.variables import Calculated, Choice, Input, IntegerOutput, Output, Parameter, Switch
    from .physics.fluids import SECONDARY_FLUIDS, WORKING_FLUIDS
    from .running.building import build
    from .running.describing import describe
    from .running.instance import Instance, SimulationError
    from .verification.verifying import verify

__all__ = [
    "SECONDARY_FLUIDS",
    "WORKING_FLUIDS",
    "Calculated",
    "Choice",
    "Equations",
    "Input",
    "Instance",
    "IntegerOutput",
    "Model",
    "Output",
    "Parameter",
    "SimulationError",
    "Switch",
    "build",
    "describe",
    "fit",
    "linearize",
    "simulate",
    "steady",
    "sweep",
    "verify",
]

# Imported on first use: `--help` must be quick, and the copy inside a Python FMU has only what a model is written with.
_HOMES = {
    ".analysis": ("fit", "linearize", "simulate", "steady", "sweep"),
    ".running.building": ("build",),
    ".verification.verifying": ("verify",),
    ".physics.fluids": ("SECONDARY_FLUIDS", "WORKING_FLUIDS"),
    ".modelling.equations": ("Equations",),
    ".modelling.model": ("Model",),
    ".modelling.variables": ("Calculated", "Choice", "Input", "IntegerOutput", "Output", "Parameter", "Switch"),
    ".running.describing": ("describe",),
    ".running.instance": ("Instance", "SimulationError"),
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
