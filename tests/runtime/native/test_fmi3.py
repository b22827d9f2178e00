"""The FMI 3.0 flavour, in FMPy and in our own commands, against its FMI 2.0 twin."""

import copy
import io
import math
import pickle
import re
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from lxml import etree

import phasefmu
from native_driver import PLANS
from phasefmu.export.build import build
from phasefmu.export.compiler import FMI_HEADERS
from phasefmu.models import MODELS
from toy_models import TOYS, Bucket, Tank, Thermostat

TWINS = ["Thermostat", "TubeEvaporator", "PlateCondenser", "HeatPump"]
SCHEMAS = Path(fmpy.__file__).parent / "schema" / "fmi3"


def checked_xml(fmu, path, schema):
    with zipfile.ZipFile(fmu) as archive:
        tree = etree.parse(io.BytesIO(archive.read(path)))
    etree.XMLSchema(file=str(SCHEMAS / schema)).assertValid(tree)
    return tree


def terminals(fmu):
    tree = checked_xml(fmu, "terminalsAndIcons/terminalsAndIcons.xml", "fmi3TerminalsAndIcons.xsd")
    return {t.get("name"): {m.get("memberName"): m.get("variableName") for m in t} for t in tree.iter("Terminal")}


@pytest.fixture
def slave(archive):
    """slave(model, **options) is FMPy's instance, in initialisation mode, and its variables' references."""
    made = []

    def slave(model, **options):
        unpacked = archive(model, "fmi3")
        made.append(fmpy.instantiate_fmu(str(unpacked.folder), unpacked.description, "CoSimulation", **options))
        made[-1].enterInitializationMode()
        return made[-1], lambda *names: unpacked.references(names)

    yield slave
    for instance in made:
        instance.freeInstance()


@pytest.mark.slow
@pytest.mark.parametrize("model", [*MODELS, "Tank", "Valve"])
def test_fmpy_and_the_schemas_find_no_problem(fmu, archive, model):
    path = fmu(model, "fmi3")
    assert validate_fmu(str(path)) == []
    checked_xml(path, "sources/buildDescription.xml", "fmi3BuildDescription.xsd")
    old, new = (archive(model, flavour) for flavour in ("native", "fmi3"))
    assert old.declaration.variables.items() < new.declaration.variables.items()
    assert old.references(old.variables) == new.references(old.variables)
    assert {name for members in terminals(path).values() for name in members.values()} <= set(old.variables)
    assert [p.name for p in old.folder.glob("extra/*/*")] == [p.name for p in new.folder.glob("extra/*/*")]


@pytest.mark.slow
def test_a_terminal_groups_each_streams_variables(fmu):
    condenser, machine = (terminals(fmu(model, "fmi3")) for model in ("PlateCondenser", "HeatPump"))
    assert (list(condenser), list(machine)) == (["working_fluid", "secondary"], ["condenser", "evaporator"])
    assert {"m_flow_in", "h_in", "m_flow_out", "h_out"} < set(condenser["working_fluid"])
    assert machine["condenser"] == {
        "m_flow": "condenser_m_flow_secondary",
        "T_in": "condenser_T_secondary_in",
        "T_out": "condenser_T_secondary_out",
        "Q_flow": "condenser_Q_flow_secondary",
    }
    assert machine["evaporator"]["humidity_in"] == "evaporator_humidity_in"


@pytest.mark.slow
@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
@pytest.mark.parametrize("model", TWINS)
def test_fmpy_gets_the_twins_result(fmu, model, interface):
    plan = PLANS[model]
    times, rows = plan.times[:9], np.repeat(np.arange(9), 2)
    columns = [times[rows[1:]], *(values[rows[:-1]] for values in plan.inputs.values())]
    options = {"fmi_type": interface, "stop_time": times[-1], "output_interval": times[1] / 4}
    options |= {"start_values": plan.parameters, "input": np.rec.fromarrays(columns, names=["time", *plan.inputs])}
    old, new = (fmpy.simulate_fmu(fmu(model, flavour), **options) for flavour in ("native", "fmi3"))
    assert np.ptp(old[plan.outputs[0]]) > 0
    for name in old.dtype.names:
        np.testing.assert_array_equal(new[name], old[name], name)


