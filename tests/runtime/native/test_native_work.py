"""How much work the native integrator does, counted and not timed."""

import fmpy
import numpy as np
import pytest

from native_driver import PLANS, play
from on_cells import on_cells
from validation.hosts import Plan, benchmark, compile_benchmark, write_plan

TIMES = np.arange(1001) * 1e-3


@pytest.fixture(scope="module")
def count(fmu, tmp_path_factory):
    folder = tmp_path_factory.mktemp("work")
    fmpy.extract(fmu("Tank"), folder)
    program = compile_benchmark(folder)

    def counted(plan):
        outputs, work = benchmark(program, write_plan(plan, fmu("Tank"), folder / "plan"))
        np.testing.assert_array_equal(outputs, play(fmu("Tank"), plan))
        return work

    return counted


def test_a_short_step_with_new_inputs_takes_five_evaluations_outputs_included(count):
    work = count(Plan(TIMES, ["T", "rise"], {"T_in": 300 + np.sin(10 * TIMES)}))
    assert work["steps"] == 1000
    assert work["evaluations"] < 5100
    assert work["factorisations"] <= work["jacobians"] + 1 < 50


def test_fixed_steps_each_take_a_fresh_jacobian(count):
    work = count(Plan(TIMES, ["T"], {"T_in": 300 + np.sin(10 * TIMES)}, {"fixed_step": 2.5e-4}))
    assert (work["steps"], work["jacobians"], work["rejections"]) == (4000, 4000, 0)


def test_a_jump_like_the_last_one_costs_no_rejected_step(count):
    rows = np.arange(101)
    work = count(Plan(200.0 * rows, ["T"], {"T_in": 300.0 + rows % 2}))
    assert work["rejections"] < 10


def test_quiet_inputs_let_a_step_stride_over_many_of_the_masters(count):
    work = count(Plan(10 * TIMES, ["T"], {"T_in": 300.0 + 20 * (TIMES > 0)}))
    assert work["steps"] < 60
    assert work["evaluations"] < 1200


@pytest.mark.slow
def test_liquid_at_rest_on_a_fine_grid_takes_few_steps(fmu, tmp_path):
    """Its cells lie on the bubble line, and the flows between them keep turning round."""
    path, minutes = fmu(on_cells("PlateCondenser", 2)), np.arange(21)
    fmpy.extract(path, tmp_path)
    flow = 0.05 * (minutes % 10 == 0)
    inputs = {"m_flow_in": flow, "m_flow_out_set": flow, "T_secondary_in": 309.15 + np.sin(0.6 * minutes)}
    plan = Plan(60.0 * minutes, ["p"], inputs, tolerance=1e-4)
    _, work = benchmark(compile_benchmark(tmp_path), write_plan(plan, path, tmp_path / "plan"))
    assert work["steps"] < 700


@pytest.mark.slow
@pytest.mark.parametrize("widest", [0, 1])
def test_a_processor_with_narrower_registers_gives_the_same_bits(fmu, tmp_path, widest):
    path, plan = fmu("PlateCondenser"), PLANS["PlateCondenser"]
    fmpy.extract(path, tmp_path)
    narrow, _ = benchmark(
        compile_benchmark(tmp_path, f"-DWIDEST_REGISTERS={widest}"), write_plan(plan, path, tmp_path / "plan")
    )
    np.testing.assert_array_equal(narrow, play(path, plan))
