"""The model description, and the declarations that cannot have one."""

import fmpy
import pytest
from fmpy.validation import validate_fmu

from phasefmu.export.units import base_unit
from phasefmu.modelling.interface import scalar_variables
from phasefmu.modelling.system import trace
from phasefmu.modelling.variables import Parameter
from phasefmu.models import MODELS
from toy_models import TOYS, Valve


@pytest.mark.parametrize("model", [*TOYS, *MODELS])
def test_fmpy_finds_no_problem(fmu, model):
    assert validate_fmu(str(fmu(model))) == []


def test_dependencies_are_the_true_ones(fmu):
    description = fmpy.read_model_description(fmu("Tank"))

    def named(unknowns):
        return {u.variable.name: {known.name for known in u.dependencies} for u in unknowns}

    assert named(description.outputs) == {"T": {"x_T"}, "rise": {"x_T", "T_in"}, "heat": {"x_heat"}}
    assert named(description.derivatives) == {"der_x_T": {"x_T", "m_flow", "T_in", "Q_flow"}, "der_x_heat": {"Q_flow"}}
    initial = named(description.initialUnknowns)
    assert initial["capacity"] == {"liquid", "volume"}
    assert {"liquid", "use_heater", "m_flow", "T_in", "T_in_start"} <= initial["T"]
    assert "T_max" not in initial["T"]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("W/(m2.K)", {"kg": 1, "s": -3, "K": -1}),
        ("J/(kg K)", {"m": 2, "s": -2, "K": -1}),
        ("1/s", {"s": -1}),
        ("1", {}),
    ],
)
def test_base_units(unit, expected):
    assert base_unit(unit) == expected


def test_a_unit_outside_si_is_refused():
    with pytest.raises(ValueError, match="the unit 'bar'"):
        base_unit("bar")


@pytest.mark.parametrize(
    ("extra", "phrase"),
    [
        ({"flow": Parameter(1, "1", "A Modelica keyword")}, "cannot name a variable"),
        ({"opening_start": Parameter(1, "1", "Taken by the input")}, "share a value reference"),
        ({"defaults": {"area": 0}}, "the start value of area is 0 m2, but must be above 0 m2"),
    ],
)
def test_a_faulty_declaration_is_refused(extra, phrase):
    with pytest.raises(ValueError, match=phrase):
        scalar_variables(trace(type("Faulty", (Valve,), extra)))