@pytest.mark.parametrize("model", ["Tank", pytest.param("HeatPump", marks=pytest.mark.slow)])
def test_ramps_are_followed_as_by_the_twin(fmu, model):
    name, values = next(iter(PLANS[model].inputs.items()))
    # One version is given slopes and the other ends, so these have no rounding in either.
    ramp = {"time": [0, 10, 20, 20, 30, 40], name: values[0] * np.array([1, 0.875, 0.875, 1, 1.125, 1])}
    old, new = (phasefmu.simulate(fmu(model, flavour), input=ramp, step=5) for flavour in ("native", "fmi3"))
    np.testing.assert_equal(new, old)


def test_the_other_commands_take_it(fmu):
    points = {"m_flow": [0.1, 0.2], "T": [320, 310]}

    def results(path):
        return [
            dict(phasefmu.steady(path, input=points, set={"liquid": "Oil", "use_heater": 1}, adjust="Q_flow")),
            phasefmu.fit(path, input=points, vary="Q_flow").values,
            [run.result for run in phasefmu.sweep(path, [{"volume": 0.002}], stop=1)],
            vars(phasefmu.linearize(path)),
            str(phasefmu.describe(path)),
        ]

    np.testing.assert_equal(results(fmu(Tank, "fmi3")), results(fmu(Tank)))
    with pytest.raises(phasefmu.SimulationError, match="liquid is 'Tar #1'"):
        phasefmu.Instance(fmu(Tank, "fmi3"), {"liquid": "Tar #1"})


def test_an_instance_is_copied_and_pickled(start):
    tank = start(Tank, "fmi3")
    tank.set({"Q_flow": 0})
    tank.step(3)
    with copy.copy(tank) as copied, pickle.loads(pickle.dumps(tank)) as pickled:
        for each in (tank, copied, pickled):
            each.step(7)
        assert tank["T"] == copied["T"] == pickled["T"] == pytest.approx(300 + 10 / math.e, abs=1e-3)
        assert pickled["time"] == 10


@pytest.mark.slow
def test_verify_runs_its_cases(fmu, tmp_path):
    found = phasefmu.verify("PlateCondenser", fmus=fmu("PlateCondenser", "fmi3").parents[1], flavours="fmi3")
    assert found.passed and len(found.checks) > 1
    found.write_report(tmp_path / "report.html")
    assert "fmi3" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_step_stops_at_an_event_and_event_mode_takes_it(slave):
    bucket, references = slave(Bucket, event_mode_used=True, early_return_allowed=True)
    bucket.exitInitializationMode()
    time = 0
    for tips in range(3):
        bucket.updateDiscreteStates()
        assert bucket.getInt32(references("tips")) == [tips]
        bucket.enterStepMode()
        *flags, time = bucket.doStep(time, 100)
        assert (flags, time) == ([True, False, True], pytest.approx((tips + 1) / 0.3))
        assert bucket.getFloat64(references("mass", "time")) == pytest.approx([1, time])
        bucket.enterEventMode()


@pytest.mark.slow
def test_a_step_stops_where_a_defrost_begins(slave, start):
    unit, references = slave("AirWaterHeatPump", event_mode_used=True, early_return_allowed=True)
    weather = {"T_air": 273.15, "humidity": 0.95}
    unit.setFloat64(references(*weather), list(weather.values()))
    unit.exitInitializationMode()
    unit.updateDiscreteStates()
    time, is_early = 0, True
    while is_early and unit.getInt32(references("state")) == [1]:
        unit.enterStepMode()
        *_, is_early, time = unit.doStep(time, 7200 - time)
        unit.enterEventMode()
        unit.updateDiscreteStates()
    assert unit.getInt32(references("state", "defrosts")) == [3, 1]
    twin = start("AirWaterHeatPump", **weather)
    for step, defrosts in ((time - 1, 0), (2, 1)):
        twin.step(step)
        assert twin["defrosts"] == defrosts


