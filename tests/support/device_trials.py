"""Runs of the tube that show what a numerical device is for. Each gives a figure that should be small."""

import numpy as np

from phasefmu import SimulationError
from phasefmu.files.cases import find_case
from phasefmu.running.cosimulation import run
from phasefmu.verification.comparison import errors_of
from validation.campaign.judging import balance_errors
from validation.campaign.scenarios import scenario_for

ADIABATIC = {"use_T_in": 0, "dp_factor": 0, "emissivity": 0, "Q_flow_absorbed": 0, "A_outlet": 1e-2, "length": 50}


def cells(fmu, prefix):
    return [name for name in fmu.variables if name.startswith(prefix)]


def case_error(name):
    """The largest NRMSE, over its limit."""

    def trial(fmu, values):
        case = find_case("TubeEvaporator", name)
        result = run(fmu, np.unique(case.reference["time"]), case.parameters | values, case.input_table)
        return max(error.value / error.limit for error in errors_of(case, result) if error.limit)

    return trial


def new_extreme(inputs, times, **parameters):
    """How far any cell of an unheated tube gets beyond the enthalpies that were there or have entered, in their range."""

    def trial(fmu, values):
        names = cells(fmu, "x_h_")
        result = run(fmu, times, ADIABATIC | parameters | values, inputs, outputs=[*names, "h_out"])
        h = np.array([result[name] for name in names]) * result["h_out"][0] / result["x_h_end_outlet_4"][0]
        low, high = min(inputs["h_in"]), max(inputs["h_in"])
        return max(low - h.min(), h.max() - high, 0) / (high - low)

    return trial


def seed_imbalance(seed):
    """The worst balance in a scenario of the campaign, over its limit."""

    def trial(fmu, values):
        scenario = scenario_for(seed)
        result = run(fmu, scenario.times, scenario.parameters | values, scenario.inputs, hold=True)
        return max(balance_errors(result).values()) / 1e-5

    return trial


def outcome(trial, fmu, values):
    """A run that stops has failed altogether."""
    try:
        return trial(fmu, values)
    except SimulationError:
        return np.inf
