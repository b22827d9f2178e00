"""The fluids that a String parameter can name. CoolProp is imported only when the cache has no answer."""

import difflib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from ...modelling.smoothing import Expr, clip
from ...modelling.variables import lookup_key
from . import secondary, working
from .cache import cached

T = TypeVar("T")

SIGNIFICANT_DIGITS = 10
"""Rounding hides the last bits, which may differ between linear algebra libraries."""
_SAFELY_LIQUID = 5
"""Kelvin from boiling and from freezing."""


class FittedCatalogue(ABC):
    kind: str
    size: int
    built_in: Sequence[str]

    def __init__(self) -> None:
        self._vectors: dict[str, Sequence[float]] = {}

    def spellings(self, name: str) -> Sequence[str]:
        key = lookup_key(name)
        if key in self._entries:
            return self._entries[key]
        near = dict.fromkeys(self._entries[match][0] for match in difflib.get_close_matches(key, self._entries, 5))
        hint = f"did you mean {' or '.join(near)}?" if near else f"built in are {', '.join(self.built_in)}"
        raise ValueError(f"CoolProp has no {self.kind} {name!r}: {hint}")

    def coefficients(self, name: str) -> Sequence[float]:
        name = self.spellings(name)[0]
        if name not in self._vectors:
            self._vectors[name] = tuple(self._cached(name, lambda: self._rounded_fit(name)))
        return self._vectors[name]

    @cached_property
    def _entries(self) -> dict[str, Sequence[str]]:
        """The spellings of each fluid, under the key of each. A fluid's own name wins over another's alias."""
        fluids = self._cached("*", self._list_spellings)
        owners = {lookup_key(alias): names[0] for names in fluids for alias in names[1:]}
        owners |= {lookup_key(names[0]): names[0] for names in fluids}
        entries: dict[str, Sequence[str]] = {}
        for names in fluids:
            distinct: dict[str, str] = {}
            for name in names:
                if owners[lookup_key(name)] == names[0]:
                    distinct.setdefault(lookup_key(name), name)
            entries |= dict.fromkeys(distinct, tuple(distinct.values()))
        return entries

    def _cached(self, key: str, compute: Callable[[], T]) -> T:
        try:
            return cached(f"{self.kind} {key}", compute)
        except ImportError as error:
            raise ValueError(f"looking up a {self.kind} needs CoolProp, which cannot be imported: {error}") from error

    def _rounded_fit(self, name: str) -> list[float]:
        try:
            vector = self._fit(name)
        except ValueError as error:
            raise ValueError(f"the {self.kind} {name!r} cannot be fitted: {error}") from error
        return [float(f"{value:.{SIGNIFICANT_DIGITS}g}") for value in vector]

    @abstractmethod
    def _list_spellings(self) -> list[list[str]]: ...

    @abstractmethod
    def _fit(self, name: str) -> list[float]: ...


class WorkingFluids(FittedCatalogue):
    kind = "working fluid"
    size = working.LAYOUT.size
    built_in = (
        *("Water", "R134a", "R22", "R407C", "R410A", "R404A", "R32", "R1234yf", "R1234ze(E)", "R245fa"),
        *("R1233zd(E)", "n-Propane", "IsoButane", "Ammonia", "CarbonDioxide"),
    )

    def symbolic(self, coefficients: Expr) -> working.Fluid:
        return working.Fluid(coefficients)

    def liquid_near(self, coefficients: Expr, p: Expr, T: Expr) -> tuple[Expr, Expr]:
        """The temperature and enthalpy of a state near `T` that any other model of the fluid also takes for liquid."""
        fluid = self.symbolic(coefficients)
        T = clip(T, fluid.T_min + _SAFELY_LIQUID, fluid.at(p).bubble.T - _SAFELY_LIQUID)
        return T, fluid.at(p).liquid_enthalpy(T)

    def _list_spellings(self) -> list[list[str]]:
        from CoolProp.CoolProp import FluidsList, get_aliases

        return [[name, *filter(None, get_aliases(name))] for name in sorted(FluidsList())]

    def _fit(self, name: str) -> list[float]:
        from .working_check import checked_fit

        return checked_fit(name)


class SecondaryFluids(FittedCatalogue):
    kind = "secondary fluid"
    size = secondary.LAYOUT.size
    built_in = ("Water", "APG", "AEG", "MPG", "MEG")

    def symbolic(self, coefficients: Expr) -> secondary.SecondaryFluid:
        return secondary.SecondaryFluid(coefficients)

    def _list_spellings(self) -> list[list[str]]:
        from .secondary_fit import list_spellings

        return list_spellings()

    def _fit(self, name: str) -> list[float]:
        from .secondary_fit import fit_secondary_fluid

        return fit_secondary_fluid(name)


WORKING_FLUIDS = WorkingFluids()
SECONDARY_FLUIDS = SecondaryFluids()
