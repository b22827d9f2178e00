"""Scenarios for the air coil, the plate evaporator and the coaxial exchanger."""

import math
from typing import Any

from phasefmu.physics.fluids import Isobar
from validation.campaign.scenarios import Dice, Scenario, _common, _inlet_enthalpy, _isobar, _secondary


def _history(dice: Dice, isobar: Isobar, m_flow: float, secondary: float, **more: tuple[float, float]) -> Any:
    """As an evaporator for the most part, and now and then with the heat reversed."""

    def draw() -> dict[str, float]:
        return {
            "m_flow_in": dice.flow(m_flow, spread=3),
            "h_in": _inlet_enthalpy(dice, isobar, 0.2),
            "p_sink": isobar.p * dice.one_of(1, 1, dice.between(0.85, 1.15)),
            "m_flow_secondary": dice.one_of(secondary, dice.flow(secondary)),
            "T_secondary_in": float(isobar.dew.T) + dice.one_of(12, dice.between(4, 20), dice.between(-4, 2)),
        } | {name: dice.between(*span) for name, span in more.items()}

    return dice.history(
        100, draw, {"m_flow_in": 1e-3 * m_flow, "m_flow_secondary": 1e-3 * m_flow, "T_secondary_in": 0.1}
    )


def _tube_flow(dice: Dice, isobar: Isobar, d: float, length: float) -> float:
    """For one tube, in which the vapour stays well below the speed of sound."""
    choking = math.sqrt(isobar.p * float(isobar.dew.rho) * d / length)
    return min(dice.scale(50, 400), dice.between(0.5, 2) * choking) * math.pi / 4 * d**2


def plate_evaporator(dice: Dice) -> Scenario:
    name, isobar = _isobar(dice, 250, 330)
    plates, length, width = int(dice.scale(6, 100)), dice.scale(0.2, 1), dice.scale(0.07, 0.3)
    heat = (plates - 2) * length * width * dice.scale(3e3, 1.2e4)
    m_flow = heat / 0.8 / float(isobar.latent_heat)
    parameters = _common(dice, name, isobar, m_flow, 1, dice.scale(5e-4, 0.03))
    parameters |= _secondary(dice, float(isobar.bubble.T) - 6)
    parameters |= {"n_plates": plates, "plate_length": length, "plate_width": width}
    parameters |= {"plate_gap": dice.between(0.001, 0.003), "chevron_angle": math.radians(dice.between(25, 70))}
    return Scenario("PlateEvaporator", parameters, _history(dice, isobar, m_flow, heat / 4e3 / dice.between(3, 8)))


def coaxial_exchanger(dice: Dice) -> Scenario:
    name, isobar = _isobar(dice, 250, 330)
    d = dice.scale(0.006, 0.025)
    length = d * dice.scale(200, 1500)
    m_flow = _tube_flow(dice, isobar, d, length)
    parameters = _common(dice, name, isobar, m_flow, 1, dice.scale(5e-4, 0.03))
    parameters |= _secondary(dice, float(isobar.bubble.T) - 6)
    parameters |= {"length": length, "d_inner": d, "d_outer": 1.15 * d, "d_shell": d * dice.between(1.5, 2.2)}
    liquid = m_flow * float(isobar.latent_heat) / 4e3 / dice.between(3, 8)
    return Scenario("CoaxialExchanger", parameters, _history(dice, isobar, m_flow, liquid))


def air_coil(dice: Dice) -> Scenario:
    name, isobar = _isobar(dice, 240, 325)
    rows, circuits, length = dice.one_of(1, 2, 3, 4, 6), dice.one_of(1, 2, 4, 8), dice.scale(0.4, 2)
    tubes = circuits * dice.one_of(2, 4, 8)
    m_flow = circuits * _tube_flow(dice, isobar, 0.0088, rows * tubes * length / circuits)
    parameters = _common(dice, name, isobar, m_flow, 1, dice.scale(5e-4, 0.03))
    parameters |= {"n_rows": rows, "n_tubes": tubes, "n_circuits": circuits, "tube_length": length}
    parameters["fin_pitch"] = dice.between(0.0015, 0.005)
    air = 1.2 * tubes * 0.024 * length * dice.between(1, 3)
    return Scenario("AirCoil", parameters, _history(dice, isobar, m_flow, air, humidity_in=(0, 1)))
