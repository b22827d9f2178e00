"""Gauge pressures, volume flows, tons and saturation temperatures, against CoolProp and the units' definitions."""

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

import phasefmu
from phasefmu.files.reading import Reading
from phasefmu.running.setup import Setup

CONDENSER, TUBE = "PlateCondenser", "TubeEvaporator"
GALLON, FOOT, BTU = 3.785411784e-3, 0.3048, 1055.056


def water(T, p=5e5):
    return PropsSI("D", "T", T, "P", p, "Water")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        *(("p_sink", f"2 {unit}", 301325) for unit in ("barg", "bar(g)", "bar g", "BARG", "bar gauge")),
        *(("p_sink", f"2 {unit}", 2e5) for unit in ("bara", "bar(a)", "bar abs")),
        ("p_sink", "-20 kPag", 81325),
        ("p_sink", "0.2 MPa(g)", 301325),
        ("p_sink", "100 psig", 790800.7),
        *(("Q_flow_absorbed", f"2 {unit}", 24e3 * BTU / 3600) for unit in ("TR", "RT", "tons", "ton of refrigeration")),
        *(("Q_flow_absorbed", f"3600 {unit}", BTU) for unit in ("Btu/h", "BTU/hr", "BTUH")),
        ("Q_flow_absorbed", "3.6 MBH", BTU),
    ],
)
def test_pressures_and_heats(name, text, expected):
    assert Setup.of(TUBE, {name: text}).values[name] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "m3_per_s"),
    [
        ("m3/h", 1 / 3600),
        ("m³/h", 1 / 3600),
        ("l/min", 1e-3 / 60),
        ("LPM", 1e-3 / 60),
        ("gpm", GALLON / 60),
        ("cfm", FOOT**3 / 60),
    ],
)
def test_a_volume_flow_takes_the_density_at_the_inlet(unit, m3_per_s):
    values = Setup.of(CONDENSER, {"m_flow_secondary": f"2 {unit}", "T_secondary_in": "80 degC"}).values
    assert values["m_flow_secondary"] == pytest.approx(2 * m3_per_s * water(353.15), rel=5e-4)


def test_each_stream_has_its_own_fluid():
    values = Setup.of("ControllableHeatPipe", {"m_flow_hot": "100 L/h", "m_flow_cold": "80 L/h"}).values
    glycol = PropsSI("D", "T", 248.15, "P", 1e5, "INCOMP::MEG[0.5]")
    assert list(values.values()) == pytest.approx([water(278.15) / 36e3, 0.8 * glycol / 36e3], rel=5e-4)
    assert Setup.of(TUBE, {"m_flow_in": "3.6 m3/h"}).values["m_flow_in"] == pytest.approx(water(350, 5.9e6) / 1e3, 5e-4)


@pytest.mark.parametrize(("text", "quality"), [("45 degC dew", 1), ("45 degC bubble", 0), ("113 °F (dew point)", 1)])
@pytest.mark.parametrize("fluid", ["R407C", "R454C.mix"])
def test_a_pressure_as_a_saturation_temperature(text, quality, fluid):
    p = Setup.of(CONDENSER, {"p_start": text, "fluid": fluid}).values["p_start"]
    assert PropsSI("T", "P", p, "Q", quality, fluid) == pytest.approx(318.15, abs=0.02)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"p_start": "45 degC sat", "fluid": "R407C"}, "p_start: R407C has a glide of .* dew or bubble"),
        ({"p_start": "120 degC dew"}, "p_start: R134a is saturated from"),
        ({"m_flow_in": "10 m3/h"}, "m_flow_in: R134a is no liquid"),
        ({"m_flow_out_set": "10 m3/h"}, "multiply the volume by the density"),
        ({"m_flow_secondary": "10 Nm3/h"}, "Nm3/h"),
        ({"T_in": "2 barg"}, "barg"),
    ],
)
def test_what_cannot_be_converted_is_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        Setup.of(CONDENSER, settings).values  # noqa: B018


def test_a_table_converts_row_by_row(tmp_path):
    path = tmp_path / "plant.csv"
    path.write_text("time,m_flow_secondary [m3/h],T_secondary_in [degC],p_sink [barg]\n0,1.0,36,2\n60,1.2,80,2\n")
    setup = Setup.of(CONDENSER, {}, "0.9 bar")
    table = setup.inputs_of(setup.read(path, Reading()), hold=False)
    assert table["m_flow_secondary"] == pytest.approx([water(309.15) / 3600, 1.2 * water(353.15) / 3600], rel=5e-4)
    assert table["p_sink"] == pytest.approx([2.9e5, 2.9e5])

    setup = Setup.of(CONDENSER, {"m_flow_secondary": "1 L/s"})
    table = setup.inputs_of(setup.read({"time": [0, 1], "T_secondary_in": [280, 360]}, Reading()), hold=False)
    assert table["m_flow_secondary"] == pytest.approx([water(280) / 1e3, water(360) / 1e3], rel=5e-4)


def test_a_parameter_file_follows_what_is_set_on_top_of_it(tmp_path):
    path = tmp_path / "rig.toml"
    path.write_text(
        'model = "PlateCondenser"\natmosphere = "900 hPa"\n[parameters]\np_start = "45 degC dew"\np_sink = "2 barg"\n'
    )
    starts = {name: phasefmu.describe(path).variables[name].start for name in ("p_start", "p_sink")}
    assert starts == pytest.approx({"p_start": PropsSI("P", "T", 318.15, "Q", 1, "R134a"), "p_sink": 2.9e5}, rel=5e-4)
    values = Setup.of(path, {"fluid": "R32"}, atmosphere=1e5).values
    assert (values["p_start"], values["p_sink"]) == pytest.approx((PropsSI("P", "T", 318.15, "Q", 1, "R32"), 3e5), 5e-4)
    with pytest.raises(ValueError, match=r"atmosphere is 1.013, but must be"):
        Setup.of(path, {}, atmosphere=1.013).values  # noqa: B018


def test_an_fmu_converts_with_its_own_defaults(fmu):
    settings = {"m_flow_secondary": "17 l/min", "p_start": "45 degC dew"}
    assert Setup.of(fmu(CONDENSER), settings).values == Setup.of(CONDENSER, settings).values


def test_a_volume_of_humid_air_gives_its_dry_air():
    settings = {"evaporator_m_flow_secondary": "2500 cfm", "evaporator_T_secondary_in": 303.15}
    flow = Setup.of("HeatPump", settings | {"evaporator_humidity_in": "60 %"}).values["evaporator_m_flow_secondary"]
    assert flow == pytest.approx(2500 * FOOT**3 / 60 / HAPropsSI("V", "T", 303.15, "P", 101325, "R", 0.6), rel=1e-3)
