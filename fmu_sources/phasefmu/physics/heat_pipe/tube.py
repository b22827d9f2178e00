"""The geometry of a round tube."""

from dataclasses import dataclass
from math import pi

from ...modelling.smoothing import Expr


@dataclass(frozen=True)
class Tube:
    """`rise` is the height of its upper end above its lower one; the slope between them is even."""

    d_inner: Expr
    d_outer: Expr
    length: Expr
    rise: Expr

    @property
    def cross_section(self) -> Expr:
        return pi / 4 * self.d_inner**2

    @property
    def volume(self) -> Expr:
        return self.cross_section * self.length

    @property
    def area_inner(self) -> Expr:
        return pi * self.d_inner * self.length

    @property
    def area_outer(self) -> Expr:
        return pi * self.d_outer * self.length

    @property
    def wall_volume(self) -> Expr:
        return pi / 4 * (self.d_outer**2 - self.d_inner**2) * self.length
