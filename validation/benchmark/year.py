"""A day of cycles and a year of weather: python -m validation.benchmark.year EARLIER_HEAT_PUMP.fmu WEATHER [PART ...]

The unit of time is that day on the earlier FMU. It is measured again beside each figure, as a machine's speed wanders.
"""

import argparse
import logging
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

import phasefmu
from examples.house import TOLERANCE
from phasefmu.files.values import Table
from phasefmu.modelling.grid import RESOLUTIONS
from phasefmu.running.archive import unpacked
from phasefmu.running.cosimulation import run
from validation.benchmark.long_runs import HOUSE
from validation.benchmark.ratios import timed

_HOUR, _DAY = 3600, 86400
_TIGHT = 1e-5
_TOTALS = ["unit_electricity", "unit_heat", "unit_starts", "unit_defrosts"]


def day_of_cycles() -> Table:
    """The compressor runs for 40 minutes of each hour. Its speed, the air and the water jump every minute."""
    starts = np.arange(0.0, _DAY, 60)

    def wave(period: float) -> np.ndarray:
        return np.sin(2 * np.pi * starts / period)

    held = {
        "compressor_speed_set": (starts % _HOUR < 2400) * (50 + 10 * wave(7000)),
        "evaporator_T_secondary_in": 278.15 - 5 * wave(_DAY),
        "condenser_T_secondary_in": 303.15 + 2 * wave(_HOUR),
    }
    return {"time": np.column_stack([starts, starts + 60]).ravel()} | {n: v.repeat(2) for n, v in held.items()}


def timed_day(fmu: Path, repeats: int = 2) -> tuple[float, float]:
    """Seconds, with the start; and the compressor's kilowatt hours, from a reading each minute."""
    inputs = day_of_cycles()
    with unpacked(fmu) as archive:
        times, outputs = np.unique(inputs["time"]), ["compressor_power"]
        seconds, result = timed(lambda: run(archive, times, inputs=inputs, outputs=outputs), repeats)
    return seconds, result["compressor_power"][1:].sum() / 60e3


class Benchmark:
    def __init__(self, earlier: Path, weather: Path, fmus: Path, days: float) -> None:
        self._earlier, self._weather, self._fmus, self._days = earlier, weather, fmus, days

    def day(self) -> Iterator[str]:
        built = {method: self._heat_pump(method, 1) for method in ("cells", "zones")}
        unit, wanted = timed_day(self._earlier)
        for method, fmu in built.items():
            seconds, energy = timed_day(fmu)
            yield (
                f"A day on {method}: {unit / seconds:.1f} times as fast as the earlier FMU ({seconds:.2f} s against "
                f"{unit:.2f} s), with {energy / wanted - 1:+.2%} electricity"
            )

    def doubling(self) -> Iterator[str]:
        built = [self._heat_pump("cells", resolution) for resolution in RESOLUTIONS]
        seconds = [timed_day(fmu)[0] for fmu in built]
        for (_, before), (resolution, after) in pairwise(zip(RESOLUTIONS, seconds, strict=True)):
            yield f"The day at resolution {resolution:g}: {after / before:.2f} times that at half of it ({after:.2f} s)"

    def year(self, tolerance: float = TOLERANCE) -> Iterator[str]:
        fmu = self._fmus / "native" / "House.fmu"
        if not fmu.exists():
            phasefmu.build(HOUSE, out=self._fmus, flavours="native", progress=False)

        def simulate() -> Table:
            stop = self._days * _DAY
            return phasefmu.simulate(
                fmu, input=self._weather, stop=stop, step=_HOUR, tolerance=tolerance, outputs=_TOTALS
            )

        before, (seconds, result), after = timed_day(self._earlier, 1), timed(simulate, 1), timed_day(self._earlier, 1)
        electricity, heat, starts, defrosts = (result[name][-1] for name in _TOTALS)
        yield (
            f"{self._days:g} days of the house at {tolerance:g}: {2 * seconds / (before[0] + after[0]):.0f} days' time "
            f"({seconds:.0f} s); {electricity / 3.6e6:.2f} kWh, COP {heat / electricity:.3f}, {starts} starts, "
            f"{defrosts} defrosts"
        )

    def tight(self) -> Iterator[str]:
        return self.year(_TIGHT)

    def _heat_pump(self, method: str, resolution: float) -> Path:
        folder = self._fmus / f"{method}_{resolution:g}"
        if not (fmu := folder / "native" / "HeatPump.fmu").exists():
            phasefmu.build(
                "HeatPump", out=folder, flavours="native", progress=False, method=method, resolution=resolution
            )
        return fmu


def main() -> None:
    parts = ("day", "doubling", "year", "tight")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path, help="the native HeatPump.fmu of an earlier release")
    parser.add_argument("weather", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)} (default: all)")
    parser.add_argument("--fmus", type=Path, default=Path("fmus"), help="those that it lacks are built")
    parser.add_argument("--days", type=float, default=365)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    logging.disable(logging.WARNING)
    benchmark = Benchmark(args.earlier, args.weather, args.fmus, args.days)
    for part in args.parts or parts:
        for line in getattr(benchmark, part)():
            print(line, flush=True)


if __name__ == "__main__":
    main()
