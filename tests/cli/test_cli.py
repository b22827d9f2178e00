"""The command line's frame, `list` and `describe`."""

import subprocess
import sys

import pytest

import phasefmu
from phasefmu.cli import COMMANDS, main
from phasefmu.models import MODELS

REPORT_IMPORTS = """
import atexit, runpy, sys
atexit.register(lambda: print("loaded:", [m for m in ("numpy", "casadi", "fmpy", "matplotlib") if m in sys.modules]))
runpy.run_module("phasefmu", run_name="__main__")
"""


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_imports_nothing_slow(command):
    done = subprocess.run([sys.executable, "-c", REPORT_IMPORTS, *command, "--help"], capture_output=True, text=True)
    assert done.returncode == 0
    assert done.stdout.startswith("usage: phasefmu")
    assert done.stdout.endswith("loaded: []\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "COMMAND"),
        (["bild"], "invalid choice: 'bild'"),
        (["build", "--platform", "amiga"], "'amiga'"),
        (["build", "--plat", "all"], "unrecognized arguments: --plat"),
        (["build", "PlateCondensor"], "did you mean 'PlateCondenser'"),
        (["build", "absent.py"], "no file absent.py"),
        (["build", "PlateCondenser", "--fluid", "R134q"], "no working fluid 'R134q'"),
        (["build", "PlateCondenser", "--jobs", "0"], "jobs is 0"),
        (["build", "PlateCondenser", "--out", "file/fmus"], "file"),
        (["build", "PlateCondenser", "--flavour", "python", "--platform", "darwin64"], "linux64 and win64 only"),
        (["describe", "Boiler"], "'Boiler' is not a built-in model"),
        (["verify", "Tube"], "'Tube' is none of TubeEvaporator"),
        (["verify", "PlateCondenser", "--case", "clear_day"], "no case 'clear_day' here, only load_with_drop, pulses"),
        (["verify", "TubeEvaporator", "--set", "lenght=3"], "did you mean 'length'"),
        (["verify", "TubeEvaporator", "--set", "length"], "name=value"),
        (["verify", "--report", "."], "it is a folder"),
    ],
)
def test_bad_input_ends_in_one_line(arguments, words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit) as end:
        sys.exit(main(arguments))
    out, err = capsys.readouterr()
    assert (end.value.code, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_the_traceback_is_there_on_request():
    with pytest.raises(ValueError, match="Boiler"):
        main(["describe", "Boiler", "--traceback"])


def test_list_names_every_model_with_its_summary(capsys):
    assert main(["list"]) == 0
    rows = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
    assert list(rows) == list(MODELS)
    assert rows["PlateCondenser"].startswith("A brazed-plate condenser")


def test_describe_shows_units_defaults_limits_and_fluids(capsys):
    assert main(["describe", "TubeEvaporator"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "length m 500 > 0 Length of the tube" in lines
    assert "T_out K Temperature at the outlet" in lines
    assert any(line.startswith("Water, R134a, ") for line in lines)


def test_describe_gives_a_machines_own_name_and_defaults(tmp_path):
    (tmp_path / "rig.toml").write_text('model = "PlateCondenser"\nname = "Rig"\n[parameters]\nT_in = "60 degC"\n')
    description = phasefmu.describe(tmp_path / "rig.toml")
    T_in = description.variables["T_in"]
    assert (description.name, T_in.causality, T_in.unit, T_in.start) == ("Rig", "input", "K", pytest.approx(333.15))
    assert "MEG" in description.fluids["secondary_fluid"]
