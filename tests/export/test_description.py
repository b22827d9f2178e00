"""The model description, and the declarations that cannot have one."""

import math
import xml.etree.ElementTree as ET

import fmpy
import pytest
from fmpy.validation import validate_fmu

from phasefmu.export.description import guid, model_description
from phasefmu.export.units import base_unit
from phasefmu.modelling.interface import scalar_variables
from phasefmu.modelling.model import Model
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
        ({"defaults": {"area": math.inf}}, "the start value of area is inf, but must be finite"),
        ({"area": 3.0}, "hides the variable 'area' behind a plain attribute"),
    ],
)
def test_a_faulty_declaration_is_refused(extra, phrase):
    with pytest.raises(ValueError, match=phrase):
        scalar_variables(trace(type("Faulty", (Valve,), extra)))


def test_a_model_inherits_the_text_of_a_model_but_not_of_the_base_class():
    def text(model):
        return ET.fromstring(model_description(trace(model), {}, "native")).get("description")

    assert text(type("Variant", (Valve,), {})) == Valve.__doc__
    assert text(type("Bare", (Model,), {"equations": lambda self, eq: None})) == ""


def test_the_guid_changes_with_a_balance_and_with_a_value_in_a_message():
    def guid_with(weight, shown):
        def equations(self, eq):
            Valve.equations(self, eq)
            eq.watch(weight * self.area)
            eq.require(self.area, "{} is too small", shown * self.area)

        return guid(trace(type("Watched", (Valve,), {"equations": equations})), {})

    assert guid_with(2, 2) == guid_with(2, 2)
    assert len({guid_with(2, 2), guid_with(3, 2), guid_with(2, 3)}) == 3
