"""Measured values beside the model's, as table rows and parity plots."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure


@dataclass(frozen=True)
class Comparison:
    """One quantity, for one group of points. With `is_relative`, errors are in % of the measured value."""

    quantity: str
    group: str
    is_calibrated: bool
    is_relative: bool
    measured: Sequence[float]
    model: Sequence[float]

    @property
    def errors(self) -> np.ndarray:
        return np.subtract(self.model, self.measured) / (np.array(self.measured) / 100 if self.is_relative else 1)

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    def __str__(self) -> str:
        kind, unit = "calibrated" if self.is_calibrated else "predicted", " %" * self.is_relative
        figures = f"RMS {self.rms:.2f}{unit}, mean {self.errors.mean():+.2f}{unit}, of {len(self.errors)}"
        return f"{self.quantity}; {self.group}; {kind}: {figures}"


def plot_parity(comparisons: Sequence[Comparison], path: Path) -> None:
    quantities = list(dict.fromkeys(each.quantity for each in comparisons))
    rows = ceil(len(quantities) / 4)
    figure = Figure(figsize=(13, 3.2 * rows + 0.4), layout="constrained")
    figure.suptitle("The model against measurements. Hollow points were calibrated on, and filled ones are predicted")
    for place, quantity in enumerate(quantities, start=1):
        axes, shown = figure.add_subplot(rows, 4, place), [each for each in comparisons if each.quantity == quantity]
        for i, each in enumerate(shown):
            fill = "none" if each.is_calibrated else f"C{i}"
            axes.plot(
                each.measured, each.model, "o", color=f"C{i}", markerfacecolor=fill, markersize=4, label=each.group
            )
        axes.axline((shown[0].measured[0],) * 2, slope=1, color="black", linewidth=0.7)
        axes.set(xlabel="measured", ylabel="model")
        axes.set_title(quantity, fontsize="medium")
        axes.grid(alpha=0.3)
        axes.legend(fontsize="x-small")
    figure.savefig(path, dpi=75)
