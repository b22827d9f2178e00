"""Values in a plant's units, whose SI value depends on more than the unit. Each holds a number or a column."""

from dataclasses import dataclass, replace
from typing import Any, Self


@dataclass(frozen=True)
class PlantQuantity:
    amount: Any

    def at(self, row: int) -> Self:
        return replace(self, amount=float(self.amount[row]))


class GaugePressure(PlantQuantity):
    """In Pa above the atmosphere."""


class VolumeFlow(PlantQuantity):
    """In m3/s."""


@dataclass(frozen=True)
class SaturationTemperature(PlantQuantity):
    """In K, standing for the pressure at which the working fluid has it."""

    line: str
    """dew or bubble; or saturated, which does for a fluid without glide."""
