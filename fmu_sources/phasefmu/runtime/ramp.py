"""The inputs' course over a step."""

from dataclasses import dataclass

import numpy as np

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Ramp:
    """Inputs that follow their slopes from time 0, up to the limits of their ranges. It is plain data, fit for JSON."""

    start: list[float]
    slopes: list[float]
    lowest: list[float]
    highest: list[float]

    def at(self, time: float) -> list[float]:
        lines = zip(self.start, self.slopes, self.lowest, self.highest, strict=True)
        return [min(max(u + time * slope, low), high) if slope else u for u, slope, low, high in lines]

    def after(self, time: float) -> "Ramp":
        return Ramp(self.at(time), self.slopes, self.lowest, self.highest)

    def continues(self, earlier: "Ramp", span: float) -> bool:
        """Whether the two are the same for `span`, but for the rounding in a master's slopes."""
        if not any(self.slopes):
            return self == earlier
        ours, theirs = ([ramp.start, ramp.at(span)] for ramp in (self, earlier))
        return bool(np.allclose(ours, theirs, rtol=_ROUNDING, atol=0))
