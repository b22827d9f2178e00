"""The built-in circuits against TESPy, across their envelopes: python -m validation.circuits.steady [FMUS]"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from phasefmu import Instance
from validation.circuits.in_tespy import ALPHAS, SUBCOOLING, Machine, Point, Side, steady_cycle

_PLATE = 0.5 * 0.11 * 1.2
_TUBES, _COIL = np.pi * 76 * 0.92, 3 * 36 * 0.9
_FINS = 2 * (0.024 * 0.0208 - np.pi / 4 * 0.00952**2) * _COIL / 0.002 + np.pi * 0.00952 * _COIL * 0.94
MACHINES = {
    "Chiller": Machine(
        *("R134a", 8.5e-5, 6),
        condenser=Side(14 * _PLATE, 14 * _PLATE, 6000, "Water", 0.28),
        evaporator=Side(1.5 * 0.00822 * _TUBES, 0.00952 * _TUBES, 800, "INCOMP::APG[0.3]|volume", 0.46),
    ),
    "HeatPump": Machine(
        *("n-Propane", 4.8e-5, 5),
        condenser=Side(22 * _PLATE, 22 * _PLATE, 6000, "Water", 0.38),
        evaporator=Side(np.pi * 0.0088 * _COIL, _FINS, 30, "Air", 1.4),
    ),
}
_ENVELOPES = {
    "Chiller": [(48, 10, 36), (20, 0, 25), (58, 0, 25), (20, 0, 50), (58, 0, 50), (20, 20, 35), (58, 20, 35)],
    "HeatPump": [(50, 7, 30), (15, -20, 25), (60, -20, 25), (30, -20, 65), (60, -20, 65), (15, 20, 35), (60, 20, 35)],
}
_ENVELOPES["Chiller"] += [(20, 20, 50), (58, 20, 50)]
_ENVELOPES["HeatPump"] += [(15, 35, 65), (60, 35, 65)]
POINTS = {name: [Point(n, T + 273.15, T_sink + 273.15) for n, T, T_sink in rows] for name, rows in _ENVELOPES.items()}


def settings(model: str, point: Point) -> dict[str, float]:
    """What makes an FMU the machine that TESPy is given."""
    values = {"subcooling_start": SUBCOOLING, "compressor_speed_set": point.speed, "valve_A_open": 6e-6}
    values |= {"evaporator_T_secondary_in": point.T_source, "condenser_T_secondary_in": point.T_sink}
    for part in ("condenser", "evaporator"):
        values |= {f"{part}_alpha_{phase}": alpha for phase, alpha in ALPHAS.items()} | {f"{part}_dp_factor": 0}
        values[f"{part}_alpha_secondary"] = getattr(MACHINES[model], part).alpha_secondary
    if model == "HeatPump":
        values |= {"evaporator_k_fin": 1e9, "evaporator_humidity_in": 0, "evaporator_A_outlet": 2e-3}
    return values


def errors(model: str, fmu: Any, point: Point) -> dict[str, float]:
    """Of heat and power, relative; of saturation temperatures, in K; of the first law, over the heat given."""
    expected = steady_cycle(MACHINES[model], point)
    with Instance(fmu, settings(model, point)) as circuit:
        found = dict(zip(expected, circuit.get(list(expected)), strict=True))
    flows = [name for name in found if "_T_" not in name]
    return {
        "heat and power": max(abs(found[name] / expected[name] - 1) for name in flows),
        "saturation": max(abs(found[name] - expected[name]) for name in found if name not in flows),
        "first law": abs(sum(found[name] for name in flows) / found["condenser_Q_flow_secondary"]),
    }


def main() -> None:
    fmus = Path(sys.argv[1] if len(sys.argv) > 1 else "fmus")
    for model, points in POINTS.items():
        for point in points:
            found = errors(model, fmus / "native" / f"{model}.fmu", point)
            print(model, point, *(f"{name} {error:.2g}" for name, error in found.items()), sep="; ", flush=True)


if __name__ == "__main__":
    main()
