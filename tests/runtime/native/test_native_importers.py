"""The native FMUs give the same results whoever drives them."""

import dataclasses
import itertools
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import fmpy
import numpy as np
import pytest

from native_driver import PLANS, Driver, assert_close, play
from phasefmu.export.build import build
from phasefmu.export.compiler import FMI_HEADERS
from phasefmu.models import MODELS
from toy_models import TOYS, Tank
from validation.hosts import HOSTS, compile_host, run, write_plan

pytestmark = pytest.mark.slow

WITH_STATES = [name for name in PLANS if name != "Valve"]
SOLVER_AGREEMENT = 1e-4
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the hosts are written for Linux")


def tight(model):
    return dataclasses.replace(PLANS[model], tolerance=1e-8)


@pytest.mark.parametrize("model", PLANS)
def test_model_exchange_under_cvode(fmu, model):
    plan = tight(model)
    rows = np.repeat(np.arange(len(plan.times)), 2)
    steps = np.rec.fromarrays(
        [plan.times[rows[1:]], *(values[rows[:-1]] for values in plan.inputs.values())], names=["time", *plan.inputs]
    )
    result = fmpy.simulate_fmu(
        fmu(model),
        fmi_type="ModelExchange",
        stop_time=plan.times[-1],
        # FMPy allows CVODE 500 steps between outputs, and the opening of the heat pipe's valve takes more.
        output_interval=plan.times[1] / 4,
        relative_tolerance=1e-8,
        start_values=plan.parameters,
        input=steps,
    )
    before_each_step = result[np.searchsorted(result["time"], plan.times - 1e-9)]
    assert_close(before_each_step[plan.outputs].tolist(), play(fmu(model), plan), SOLVER_AGREEMENT)


@linux_only
@pytest.mark.parametrize("model", PLANS)
def test_libcosim(fmu, model):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimManipulator import CosimManipulator
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    plan, driver = PLANS[model], Driver(fmu(model))
    execution = CosimExecution.from_step_size(round(plan.times[1] * 1e9))
    slave = CosimLocalSlave(str(fmu(model)), "slave")
    index = execution.add_local_slave(slave)
    observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
    execution.add_observer(observer)
    execution.add_manipulator(manipulator)
    for name, value in (plan.parameters | {name: values[0] for name, values in plan.inputs.items()}).items():
        getattr(execution, f"{driver.variables[name].type.lower()}_initial_value")(
            index, *driver.references(name), value
        )
    found = []
    for inputs in np.column_stack(list(plan.inputs.values()))[:-1]:
        manipulator.slave_real_values(index, driver.references(*plan.inputs), inputs.tolist())
        assert execution.step()
        found.append(observer.last_real_values(index, driver.references(*plan.outputs)))
    np.testing.assert_array_equal(found, play(fmu(model), plan)[1:])


@linux_only
@pytest.mark.parametrize("model", PLANS)
def test_a_c_program_with_an_empty_environment(fmu, model, tmp_path):
    fmpy.extract(fmu(model), tmp_path / "Prüfstand 2")
    library, plan = tmp_path / f"Prüfstand 2/binaries/linux64/{model}.so", PLANS[model]
    player = compile_host("play.c", tmp_path / "play.exe", "linux64")
    printed = run(player, library, write_plan(plan, fmu(model), tmp_path / "plan"), env={})
    np.testing.assert_array_equal(np.loadtxt(printed.splitlines(), ndmin=2), play(fmu(model), plan))


@pytest.mark.skipif(not shutil.which("wine"), reason="Wine is not installed")
@pytest.mark.parametrize("model", ["Thermostat", "PlateCondenser", "ControllableHeatPipe"])
def test_the_windows_binary_under_wine(fmu, model, tmp_path):
    (archive,) = build((TOYS | MODELS)[model], tmp_path, flavours=["native"], platforms=["win64"])
    fmpy.extract(archive, tmp_path)
    write_plan(tight(model), archive, tmp_path / "plan")
    player = compile_host("play.c", tmp_path / "play.exe", "win64")
    command = ("wine", player, f"binaries\\win64\\{model}.dll", "plan")
    printed = run(*command, cwd=tmp_path, env=os.environ | {"WINEDEBUG": "-all"})
    assert_close(np.loadtxt(printed.splitlines(), ndmin=2), play(fmu(model), tight(model)), SOLVER_AGREEMENT)


@linux_only
@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
@pytest.mark.parametrize("model", ["Tank", "Thermostat", "Valve"])
@pytest.mark.parametrize(("flavour", "host"), [("native", "careless.c"), ("fmi3", "careless_fmi3.c")])
def test_a_careless_host_under_the_sanitizers(fmu, model, flavour, host, tmp_path):
    fmpy.extract(fmu(model, flavour), tmp_path)
    warnings = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    sanitizers = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
    includes = ["-I", FMI_HEADERS, "-I", tmp_path / "sources"]
    run(
        "gcc",
        "-O1",
        *warnings,
        *sanitizers,
        *includes,
        HOSTS / host,
        "-lm",
        "-pthread",
        "-o",
        tmp_path / "host",
    )
    printed = run(tmp_path / "host", write_plan(PLANS[model], fmu(model, flavour), tmp_path / "plan"))
    assert np.array(printed.split(), float) == pytest.approx(play(fmu(model), PLANS[model])[-1], rel=1e-12)


