"""The air coil against exact relations, CoolProp's humid air and the resolved solver."""

import logging

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

from phasefmu import SimulationError
from validation.resolved import steady_state

CONDENSING = {"T_secondary_in": 305, "use_m_flow_out": 1, "p_start": 1.5e6, "h_in": 6.6e5}
SUMMER = {"humidity_in": 0.7, "T_secondary_in": 300, "p_sink": 6.5e5, "m_flow_in": 0.05}


@pytest.mark.parametrize("air", [0.1, 0.5, 1.4, 5])
def test_a_dry_flooded_coil_has_the_effectiveness_of_its_ntu(start, air):
    fixed = {"alpha_two_phase": 2000, "alpha_secondary": 40, "dp_factor": 0, "humidity_in": 0}
    coil = start("AirCoil", **fixed, m_flow_secondary=air, m_flow_in=0.1)
    UA = 1 / (1 / (2000 * coil["area"]) + 1 / (40 * coil["surface_efficiency"] * coil["area_secondary"]))
    rate, span = (
        air * PropsSI("C", "T", 278, "P", 101325, "Air"),
        280.15 - PropsSI("T", "P", coil["p"], "Q", 0, "Propane"),
    )
    assert coil["mode"] == 2
    assert coil["Q_flow"] == pytest.approx(-rate * np.expm1(-UA / rate) * span, rel=3e-3)
    assert coil["m_flow_condensate"] == 0


@pytest.mark.parametrize("values", [{}, {"humidity_in": 0.3}, SUMMER, CONDENSING], ids=["damp", "dry", "summer", "hot"])
def test_it_is_the_resolved_coil(start, values):
    coil, resolved = start("AirCoil", **values), steady_state("AirCoil", values, cells=480)
    assert coil["Q_flow"] == pytest.approx(resolved["Q_flow"], rel=5e-3)
    assert coil["T_secondary_out"] == pytest.approx(resolved["T_secondary_out"], abs=0.2)
    assert coil["m_flow_condensate"] == pytest.approx(resolved["m_flow_condensate"], rel=0.04, abs=1e-9)


def test_the_humid_airs_enthalpy_balances(start):
    coil = start("AirCoil", **SUMMER)
    w_in, h_in = (HAPropsSI(name, "T", 300, "P", 101325, "R", 0.7) for name in "WH")
    condensate, T_out = coil.get(["m_flow_condensate", "T_secondary_out"])
    h_out = HAPropsSI("H", "T", T_out, "P", 101325, "W", w_in - condensate / 1.4)
    assert condensate > 1e-3
    assert coil["Q_flow_secondary"] == pytest.approx(1.4 * (h_in - h_out) - condensate * 4186 * 17, rel=5e-3)


def test_water_condenses_only_below_the_dew_point_and_frost_warns(start, caplog):
    T_dew = HAPropsSI("D", "T", 300, "P", 101325, "R", 0.5)
    flooded = {"T_secondary_in": 300, "humidity_in": 0.5, "m_flow_in": 0.2, "dp_factor": 0, "A_outlet": 1e-2}
    dry, wet = (start("AirCoil", **flooded, p_sink=PropsSI("P", "T", T_dew + dT, "Q", 0, "Propane")) for dT in (0, -8))
    assert dry["m_flow_condensate"] == 0 < wet["m_flow_condensate"]
    with caplog.at_level(logging.WARNING):
        start("AirCoil")
        assert "Frost" not in caplog.text
        start("AirCoil", T_secondary_in=272, p_sink=3.4e5)
    assert "Frost is not modelled" in caplog.text


def test_the_fan_may_stop_and_turn_round(start):
    coil = start("AirCoil", allow_backflow=1)
    heat, drop = coil.get(["Q_flow", "dp_secondary"])
    assert 10 < drop < 60
    for air, expected in ((0, 0), (-1.4, heat)):
        coil.set({"m_flow_secondary": air})
        coil.step(2000)
        assert coil["Q_flow_secondary"] == pytest.approx(expected, abs=1)
    assert coil["dp_secondary"] == pytest.approx(-drop)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"humidity_in": 80}, "humidity_in is 80, but must be at least 0 and at most 1"),
        ({"T_secondary_in": 7}, "not Celsius"),
        ({"n_circuits": 200}, "n_circuits = 200 is more than the 108 tubes"),
        ({"fin_pitch": 1e-4}, "fin_pitch = 0.0001 must be above fin_thickness"),
    ],
)
def test_bad_input_is_named(start, values, message):
    with pytest.raises(SimulationError, match=message):
        start("AirCoil", **values)