def test_an_importer_that_passes_over_an_event_still_gets_on(slave):
    bucket, references = slave(Bucket, event_mode_used=True, early_return_allowed=True)
    bucket.exitInitializationMode()
    bucket.enterStepMode()
    time = bucket.doStep(0, 5)[-1]
    assert bucket.doStep(time, 1) == (False, False, False, time + 1)
    assert bucket.getInt32(references("tips")) == [1]


@pytest.mark.parametrize("option", ["event_mode_used", "early_return_allowed"])
def test_with_only_one_of_the_two_a_step_takes_its_own_events(slave, option):
    bucket, references = slave(Bucket, **{option: True})
    bucket.exitInitializationMode()
    if option == "event_mode_used":
        bucket.enterStepMode()
    assert bucket.doStep(0, 11) == (False, False, False, 11)
    assert bucket.getInt32(references("tips")) == [3]


def test_fmpy_records_each_switch_at_its_time(fmu):
    cold = np.rec.fromarrays([[0, 1, 20], [300, 280, 280]], names=["time", "T_outside"])
    options = {"stop_time": 20, "output_interval": 10, "use_event_mode": True, "early_return_allowed": True}
    result = fmpy.simulate_fmu(
        fmu(Thermostat, "fmi3"), fmi_type="CoSimulation", input=cold, record_events=True, **options
    )
    switches = np.flatnonzero(np.diff(result["heating"]))
    assert len(switches) > 2
    assert result["time"][switches] == pytest.approx(result["time"][switches + 1], abs=0)
    assert result["T"][switches] == pytest.approx(np.where(result["heating"][switches], 294, 292), abs=1e-6)


def test_the_adjoint_derivative_is_the_transpose_at_the_start_and_in_the_run(slave):
    tank, references = slave(Tank)
    outputs, weights = references("T", "rise"), [2.0, 3.0]
    gains = tank.getAdjointDerivative(outputs, references("T_in", "Q_flow", "m_flow"), weights, 3)
    assert gains == pytest.approx([2, 5 / 400, -500], rel=1e-5)
    tank.exitInitializationMode()
    unknowns, knowns = references("der_x_T", "rise"), references("x_T", "T_in", "m_flow")
    columns = [tank.getDirectionalDerivative(unknowns, [known], [1]) for known in knowns]
    assert np.array(columns[:2]) == pytest.approx(np.array([[-0.1, 300], [0.1 / 300, -1]]))
    assert tank.getAdjointDerivative(unknowns, knowns, weights, 3) == pytest.approx(np.array(columns) @ weights)


@pytest.mark.slow
def test_every_platform_has_its_folder_and_exports_the_standards_functions(tmp_path):
    (path,) = build(TOYS["Valve"], tmp_path, flavours=["fmi3"], platforms=["all"])
    declared = re.findall(r"#define (fmi3\w+) +fmi3FullName", (FMI_HEADERS / "fmi3Functions.h").read_text())
    processors = {
        "linux": (b"\x3e\0", b"\xb7\0"),
        "windows": (b"\x64\x86", b"\x64\xaa"),
        "darwin": (b"\7\0", b"\x0c\0"),
    }
    with zipfile.ZipFile(path) as archive:
        binaries = {name.split("/")[1]: archive.read(name) for name in archive.namelist() if "binaries/" in name}
    assert len(binaries) == 6
    for system, codes in processors.items():
        for processor, code in zip(("x86_64", "aarch64"), codes, strict=True):
            binary = binaries[f"{processor}-{system}"]
            at = {"linux": 18, "darwin": 4, "windows": binary.find(b"PE\0\0") + 4}[system]
            assert binary[at : at + 2] == code
            assert system == "darwin" or all(name.encode() in binary for name in declared)
    with pytest.raises(ValueError, match=r"only FMI 3\.0 has a folder for aarch64-linux"):
        build(Tank, tmp_path, platforms=["aarch64-linux"])


def test_the_core_knows_no_fmi():
    sources = (Path(phasefmu.__file__).parent / "runtime" / "c").glob("*.[ch]")
    assert [path.name for path in sources if re.search(r"(?i)fmi(?!n)", path.read_text(encoding="utf-8"))] == []
