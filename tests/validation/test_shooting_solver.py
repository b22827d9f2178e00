"""The solver that confirms the campaign's stops: against the resolved solver, CoolProp and the balances."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from validation.campaign.confirming import Limit, confirmed_limit
from validation.campaign.files import stored
from validation.campaign.judging import judge
from validation.campaign.scenarios import Scenario, fluid_named
from validation.resolved import simulate
from validation.resolved.channel import Channel
from validation.resolved.plants import DEFAULTS
from validation.resolved.shooting.march import ShootingMarch
from validation.resolved.shooting.step import Stepper

pytestmark = pytest.mark.slow

TRANSIENTS = {
    "TubeEvaporator": ({"m_flow_in": 0.6}, 400),
    "PlateCondenser": ({"T_secondary_in": 315.0}, 10),
    "ShellTubeEvaporator": ({"m_flow_in": 0.065}, 30),
}


def started(model, fineness=1, **changes):
    plant = DEFAULTS[model] | {"use_T_in": 0} | changes
    march = ShootingMarch(Channel(model, plant), plant["p_start"], plant["h_in"], fineness)
    march.settled({}, hold_pressure=plant["use_m_flow_out"])
    return march


def after(march, inputs, span):
    return list(march.hold(inputs, span))[-1]


def outputs(state):
    return {"p": state.p, "p_in": state.p_in, "Q_flow": state.heat.sum(), "h_out": state.h[-1]}


@pytest.mark.parametrize("model", TRANSIENTS)
def test_a_step_of_an_input_is_followed_as_by_the_resolved_solver(model):
    inputs, span = TRANSIENTS[model]
    table = {"time": [0, 0, span]} | {name: [DEFAULTS[model][name], value, value] for name, value in inputs.items()}
    resolved = simulate(model, {"use_T_in": 0}, table, cells=200, time_step=span / 60)
    march = started(model, fineness=4)
    first, last = outputs(march.state), outputs(after(march, inputs, span))
    for name, value in first.items():
        assert value == pytest.approx(resolved[name][0], rel=2e-3), name
        assert last[name] - value == pytest.approx(resolved[name][-1] - resolved[name][0], rel=0.1), name


def test_a_closed_tube_conserves_mass_and_energy():
    plant = DEFAULTS["TubeEvaporator"] | {"use_m_flow_out": 1, "emissivity": 0}
    stepper = Stepper(Channel("TubeEvaporator", plant), np.full(30, 1 / 30))
    first = state = stepper.step(stepper.uniform(6e6, plant["h_in"]), 1e5, hold_pressure=True)
    plant |= {"m_flow_in": 0.6, "m_flow_out_set": 0.45, "Q_flow_absorbed": 1e6}
    walls, received = stepper.shares * stepper.channel.exchanger.wall_heat_capacity, 0
    for _ in range(20):
        state = stepper.step(state, 5.0)
        received += 5 * (1e6 + 0.6 * plant["h_in"] - 0.45 * state.h[-1])
    stored = state.energy.sum() - first.energy.sum() + walls @ (state.T_wall - first.T_wall)
    assert state.mass.sum() - first.mass.sum() == pytest.approx(100 * 0.15, rel=1e-9)
    assert stored == pytest.approx(received, rel=1e-6)


@pytest.mark.parametrize(("T", "passes_critical"), [(303.0, False), (307.0, True)])
def test_shut_in_liquid_warms_along_its_isochore(T, passes_critical):
    plant = DEFAULTS["PlateCondenser"] | {"m_flow_in": 0, "m_flow_out_set": 0}
    h = PropsSI("H", "P", 1e6, "T", 300, "R134a")
    march = ShootingMarch(Channel("PlateCondenser", plant), 1e6, h, passes_critical=passes_critical)
    state = after(march, {"T_secondary_in": T}, 3000)
    rho = PropsSI("D", "P", 1e6, "T", 300, "R134a")
    assert state.p == pytest.approx(PropsSI("P", "D", rho, "T", T, "R134a"), rel=2e-3)
    assert (state.p > PropsSI("pcrit", "R134a")) == passes_critical


def test_a_closed_condenser_is_not_confirmed_full_before_its_mass_balance_allows():
    plant = DEFAULTS["PlateCondenser"]
    inputs = {"time": np.array([0, 1e3]), "m_flow_in": np.full(2, 0.05), "m_flow_out_set": np.full(2, 0.049)}
    filling, limits = Scenario("PlateCondenser", {}, inputs), [Limit("pressure too high", "p", 1, 3.86e6)]
    volume = 7 * plant["plate_width"] * plant["plate_gap"] * plant["plate_length"]
    room = volume * PropsSI("D", "T", plant["T_secondary_in"], "P", 3.86e6, "R134a")
    time_to_fill = (room - started("PlateCondenser").state.mass.sum()) / 0.001
    assert confirmed_limit(filling, limits, time_to_fill, {}) == limits[0]
    assert confirmed_limit(filling, limits, time_to_fill / 2, {}) is None


@pytest.mark.parametrize("name", ["collapsing_vapour", "stalled_outflow"])
def test_a_pretended_stop_is_not_confirmed(archive, name):
    scenario = stored(name)
    assert judge(scenario, archive(scenario.model)).kind == "finished"
    fluid = fluid_named(scenario.parameters["fluid"])
    limits = [
        Limit("pressure too high", "p", 1, float(fluid.p_max)),
        Limit("pressure too low", "p", -1, float(fluid.p_min)),
        Limit("fluid too hot", "T", 1, float(fluid.T_max)),
        Limit("fluid too cold", "T", -1, float(fluid.T_min)),
    ]
    assert confirmed_limit(scenario, limits, scenario.times[-2], {}) is None
