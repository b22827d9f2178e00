"""What liquid and vapour have in common."""

from functools import cached_property
from typing import TYPE_CHECKING

from ...modelling.smoothing import Expr

COLDEST = 1e-3
"""The temperature in K that stands in for any below it, since no enthalpy gives 0 K."""


class Phase:
    """Liquid or vapour at one pressure and enthalpy. Each property is built when it is first read."""

    h: Expr

    if TYPE_CHECKING:

        @property
        def T(self) -> Expr: ...
        @property
        def v(self) -> Expr: ...
        @property
        def rho(self) -> Expr: ...
        @property
        def cp(self) -> Expr: ...
        @property
        def mu(self) -> Expr: ...
        @property
        def k(self) -> Expr: ...

    @cached_property
    def prandtl(self) -> Expr:
        return self.cp * self.mu / self.k
