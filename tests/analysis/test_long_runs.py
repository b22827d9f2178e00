"""Rows that are written as they come, inputs that repeat, and pictures of long runs."""

import io
import tracemalloc

import numpy as np
import pytest

from phasefmu.analysis import simulate, sweep
from phasefmu.analysis.thinning import Thinned
from phasefmu.cli import main
from phasefmu.running import cosimulation, schedule
from phasefmu.running.instance import SimulationError
from toy_models import Tank

UNEVEN = {
    "time": [0, 0, 0.3, 0.3, 1, 2, 2, 2, 2, 2, 2, 3.5, 4, 4.1, 4.2, 4.3, 9, 9, 12],
    "Q_flow": [0, 1e3, 2e3, 0, 0, 4e3, 1, 2, 3, 4, 5e3, 5e3, 0, 1e3, 0, 1e3, 1e3, 0, 3e3],
}
SAW = {"time": [0, 10, 20], "Q_flow": [0, 3e3, 6e3]}


@pytest.mark.parametrize("flavour", ["native", "fmi3"])
@pytest.mark.parametrize("step", [None, 0.1, 7])
@pytest.mark.parametrize("repeat", [None, 12, 12.7])
def test_a_result_does_not_depend_on_where_the_run_is_cut(fmu, monkeypatch, flavour, step, repeat):
    whole = simulate(fmu(Tank, flavour), input=UNEVEN, step=step, stop=30, repeat=repeat)
    monkeypatch.setattr(schedule, "_STRETCH", 3)
    monkeypatch.setattr(cosimulation, "_SECONDS_HELD", -1)
    cut = simulate(fmu(Tank, flavour), input=UNEVEN, step=step, stop=30, repeat=repeat)
    for name in whole:
        assert cut[name] == pytest.approx(whole[name], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "heat"),
    [
        ({"repeat": 20}, 6e4),  # a step back to the first row
        ({"repeat": "0.5 min"}, 9e4),  # a ramp back
        ({"repeat": 30, "hold": True}, 9e4),
        ({"repeat": 60, "hold": True}, 27e4),
    ],
)
@pytest.mark.parametrize("start", [0, 0.1, 1.7e9])
def test_each_period_brings_the_same_heat(fmu, options, heat, start):
    table = SAW | {"time": start + np.array(SAW["time"])}
    period = simulate(fmu(Tank), input=table, **options)["time"][-1] - start
    result = simulate(fmu(Tank), input=table, stop=start + 10 * period, step=period, **options)
    assert result["heat"] == pytest.approx(heat * np.arange(11), rel=1e-6)


def test_a_sweep_repeats_its_input(fmu):
    (run,) = sweep(fmu(Tank), [{}], input=SAW, repeat=30, stop=300, step=300, outputs="heat")
    assert run.result["heat"] == pytest.approx([0, 9e5])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--repeat", "1 h"], "needs a table"),
        (["--input", "in.csv", "--repeat", "19"], "at least the input's length of 20 s"),
        (["--input", "in.csv", "--repeat", "0"], "must be above 0"),
        (["--input", "in.csv", "--repeat", "20", "--stop", "1e12"], "limit of 100,000,000 rows"),
        (["--outputs", "haet"], "did you mean 'heat'"),
    ],
)
def test_bad_options_leave_the_earlier_output(fmu, tmp_path, monkeypatch, capsys, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out.csv").write_text("earlier")
    (tmp_path / "in.csv").write_text("time,Q_flow\n0,1\n20,2\n")
    assert main(["simulate", str(fmu(Tank)), "--output", "out.csv", *options]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_the_file_grows_during_the_run(fmu, tmp_path, monkeypatch):
    out, lines = tmp_path / "out.csv", []
    monkeypatch.setattr(cosimulation, "_SECONDS_HELD", -1)
    monkeypatch.setattr("tqdm.tqdm.update", lambda _: lines.append(len(out.read_text().splitlines())))
    simulate(fmu(Tank), stop=4, step=1, output=out)
    assert lines == [2, 3, 4, 5]


def test_a_run_that_keeps_no_rows_writes_them_all_and_returns_the_last(fmu):
    text, heating = io.StringIO(), {"time": [0, 10, 10, 50], "Q_flow": [0, 0, 8e4, 8e4]}
    with pytest.raises(SimulationError, match="T_max") as caught:
        simulate(fmu(Tank), input=heating, step=1, output=text, outputs="heat", keep=False)
    header, *rows = text.getvalue().splitlines()
    assert (header, len(rows)) == ("time,heat", 17)
    assert caught.value.result == {"time": [16], "heat": pytest.approx([48e4])}


def test_ten_times_the_span_takes_no_more_memory(fmu, tmp_path, monkeypatch):
    monkeypatch.setattr(schedule, "_STRETCH", 256)

    def peak(stop):
        tracemalloc.start()
        try:
            simulate(fmu(Tank), input=SAW, repeat=30, stop=stop, step=1, output=tmp_path / "out.csv", keep=False)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)  # imports and caches
    assert peak(10_000) < 1.2 * peak(1000)


def test_all_steps_between_two_rows_get_the_same_slope():
    weather = {"time": 3e7 + np.array([0, 3600]), "T": np.array([271.3, 272.9])}
    *_, slopes = cosimulation._lines(weather, "T", 3e7 + np.arange(0.0, 3601, 60))
    assert set(slopes) == {(272.9 - 271.3) / 3600}


def test_thinning_keeps_each_peak_near_its_time():
    time, value, thinned = np.arange(300_000.0), np.zeros(300_000), Thinned()
    peaks = {7: 5, 100_001: -3, 100_002: 2, 299_998: 9}
    value[list(peaks)] = list(peaks.values())
    for rows in np.array_split(np.arange(len(time)), 77):
        thinned.add({"time": time[rows], "value": value[rows], "twice": 2 * time[rows]})
    drawn, samples = thinned.peaks(), thinned.samples()
    assert len(drawn["time"]) <= 4000
    assert list(drawn["value"][drawn["value"] != 0]) == list(peaks.values())
    assert drawn["time"][drawn["value"] != 0] == pytest.approx(list(peaks), abs=300)
    assert list(samples["time"][[0, -1]]) == [0, 299_999]
    assert list(samples["twice"]) == list(2 * samples["time"])
