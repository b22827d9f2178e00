"""A refrigerator compartment, cooled from a cold store through the heat pipe, whose valve a thermostat switches."""

import argparse
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from phasefmu import Instance

CELSIUS = 273.15
STEP, END = 2.0, 3 * 3600
T_ROOM, T_STORE, T_OPEN, T_SHUT = CELSIUS + 25, CELSIUS - 20, CELSIUS + 5, CELSIUS + 3
CAPACITY = 30e3
"""Of the compartment and its food, in J/K."""
CONDUCTANCE, CONDUCTANCE_DOOR = 2.0, 6.0
"""To the room, in W/K: through the walls, and more while the door is ajar."""
DOOR_AJAR = (6000, 7200)


def run(fmus: Path) -> dict[str, Any]:
    T, opening, rows = CELSIUS + 10, 1, []
    # A brine carries the compartment's heat to the evaporator, where water could freeze.
    start: dict[str, float | str] = {"hot_fluid": "MPG", "hot_concentration": 0.4, "T_hot_in": T, "T_cold_in": T_STORE}
    with Instance(fmus / "native" / "ControllableHeatPipe.fmu", start) as pipe:
        for time in np.arange(0, END, STEP):
            opening = 1 if T > T_OPEN else 0 if T < T_SHUT else opening
            pipe.set({"T_hot_in": T, "valve_vapour": opening})
            pipe.step(STEP)
            gain = (CONDUCTANCE + CONDUCTANCE_DOOR * (DOOR_AJAR[0] <= time < DOOR_AJAR[1])) * (T_ROOM - T)
            T += STEP * (gain - pipe["Q_flow"]) / CAPACITY
            rows.append((time + STEP, T, opening, gain, pipe["Q_flow"]))
    return dict(zip(["time", "T", "opening", "gain", "Q_flow"], np.array(rows).T, strict=True))


def plot(result: dict[str, Any], path: Path) -> None:
    minutes = result["time"] / 60
    figure, (temperature, heat) = plt.subplots(2, sharex=True, figsize=(10, 6), layout="constrained")
    temperature.plot(minutes, result["T"] - CELSIUS)
    temperature.axhspan(T_SHUT - CELSIUS, T_OPEN - CELSIUS, color="0.93", label="the thermostat's band")
    temperature.set(title="A compartment switched by the heat pipe's vapour valve", ylabel="compartment [°C]")
    temperature.legend()
    heat.plot(minutes, result["Q_flow"], label="taken by the heat pipe")
    heat.plot(minutes, result["gain"], label="from the room; the door is ajar for 20 minutes")
    heat.set(xlabel="time [min]", ylabel="heat [W]")
    heat.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, frameon=False)
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fmus", nargs="?", type=Path, default="fmus", help="where `phasefmu build` wrote the FMUs")
    parser.add_argument("--plot", type=Path, default="refrigerator.png")
    args = parser.parse_args()
    result = run(args.fmus)
    plot(result, args.plot)
    print(f"The valve was open for {result['opening'].mean():.0%} of the time. See {args.plot}.")