def test_instances_stepped_in_turn_or_on_threads_equal_their_runs_alone(fmu):
    runs = [(fmu(model), plan) for model in PLANS for plan in (PLANS[model], tight(model))]
    alone = list(itertools.starmap(play, runs))
    drivers = [Driver(path) for path, _ in runs]
    in_turn = [[d.follow(plan, [row])[0] for d, (_, plan) in zip(drivers, runs, strict=True)] for row in range(41)]
    with ThreadPoolExecutor(4) as pool:
        threaded = list(pool.map(lambda one: Driver(one[0]).follow(one[1], range(41)), runs))
    for expected, taking_turns, on_thread in zip(alone, zip(*in_turn, strict=True), threaded, strict=True):
        np.testing.assert_array_equal(taking_turns, expected)
        np.testing.assert_array_equal(on_thread, expected)


def test_two_builds_of_one_name_each_run_their_own_equations(fmu, tmp_path):
    def doubled(self, eq):
        Tank.equations(self, eq)
        self.rise *= 2

    (other,) = build(type("Tank", (Tank,), {"equations": doubled}), tmp_path, flavours=["native"])
    first, second = Driver(fmu("Tank")).start(), Driver(other).start()
    assert (first["rise"], second["rise"]) == pytest.approx((10, 20))
    assert first.description.guid != second.description.guid


@pytest.mark.parametrize("model", WITH_STATES)
def test_rollback_and_reset_repeat_bit_for_bit(fmu, model):
    plan, driver = PLANS[model], Driver(fmu(model))
    early = driver.follow(plan, range(6))
    state = driver.getFMUstate()
    saved, late = driver.serializeFMUstate(state), driver.follow(plan, range(6, 41))
    driver.setFMUstate(state)
    np.testing.assert_array_equal(driver.follow(plan, range(6, 41)), late)
    other = Driver(fmu(model))
    other.setFMUstate(other.deSerializeFMUstate(saved))
    np.testing.assert_array_equal(other.follow(plan, range(6, 41)), late)
    driver.reset()
    np.testing.assert_array_equal(driver.follow(plan, range(6)), early)


def test_the_rollback_of_the_tube_crosses_a_zone_switch(fmu):
    plan, driver = PLANS["TubeEvaporator"], Driver(fmu("TubeEvaporator"))
    driver.follow(plan, range(6))
    modes = [driver["mode"]]
    for row in range(6, 41):
        driver.follow(plan, [row])
        modes.append(driver["mode"])
    assert {3, 7} <= set(modes)


@pytest.mark.parametrize("model", ["Tank", *MODELS])
def test_the_result_for_held_inputs_does_not_depend_on_the_step(fmu, model):
    # The default tolerance of this machine on cells is as wide as the agreement that is asked.
    plan = dataclasses.replace(PLANS[model], tolerance=1e-6) if model == "CO2HeatPump" else PLANS[model]
    # A closed condenser has no steady state while its two flows differ, and a stopped machine no heat to compare.
    row = 0 if model in ("PlateCondenser", "Chiller", "HeatPump", "CO2HeatPump") else 4
    held = {name: values[row] for name, values in plan.inputs.items()}

    def after(steps):
        driver = Driver(fmu(model))
        driver.follow(plan, range(6))
        driver.set(**held)
        for step in steps:
            driver.step(step)
        return [driver.getReal(driver.references(*plan.outputs))]

    assert_close(after([0, 1e-3] * 1000), after([1]), SOLVER_AGREEMENT)
    assert_close(after([86400]), after([600] * 144), SOLVER_AGREEMENT)


@pytest.mark.parametrize("model", MODELS)
def test_directional_derivatives_match_differences(fmu, model):
    plan = PLANS[model]
    driver = Driver(fmu(model), exchange=True)
    driver.follow(plan, [0])
    driver.setTime(1.0)
    rates = [name for name in driver.variables if name.startswith("der_")]
    states, inputs = [name.removeprefix("der_") for name in rates], list(plan.inputs)
    unknowns, knowns = driver.references(*rates, *plan.outputs), driver.references(*states, *inputs)
    # A steady state tends to sit on the kinks of the equations, so step off it.
    random = np.random.default_rng(1)
    scale = np.array([1.0] * len(states) + [plan.inputs[name][0] for name in inputs])
    point = np.array(driver.getReal(knowns)) + 1e-3 * scale * random.uniform(-1, 0, len(scale))

    def values(at):
        driver.set(**dict(zip(inputs, at[len(states) :], strict=True))).write_states(at[: len(states)])
        return np.array(driver.getReal(unknowns))

    seeds = scale * random.normal(size=(8, len(scale)))
    # A difference may still reach across a kink or a sharp bend, or be lost in rounding, but not at every length.
    lengths = (1e-7, 1e-8, 1e-9)
    differences = [[(values(point + h * s) - values(point - h * s)) / (2 * h) for s in seeds] for h in lengths]
    values(point)
    exact = np.array([driver.getDirectionalDerivative(unknowns, knowns, seed) for seed in seeds])
    assert (np.abs(differences - exact).min(axis=0) <= 1e-4 * np.abs(exact).max(axis=0) + 1e-7).all()
