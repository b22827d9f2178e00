"""Resistances, a given charge, the secondary's pressure drop and the saturation temperatures."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import friction_plate_Martin_VDI
from ht import dP_Zukauskas

from exchanger_checks import (
    CONDENSER,
    EVAPORATOR,
    EXCHANGERS,
    TUBE,
    TWO_STREAM,
    assert_holds,
    assert_same_state,
    at_most,
    hold,
    outputs,
)
from phasefmu import SimulationError

PHASES = ("alpha_liquid", "alpha_two_phase", "alpha_vapour")


@pytest.mark.parametrize("model", TWO_STREAM)
def test_resistances_add_to_the_overall_one(start, model):
    fouled = start(model, R_wall=5e-5, R_fouling=1.5e-4, alpha_secondary=4000)
    equivalent = 1 / (1 / 4000 + 2e-4 * fouled["area_secondary"] / fouled["area"])
    assert_same_state(assert_holds(fouled), outputs(start(model, alpha_secondary=equivalent)))
    assert abs(fouled["Q_flow"]) < 0.999 * abs(start(model, alpha_secondary=4000)["Q_flow"])


def test_the_tubes_resistances_lie_between_wall_and_fluid(start):
    fouled = start(TUBE, R_wall=4e-4, R_fouling=6e-4, **dict.fromkeys(PHASES, 1000))
    equivalent = start(TUBE, **dict.fromkeys(PHASES, 500))
    assert_same_state(*(hold(tube, 200, Q_flow_absorbed=1e6) for tube in (fouled, equivalent)))


@pytest.mark.parametrize(
    ("model", "p"),
    [
        (TUBE, 4e6),
        (TUBE, 1.2e7),
        (CONDENSER, 1.1e6),
        (CONDENSER, 1.3e6),
        (CONDENSER, 2.2e6),
        (EVAPORATOR, 3e5),
        (EVAPORATOR, 4.5e5),
    ],
)
def test_a_charge_starts_where_the_pressure_that_gives_it_does(start, model, p):
    by_pressure = outputs(start(model, use_m_flow_out=1, p_start=p))
    by_charge = start(model, use_m_flow_out=1, charge_start=by_pressure["charge"])
    assert_same_state(outputs(by_charge), by_pressure)


def test_the_outlet_law_ignores_the_charge(start):
    assert_same_state(outputs(start(EVAPORATOR, charge_start=3)), outputs(start(EVAPORATOR)))


@pytest.mark.parametrize("charge", [2, 1e-6])
def test_a_charge_that_cannot_be_held_is_named(start, charge):
    with pytest.raises(SimulationError, match=r"charge_start = \S+ kg is out of reach"):
        start(CONDENSER, charge_start=charge, dp_factor=0)


@pytest.mark.parametrize("m_flow", [0.05, 0.28, 1.5])
def test_the_plates_pressure_drop_is_martins(start, m_flow):
    condenser = start(CONDENSER, m_flow_secondary=m_flow)
    rho, mu = PropsSI(["D", "V"], "T", (309.15 + condenser["T_secondary_out"]) / 2, "P", 3e5, "Water")
    G, d = m_flow / (8 * 0.11 * 0.002), 2 * 0.002 / 1.2
    expected = friction_plate_Martin_VDI(G * d / mu, 60) * 0.5 / d * G**2 / (2 * rho)
    at_most(condenser["dp_secondary"] / expected - 1, 0.01, "dp_secondary")


@pytest.mark.parametrize("m_flow", [0.3, 0.46, 3, 10])
def test_the_bundles_pressure_drop_is_near_zukauskas_chart(start, m_flow):
    evaporator, pitch = start(EVAPORATOR, m_flow_secondary=m_flow), 0.0119
    rho, mu = PropsSI(["D", "V"], "T", (278.15 + evaporator["T_secondary_out"]) / 2, "P", 3e5, "INCOMP::APG[0.3]")
    G, row_pitch = m_flow / (0.131 * 0.92 / 6 * (1 - 0.00952 / pitch)), pitch * math.sqrt(3) / 2
    expected = dP_Zukauskas(G * 0.00952 / mu, 6 * 0.131 / row_pitch, pitch, row_pitch, 0.00952, rho, G / rho)
    # Two independent fits to measurements.
    at_most(evaporator["dp_secondary"] / expected - 1, 0.3, "dp_secondary")


@pytest.mark.parametrize("model", EXCHANGERS)
def test_bubble_and_dew_point_are_those_of_the_outlet_pressure(start, model):
    exchanger = start(
        model,
        fluid="R407C",
        use_m_flow_out=1,
        p_start=8e5,
        use_T_in=1,
        T_in=280,
        **({"Q_flow_absorbed": 6e4} if model == TUBE else {}),
    )
    for name, quality in (("T_bubble", 0), ("T_dew", 1)):
        at_most(exchanger[name] - PropsSI("T", "P", exchanger["p"], "Q", quality, "R407C"), 0.05, name)
