"""Each numerical device of the channel, with a run that is sound with it and fails without it."""

import numpy as np
import pytest

from ablation import DEVICES, PlateCondenser, TubeEvaporator, number
from device_trials import (
    UNHEATED,
    case_error,
    columns,
    corner_at_rest,
    drift_from_start,
    fall,
    imbalance,
    in_scenario,
    measured,
    new_extreme,
    rise,
    wiggles,
)
from native_driver import Driver
from phasefmu import SimulationError

WATER_DROP_SCALE = 2.2064e6
LOW = {"p_sink": 3e5}
STOP = {"m_flow_in": [0.5, 10, 0], "Q_flow_absorbed": [1.44e6, 10, 0]}
CONDENSING = UNHEATED | {"h_in": 2.8e6, "Q_flow_absorbed": -1.25e6, "p_sink": 2e5, "length": 500, "rho_wall": 300}
LIGHT_QUENCH = new_extreme(60, [2.9e6, 1, 9e5], {"p_sink": 6e6, "rho_wall": 500, "A_outlet": 0.1})

# The device, the run that shows its failure, and the most that the run's figure may be.
TRIALS = {
    "slope_limiter": (LIGHT_QUENCH, 0.003),
    "slope_flattening": (LIGHT_QUENCH, 0.003),
    "vapour_slug_flow": (
        new_extreme(15, [2.9e6, 1, 3e5, 3, 1.5e6], LOW | {"m_flow_in": 2, "rho_wall": 500, "A_outlet": 0.1}),
        0.02,
    ),
    "extremum_limiter": (
        new_extreme(600, [5e5, 1, 2.9e6, 150, 1e5], {"p_sink": 6e6, "m_flow_in": 0.05, "A_outlet": 0.1}),
        0.002,
    ),
    "past_vanished_cell": (in_scenario(fall("x_h_"), 12260, 254, 2400), 0.001),
    "antidiffusion": (case_error("clouds"), 0.016),
    "antidiffusion_limit": (new_extreme(400, [3e5, 1, 9e5]), 0.002),
    "stagnant_mixing": (
        measured(lambda r: abs(r["x_h_end_inlet_1"] - r["x_h_inlet_1"])[-1], 4e4, {"emissivity": 0}, **STOP),
        0.02,
    ),
    "floored_end_response": (measured(wiggles("fraction_liquid"), 2000, CONDENSING, m_flow_in=[0.5, 10, 0.51]), 1),
    "mirrored_end": (
        new_extreme(
            25, [3e5, 1, 9e5], {"allow_backflow": 1, "h_backflow": 3e5, "length": 12}, m_flow_in=[0.5, 22, -0.5]
        ),
        0.002,
    ),
    "wall_slope_limiter": (new_extreme(200, [1e5, 1, 7e5], LOW), 0.001),
    "overfill_relaxation": (
        measured(
            lambda r: abs(np.diff(r["charge"] - r["mass_net"]).sum()) / r["charge"][0],
            4e3,
            (),
            1e-3,
            Q_flow_absorbed=[1.44e6, 100, 5e5, 400, 1.44e6],
        ),
        1e-4,
    ),
    "through_flow": (
        measured(
            lambda r: 1 - r["p"].min() / 3e5,
            20,
            UNHEATED | LOW | {"dp_factor": 1, "m_flow_in": 0.1},
            h_in=[3e5, 1, 2.9e6],
        ),
        0.1,
    ),
    "recovery_barrier": (
        measured(
            lambda r: -(columns(r, "x_dp_") * WATER_DROP_SCALE / r["p"]).min(),
            0.5,
            UNHEATED | {"allow_backflow": 1, "dp_factor": 1, "p_sink": 1.2e5, "length": 3, "h_backflow": 1e5},
            h_in=[2.8e6, 0.01, 1e5],
            m_flow_in=[0.001, 0.01, 1],
        ),
        0.9,
    ),
    "creep_time": (case_error("clouds"), 0.016),
    "drop_creep_time": (drift_from_start(1200), 1e-6),
    "converted_flow": (
        measured(
            lambda r: np.ptp(r["x_h_end_middle_2"]),
            100,
            {"A_outlet": 1e-2, "dp_factor": 0, "void_model": 2, "rho_wall": 100},
            Q_flow_absorbed=[1.44e6, 10, 1.6e6],
        ),
        2e-4,
    ),
    "stagnant_drain": (
        measured(lambda r: np.ptp(r["x_h_end_inlet_5"]), 60, {"A_outlet": 1e-2, "dp_factor": 0}, m_flow_in=[0.5, 1, 0]),
        0.01,
    ),
    "length_evening": (imbalance(96), 1e-5),
    "wet_inlet_overshoot": (new_extreme(200, [1e5, 1, 7e5], LOW), 0.001),
    "rounded_upwinding": (corner_at_rest, 0.1),
    "quench_front_weight": (in_scenario(wiggles("p"), 176, 16900, 18000), 2),
    "wall_inertia": (case_error("clouds"), 0.016),
    "orderly_share": (imbalance(32), 1e-5),
    "swept_wall_limiter": (in_scenario(fall("x_T_wall"), 50205, 6, 6.02), 0.001),
    "limited_parallel_decay": (in_scenario(rise("x_h_"), 50145, 342, 345), 0.005),
    "trickle_temperature": (in_scenario(lambda r: np.ptp(r["T_secondary_out"][1:]), 50205, 6, 6.02), 2),
    "trickle_turning_time": (in_scenario(lambda r: np.ptp(r["m_flow_out"]), 60256, 400, 440), 0.01),
}
IN_THE_CONDENSER = {"swept_wall_limiter", "limited_parallel_decay", "trickle_temperature"}


def test_every_device_has_a_trial_and_names_its_failure():
    assert {*TRIALS, "limited_recovery"} == set(DEVICES)
    assert [name for name, device in DEVICES.items() if "Prevents:" not in device.__doc__] == []


@pytest.mark.parametrize("device", TRIALS)
def test_a_run_fails_without_the_device(archive, device):
    trial, limit = TRIALS[device]
    exchanger = archive(PlateCondenser if device in IN_THE_CONDENSER else TubeEvaporator)
    assert trial(exchanger, {}) <= limit
    try:
        without = trial(exchanger, {"without": number(device)})
    except SimulationError:
        without = np.inf
    assert without > limit


@pytest.mark.parametrize(("without", "sign"), [(0, 1), (number("limited_recovery"), -1)])
def test_a_trial_state_with_too_much_recovery_keeps_a_positive_pressure(fmu, without, sign):
    tube = Driver(fmu(TubeEvaporator), exchange=True).start(without=without)
    x = np.array([-10 if name == "x_dp_middle_1" else tube[name] for name in tube.variables if name.startswith("x_")])
    tube.setContinuousStates(np.ctypeslib.as_ctypes(x), len(x))
    assert np.sign(tube["p_in"]) == sign
    tube.freeInstance()
