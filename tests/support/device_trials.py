"""Runs that show what a numerical device is for. Each gives a figure that should be small."""

import numpy as np

from phasefmu import Instance
from phasefmu.files.cases import find_case
from phasefmu.running.cosimulation import run
from phasefmu.verification.comparison import errors_of
from validation.campaign.judging import balance_errors
from validation.campaign.scenarios import scenario_for

UNHEATED = {"use_T_in": 0, "dp_factor": 0, "emissivity": 0, "Q_flow_absorbed": 0, "A_outlet": 1e-2, "length": 50}


def history(fmu, values, times, tolerance=None, **steps):
    """All states and outputs. Each of `steps` is an input's first value, then pairs of a time and a new value."""
    inputs = {"time": np.repeat(times, 2)[1:]}
    for name, (first, *changes) in steps.items():
        held = np.array([first, *changes[1::2]])[np.searchsorted(changes[::2], times, "right")]
        inputs[name] = np.repeat(held, 2)[:-1]
    names = [name for name in fmu.variables if name.startswith("x_")] + fmu.names("output")
    return run(fmu, times, values, inputs, outputs=names, tolerance=tolerance)


def columns(result, prefix):
    return np.array([column for name, column in result.items() if name.startswith(prefix)])


def case_error(name, **parameters):
    """The largest NRMSE in a verification case."""

    def trial(fmu, values):
        case = find_case("TubeEvaporator", name)
        result = run(fmu, np.unique(case.reference["time"]), case.parameters | parameters | values, case.input_table)
        return max(error.value for error in errors_of(case, result) if error.output == "m_flow_out")

    return trial


def new_extreme(duration, h_in, parameters=(), **steps):
    """How far any cell of an unheated tube gets beyond the enthalpies that have entered, over their range."""

    def trial(fmu, values):
        result = history(fmu, UNHEATED | dict(parameters) | values, np.linspace(0, duration, 401), h_in=h_in, **steps)
        h = columns(result, "x_h_") * h_in[0] / result["x_h_inlet_1"][0]
        low, high = min(h_in[::2]), max(h_in[::2])
        return max(low - h.min(), h.max() - high, 0) / (high - low)

    return trial


def measured(figure, duration, parameters=(), tolerance=None, **steps):
    """`figure` of a run's states and outputs."""
    times = np.linspace(0, duration, 401)
    return lambda fmu, values: figure(history(fmu, dict(parameters) | values, times, tolerance, **steps))


def wiggles(name):
    """How far an output goes to and fro, beyond crossing its range once, over that range."""
    return lambda result: np.abs(np.diff(result[name])).sum() / np.ptp(result[name]) - 1


def imbalance(seed):
    """The worst balance in a scenario of the campaign."""

    def trial(fmu, values):
        scenario = scenario_for(seed)
        result = run(fmu, scenario.times, scenario.parameters | values, scenario.inputs, hold=True)
        return max(balance_errors(result).values())

    return trial


def in_scenario(figure, seed, start, end):
    """`figure` of the states and outputs over a stretch of a scenario of the campaign."""

    def trial(fmu, values):
        scenario, names = scenario_for(seed), [name for name in fmu.variables if name.startswith("x_")]
        times = np.union1d(scenario.times[scenario.times < end], np.linspace(start, end, 401))
        outputs = names + fmu.names("output")
        result = run(fmu, times, scenario.parameters | values, scenario.inputs, outputs=outputs, hold=True)
        return figure({name: column[times >= start] for name, column in result.items()})

    return trial


def fall(prefix):
    """How far any of these states gets below the least that they start with, as a share of that."""
    return lambda result: 1 - columns(result, prefix).min() / columns(result, prefix)[:, 0].min()


def rise(prefix):
    return lambda result: columns(result, prefix).max() / columns(result, prefix)[:, 0].max() - 1


def drift_from_start(seed):
    """How far the charge moves in a second from the start of a scenario of the campaign."""

    def trial(fmu, values):
        scenario = scenario_for(seed)
        first = {name: column[0] for name, column in scenario.inputs.items() if name != "time"}
        with Instance(fmu, scenario.parameters | first | values) as tube:
            charge = tube["charge"]
            tube.step(1)
            return abs(tube["charge"] / charge - 1)

    return trial


def corner_at_rest(fmu, values):
    """How differently the walls' rates answer a small rise of the inflow and a small fall."""
    with Instance(fmu, values) as tube:
        tube.step(1e-6)
        rates = []
        for m_flow in (0.5 - 1e-5, 0.5, 0.5 + 1e-5):
            tube.set({"m_flow_in": m_flow})
            rates.append(tube.get([name for name in fmu.variables if name.startswith("der_x_T_wall")]))
    return np.abs(np.diff(rates, 2, axis=0)).max() / np.abs(np.diff(rates, axis=0)).max()
