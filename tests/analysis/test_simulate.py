import signal

import numpy as np
import pytest
from tqdm import tqdm

from phasefmu.analysis import simulate
from phasefmu.analysis.plots import vapour_first
from phasefmu.cli import main
from phasefmu.running.instance import Instance, SimulationError
from toy_models import Tank

TAU = 10.0
"""Of the tank's defaults, in which 4000 W give a rise of 10 K."""


@pytest.mark.parametrize("flavour", ["native", "python"])
@pytest.mark.parametrize("start", [0, 5, 1.7e9])
def test_a_step_at_the_first_time_is_a_step(fmu, flavour, start):
    result = simulate(fmu(Tank, flavour), input={"time": start + np.array([0, 0, 30]), "Q_flow": [0, 4e3, 4e3]}, step=5)
    assert list(result["time"] - start) == [0, 5, 10, 15, 20, 25, 30]
    assert result["T"] == pytest.approx(310 - 10 * np.exp((start - result["time"]) / TAU), abs=5e-3)


@pytest.mark.parametrize("flavour", ["native", "python"])
def test_a_ramp_is_followed_between_sparse_rows(fmu, flavour):
    result = simulate(fmu(Tank, flavour), input={"time": [0, 40], "Q_flow": [0, 4e3]}, step=20)
    t = result["time"]
    assert result["T"] == pytest.approx(300 + (t - TAU * (1 - np.exp(-t / TAU))) / 4, abs=5e-3)


def test_a_pulse_between_two_output_rows_is_not_missed(fmu):
    pulse = {"time": [0, 3.1, 3.1, 3.2, 3.2], "Q_flow": [0, 0, 1e4, 1e4, 0]}
    result = simulate(fmu(Tank), input=pulse, stop="1 min", step=30)
    assert result["heat"] == pytest.approx([0, 1000, 1000])


def test_a_row_at_a_step_is_the_one_before_it_despite_rounding(fmu):
    result = simulate(fmu(Tank), input={"time": [0, 0.3, 0.3, 0.5], "T_in": [300, 300, 290, 290]}, step=0.1)
    assert result["rise"][:4] == pytest.approx([10] * 4)
    assert result["rise"][4] > 19


def test_the_command_takes_a_parameter_file_settings_and_a_loggers_file(fmu, tmp_path):
    machine, logged, out, plot = (tmp_path / name for name in ("m.toml", "in.csv", "out.csv", "out.svg"))
    machine.write_text(f"model = '{fmu(Tank)}'\n[parameters]\nliquid = 'Oil'\nQ_flow = '1 kW'\nm_flow = 7\n")
    logged.write_bytes("Time [min];T_in [°C]\n0;20,5\n2;20,5\n".encode("cp1252"))
    options = ["--set", "m_flow=360 kg/h", "--input", logged, "--output", out, "--plot", plot]
    assert main(["simulate", *map(str, [machine, *options])]) == 0
    rows = np.genfromtxt(out, delimiter=",", names=True)
    assert rows.dtype.names == ("time", "T", "rise", "heat")
    assert (len(rows), rows["time"][-1], rows["T"][-1]) == pytest.approx((501, 120, 298.65))
    assert "Temperature [°C]" in plot.read_text(encoding="utf-8")


def test_a_failed_run_keeps_its_rows(fmu, tmp_path):
    out = tmp_path / "out.csv"
    with pytest.raises(SimulationError, match=r"(?s)T_max.*rows until 16 s are in") as caught:
        simulate(fmu(Tank), input={"time": [0, 10, 10, 50], "Q_flow": [0, 0, 8e4, 8e4]}, step=1, output=out)
    assert list(np.loadtxt(out, delimiter=",", skiprows=1)[:, 0]) == list(caught.value.result["time"]) == [*range(17)]


@pytest.mark.parametrize("options", [[], ["--output", "out.csv"]])
def test_an_interrupted_run_keeps_its_rows(fmu, tmp_path, monkeypatch, capsys, options):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tqdm, "update", lambda _: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    try:
        assert main(["simulate", str(fmu(Tank)), "--step", "1", *options]) == 130
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    out, err = capsys.readouterr()
    rows = np.loadtxt("out.csv" if options else out.splitlines(), delimiter=",", skiprows=1)
    assert list(rows[:, 0]) == [0, 1]
    assert "interrupted" in err


def test_a_closed_instance_refuses_calls(fmu):
    with Instance(fmu(Tank)) as tank:
        tank.step(1)
    with pytest.raises(ValueError, match="closed"):
        tank.step(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "volume=-1"], "volume is -1"),
        (["--set", "volum=1"], "did you mean 'volume'"),
        (["--set", "volume"], "name=value"),
        (["--stop", "-1"], "after the start"),
        (["--step", "1e-9"], "limit of 5,000,000 rows"),
        (["--plot", "missing/out.png"], "does not exist"),
        (["--plot", "out.doc"], ".png"),
        (["--input", "out.csv"], "would overwrite"),
        (["--input", "other.csv"], "no column of the input is an input"),
        (["--input", "absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_is_named_and_leaves_the_earlier_output(fmu, tmp_path, monkeypatch, capsys, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out.csv").write_text("earlier")
    (tmp_path / "other.csv").write_text("time,x\n0,1\n")
    assert main(["simulate", str(fmu(Tank)), "--output", "out.csv", *options]) != 0
    assert message in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_a_misspelt_fluid_is_sought_among_the_working_fluids():
    with pytest.raises(ValueError, match=r"no working fluid 'R135a'.*R134a"):
        simulate("PlateCondenser", set={"fluid": "R135a"})


def test_a_damaged_fmu_is_refused(fmu, tmp_path):
    (tmp_path / "half.fmu").write_bytes(fmu(Tank).read_bytes()[:1000])
    with pytest.raises(ValueError, match="is not an FMU"):
        simulate(tmp_path / "half.fmu")


def test_the_zones_are_drawn_in_the_order_of_the_flow():
    names = ("fraction_liquid", "fraction_vapour", "superheat", "subcooling", "Q_flow")
    rows = {
        (0.1, 0.5, 80, 0, 1): False,  # an evaporator
        (0.4, 0.0, 0, 0.07, -1): False,  # with a wet outlet, while a rising pressure turns its heat flow
        (0.5, 0.1, 0, 9, -1): True,  # a flooded condenser
        (0.0, 0.2, 0, 0, -1): True,  # with a wet outlet
        (0.01, 0.0, 0, 0.1, -1): True,  # with a wet inlet
    }
    assert list(vapour_first(dict(zip(names, np.array(list(rows)).T, strict=True)))) == list(rows.values())


@pytest.mark.parametrize("flavour", ["native", "python"])
def test_held_inputs_step_at_their_rows(fmu, flavour):
    rows = {"time": [0, 10, 20, 30], "Q_flow": [0, 4e3, np.nan, 0]}
    result = simulate(fmu(Tank, flavour), input=rows, hold=True, gaps="bridge", step=10, stop=40)
    assert result["heat"] == pytest.approx([0, 0, 4e4, 8e4, 8e4])
