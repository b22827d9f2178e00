"""The base class of every model."""

import copy
from abc import ABC, abstractmethod
from typing import ClassVar

from .equations import Equations
from .variables import Defaults, Parameter, Variable


class Model(ABC):
    """Variables declared as class attributes, and the equations that join them.

    The class's name is the FMU's name, and its docstring is the FMU's documentation.
    """

    stop_time: ClassVar[float] = 100.0
    """The length of the default experiment, in seconds."""

    defaults: ClassVar[Defaults] = {}
    """Start values that replace those of inherited variables."""

    fixed_step = Parameter(0.0, "s", "Step of the native co-simulation integrator; 0 adapts it to the tolerance", min=0)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__doc__ is None and cls.__bases__ == (Model,):
            cls.__doc__ = ""  # or it would inherit the text above as its documentation

    @abstractmethod
    def equations(self, eq: Equations) -> None:
        """State the equations on `eq`, and assign every output and calculated parameter on `self`."""

    @classmethod
    def variables(cls) -> list[Variable]:
        """The declaration, with `defaults` applied. A model's own variables come before inherited ones."""
        found: dict[str, Variable] = {}
        for base in cls.__mro__:
            for name, variable in vars(base).items():
                if isinstance(variable, Variable):
                    found.setdefault(name, copy.copy(variable))
        for name in found:
            if not isinstance(getattr(cls, name), Variable):
                raise ValueError(
                    f"{cls.__name__} hides the variable {name!r} behind a plain attribute: "
                    f"to change its start value, write defaults = {{{name!r}: ...}}"
                )
        for base in reversed(cls.__mro__):
            for name, start in vars(base).get("defaults", {}).items():
                if not hasattr(found.get(name), "start"):
                    raise ValueError(f"{cls.__name__} has a default for {name!r}, which is no parameter or input of it")
                vars(found[name])["start"] = start
        return list(found.values())
