"""The README's picture of examples/house.py: python -m validation.circuits.house_picture WEATHER [--days 3]"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from phasefmu import simulate
from phasefmu.files.reading import Reading
from phasefmu.running.setup import Setup

ROOT = Path(__file__).parents[2]
_CELSIUS, _DAY = 273.15, 86400
_MEAN_OVER = 3
"""Rows of a minute. Stored heat makes the heat flow leap for seconds at each switching."""
_OUTPUTS = ["building_T_room", "building_T_tank", "unit_heat", "unit_electricity", "unit_frost_mass"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather")
    parser.add_argument("--days", type=float, default=3)
    parser.add_argument("--model", default=ROOT / "examples" / "house.py", help="or an FMU of it")
    parser.add_argument("--plot", default=ROOT / "docs" / "images" / "house.png")
    args = parser.parse_args()
    weather = Setup.of(args.model, None).read(args.weather, Reading())
    run = simulate(args.model, input=weather, stop=args.days * _DAY, step=60, outputs=_OUTPUTS)

    picture, days = Figure((10, 4.6), dpi=110, layout="constrained"), run["time"] / _DAY
    temperatures, flows, frost = picture.subplots(3, sharex=True)
    temperatures.plot(days, run["building_T_tank"] - _CELSIUS, "C3", label="hot-water tank")
    temperatures.plot(days, run["building_T_room"] - _CELSIUS, "C2", label="room")
    air = np.interp(run["time"], weather["time"], weather["T_air"])
    temperatures.plot(days, air - _CELSIUS, "C0", label="outdoor air")
    for name, label, colour in (("unit_heat", "heat to the water", "C1"), ("unit_electricity", "electricity", "0.2")):
        mean = np.diff(run[name][::_MEAN_OVER]) / np.diff(run["time"][::_MEAN_OVER])
        flows.stairs(mean / 1e3, days[::_MEAN_OVER], baseline=None, color=colour, label=label)
    frost.fill_between(days, run["unit_frost_mass"], color="#7fb8e0", linewidth=0, label="frost on the coil")
    frost.set(xlabel="Days", xlim=(0, args.days), ylim=(0, None))
    for panel, unit in ((temperatures, "°C"), (flows, "kW"), (frost, "kg")):
        panel.set_ylabel(unit)
        panel.grid(alpha=0.3)
        panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    picture.savefig(args.plot)


if __name__ == "__main__":
    main()
