"""A chiller closed from four FMUs, through a load step, a stop and a restart.

The compressor and the expansion valve are models of one's own, in chiller_parts/, and are built on the way.
This shows how to couple FMUs. For a chiller itself, the built-in circuit Chiller is one FMU, and far quicker.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np

import phasefmu
from phasefmu import Instance

PARTS = Path(__file__).parent / "chiller_parts"
STEP, LOAD_STEP, STOP, RESTART, END = 0.25, 200, 450, 650, 1000
TOLERANCE = 1e-7
"""Of the exchangers' solver. It sets how well the charge holds."""


class Operation(NamedTuple):
    speed: float
    T_brine: float
    T_water: float


def load_step_and_stop(time: float) -> Operation:
    return Operation(0 if STOP <= time < RESTART else 48, 283.15 if time < LOAD_STEP else 287.15, 309.15)


def run(
    fmus: Path,
    compressor_fmu: Path,
    valve_fmu: Path,
    operation: Callable[[float], Operation] = load_step_and_stop,
    end: float = END,
) -> dict[str, Any]:
    # The machines set the flows, and the exchangers answer with their pressures. Each starts steady on its own.
    closed: dict[str, float | str] = {"fluid": "R134a", "use_T_in": 0, "use_m_flow_out": 1}
    high_side = closed | {"p_start": 1.3e6}
    low_side = closed | {"p_start": 2.9e5, "h_in": 2.61e5, "T_secondary_in": 283.15}
    rows = []
    with (
        Instance(fmus / "native" / "PlateCondenser.fmu", high_side, tolerance=TOLERANCE) as condenser,
        Instance(fmus / "native" / "ShellTubeEvaporator.fmu", low_side, tolerance=TOLERANCE) as evaporator,
        Instance(compressor_fmu) as compressor,
        Instance(valve_fmu) as valve,
    ):
        for time in STEP * np.arange(round(end / STEP)):
            speed, T_brine, T_water = operation(time)
            p_low, h_low, superheat = evaporator.get(["p", "h_out", "superheat"])
            p_high, h_high = condenser.get(["p", "h_out"])
            compressor.set({"speed_set": speed, "p_suction": p_low, "h_suction": h_low})
            compressor.set({"p_discharge": condenser["p_in"]})
            valve.set({"on": float(speed > 0), "superheat": superheat})
            valve.set({"p_in": p_high, "h_in": h_high, "p_out": evaporator["p_in"]})
            m_up, m_down = compressor["m_flow"], valve["m_flow"]
            # Both exchangers hold the same two flows over a step, so the coupling loses no refrigerant.
            condenser.set({"m_flow_in": m_up, "h_in": compressor["h_discharge"], "m_flow_out_set": m_down})
            evaporator.set({"m_flow_in": m_down, "h_in": h_high, "m_flow_out_set": m_up})
            evaporator.set({"T_secondary_in": T_brine})
            condenser.set({"T_secondary_in": T_water})
            for part in (condenser, evaporator, compressor, valve):
                part.step(STEP)
            rows.append(
                {
                    "time": time + STEP,
                    "p_condenser": condenser["p"],
                    "p_evaporator": evaporator["p"],
                    "m_flow_compressor": m_up,
                    "m_flow_valve": m_down,
                    "superheat": evaporator["superheat"],
                    "subcooling": condenser["subcooling"],
                    "cooling": evaporator["Q_flow_secondary"],
                    "power": compressor["power"],
                    "rejected": -condenser["Q_flow_secondary"],
                    "charge_condenser": condenser["charge"],
                    "charge_evaporator": evaporator["charge"],
                }
            )
    result = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return result | {"charge": result["charge_condenser"] + result["charge_evaporator"]}


def plot(result: dict[str, Any], path: Path) -> None:
    panels = {
        "pressure [bar]": (1e-5, ["p_condenser", "p_evaporator"]),
        "flow [g/s]": (1e3, ["m_flow_compressor", "m_flow_valve"]),
        "[K]": (1, ["superheat", "subcooling"]),
        "[kW]": (1e-3, ["rejected", "cooling", "power"]),
        "charge [kg]": (1, ["charge", "charge_condenser", "charge_evaporator"]),
    }
    figure, all_axes = plt.subplots(len(panels), sharex=True, figsize=(10, 10), layout="constrained")
    for axes, (label, (factor, names)) in zip(all_axes, panels.items(), strict=True):
        for name in names:
            axes.plot(result["time"], factor * result[name], label=name)
        axes.axvline(LOAD_STEP, color="grey", linestyle=":")
        axes.axvspan(STOP, RESTART, color="0.93")
        axes.set_ylabel(label)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    all_axes[0].set_title("R134a chiller: the brine comes 4 K warmer (dotted), then a stop (grey) and a restart")
    all_axes[-1].set_xlabel("time [s]")
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fmus", nargs="?", type=Path, default="fmus", help="where `phasefmu build` wrote the FMUs")
    parser.add_argument("--plot", type=Path, default="chiller.png")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts = phasefmu.build(PARTS / "compressor.py", PARTS / "expansion_valve.py", out=folder, flavours=["native"])
        result = run(args.fmus, parts[0], parts[1])
    plot(result, args.plot)
    print(f"The total charge held to {np.ptp(result['charge']) / result['charge'][0]:.1e}. See {args.plot}.")
