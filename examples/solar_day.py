"""A day of steam from a solar trough, with clouds, in nothing but FMPy: phasefmu need not be installed."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from fmpy import simulate_fmu

HOUR = 3600.0
CLOUDS = [(10.5, 0.1, 0.5), (12.5, 0.25, 0.85), (13.4, 0.08, 0.4), (14.5, 0.15, 0.6)]
"""For each: the hour, its half width in hours, and the share of the light that it takes."""


def run(fmus: Path) -> np.ndarray:
    hours = np.linspace(6, 20, 14 * 120 + 1)
    sun = 1.55e6 * np.sin(np.pi * np.clip((hours - 7) / 11, 0, 1))
    for hour, width, depth in CLOUDS:
        sun *= 1 - depth * np.exp(-(((hours - hour) / width) ** 4))
    # FMPy warns of each input that is left out, so the unused h_in and m_flow_out_set are given too.
    held = {"m_flow_in": 0.5, "T_in": 350, "p_sink": 5.9e6, "T_ambient": 290, "h_in": 0, "m_flow_out_set": 0}
    rows = [(hour * HOUR, heat, *held.values()) for hour, heat in zip(hours, sun, strict=True)]
    return simulate_fmu(
        str(fmus / "native" / "TubeEvaporator.fmu"),
        start_time=hours[0] * HOUR,
        stop_time=hours[-1] * HOUR,
        output_interval=30,
        start_values={"fluid": "Water", "length": 500},
        input=np.array(rows, [(name, float) for name in ("time", "Q_flow_absorbed", *held)]),
        output=["Q_flow_absorbed", "Q_flow", "T_out", "p", "fraction_liquid", "fraction_two_phase", "fraction_vapour"],
    )


def plot(result: np.ndarray, path: Path) -> None:
    hours = result["time"] / HOUR
    figure, (heat, temperature, pressure, zones) = plt.subplots(4, sharex=True, figsize=(10, 8), layout="constrained")
    heat.plot(hours, result["Q_flow_absorbed"] / 1e6, label="absorbed")
    heat.plot(hours, result["Q_flow"] / 1e6, label="into the water")
    heat.set(title="A 500 m solar steam tube under passing clouds", ylabel="heat [MW]")
    heat.legend()
    temperature.plot(hours, result["T_out"] - 273.15)
    temperature.set(ylabel="outlet [°C]")
    pressure.plot(hours, result["p"] / 1e5)
    pressure.set(ylabel="pressure [bar]")
    phases = ["liquid", "two_phase", "vapour"]
    lengths = [500 * result[f"fraction_{phase}"] for phase in phases]
    zones.stackplot(hours, lengths, labels=phases, colors=["#5b9bd5", "#b4a7d6", "#f4b183"])
    zones.set(xlabel="hour of the day", ylabel="from the inlet [m]", xlim=hours[[0, -1]], ylim=(0, 500))
    zones.legend(loc="lower left")
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fmus", nargs="?", type=Path, default="fmus", help="where `phasefmu build` wrote the FMUs")
    parser.add_argument("--plot", type=Path, default="solar_day.png")
    args = parser.parse_args()
    result = run(args.fmus)
    plot(result, args.plot)
    print(f"The steam reached {result['T_out'].max() - 273.15:.0f} degC. See {args.plot}.")
