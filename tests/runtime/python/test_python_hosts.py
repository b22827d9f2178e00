"""The Python flavour in programs other than FMPy: the loader's work."""

import math
import os
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

import fmpy
import pytest

from phasefmu.export.build import build
from phasefmu.modelling.variables import value_reference
from toy_models import Tank
from validation.hosts import compile_host

T_AFTER_STEP = pytest.approx(320 - 10 * math.exp(-1), abs=5e-3)

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="the hosts are built for Linux")]


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    return compile_host("python_host.c", tmp_path_factory.mktemp("host") / "host", "linux64")


def unpack(fmu, folder):
    return Path(fmpy.extract(str(fmu), str(folder)))


def place(folder, uri=None):
    return [folder / "binaries/linux64/Tank.so", uri or (folder / "resources").as_uri()]


def run_host(command, folder, places, change=("Q_flow", 8000, "T"), **environment):
    guid = fmpy.read_model_description(str(folder)).guid
    numbers = [str(n) for n in (value_reference(change[0]), change[1], value_reference(change[2]))]
    command = [*command, guid, *numbers, *places]
    return subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace", timeout=120)


def results(process):
    assert process.returncode == 0, process.stderr
    return [float(line) for line in process.stdout.split()]


def python_with(folder, packages):
    """A virtual environment that has only these of the installed packages."""
    venv.create(folder, symlinks=True)
    site = next(folder.glob("lib/python*/site-packages"))
    for package in packages:
        distribution = metadata.distribution(package)
        for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            (site / top).symlink_to(distribution.locate_file(top))
    return str(folder / "bin/python")


def test_any_folder_and_uri_in_an_empty_environment_and_again_after_unloading(host, fmu, tmp_path):
    names = ["Prüfstand 2", "100%20 #1", os.fsdecode(b"Latin \xfc"), "plain"]
    folders = [unpack(fmu("Tank", "python"), tmp_path / "unpacked").rename(tmp_path / name) for name in names]
    places = [place(folder) for folder in folders]
    for folder in folders[:2]:
        path = str(folder / "resources")
        uris = [f"file:{quote(path)}", f"file://localhost{quote(path)}/", f"file://{path}", path]
        places += [place(folder, uri) for uri in uris]
    process = run_host([host], folders[-1], [part for pair in places for part in pair])
    assert results(process) == [T_AFTER_STEP] * len(places)


def test_several_copies_start_python_from_several_threads_at_once(host, fmu, tmp_path):
    folders = [unpack(fmu("Tank", "python"), tmp_path / str(i)) for i in range(3)]
    places = [part for folder in folders * 2 for part in place(folder)]
    assert results(run_host([host], folders[0], places, THREADS="1")) == [T_AFTER_STEP] * 6


def test_a_percent_sign_reaches_the_log_as_itself(host, fmu, tmp_path):
    folder = unpack(fmu("Tank", "python"), tmp_path)
    process = run_host([host], folder, place(folder), change=("Q_flow", 36000, "T"))
    assert process.stderr == "logStatusWarning: T is 350 K: 100 %s %n hot\n"
    assert process.returncode == 0


def test_another_python_needs_only_numpy_scipy_and_casadi(host, fmu, tmp_path):
    python = python_with(tmp_path / "Pythön", ["numpy", "scipy", "casadi"])
    folder = unpack(fmu("TubeEvaporator", "python"), tmp_path / "fmu")
    (folder / "resources/python.txt").write_text("/gone/python")
    places = [folder / "binaries/linux64/TubeEvaporator.so", (folder / "resources").as_uri()]
    process = run_host([host], folder, places, change=("m_flow_in", 0.5, "m_flow_out"), PHASEFMU_PYTHON=python)
    assert results(process) == [pytest.approx(0.5)]


def test_a_users_model_runs_where_phasefmu_is_not_installed(host, fmu, tmp_path):
    python = python_with(tmp_path / "python", ["numpy", "scipy", "casadi"])
    assert subprocess.run([python, "-c", "import phasefmu"], env={}, capture_output=True).returncode
    folder = unpack(fmu("Tank", "python"), tmp_path / "fmu")
    assert results(run_host([host], folder, place(folder), PHASEFMU_PYTHON=python)) == [T_AFTER_STEP]


def test_the_log_names_a_missing_package(host, fmu, tmp_path):
    python = python_with(tmp_path / "python", ["numpy", "casadi"])
    folder = unpack(fmu("Tank", "python"), tmp_path / "fmu")
    process = run_host([host], folder, place(folder), PHASEFMU_PYTHON=python)
    assert process.returncode == 1
    assert process.stderr.startswith(f"logStatusError: the package scipy is missing from the Python at {python}.")


@pytest.mark.parametrize(
    ("environment", "words"),
    [
        ({}, "the Python at /gone/python, which built this FMU, is missing or cannot be run. Set PHASEFMU_PYTHON"),
        ({"PHASEFMU_PYTHON": "/not/here"}, "the Python at /not/here, named by PHASEFMU_PYTHON, is missing"),
        ({"PHASEFMU_PYTHON": sys.executable, "PYTHONHOME": "/not/here"}, "No module named 'encodings'"),
    ],
)
def test_the_log_names_a_missing_or_broken_python(host, fmu, tmp_path, environment, words):
    folder = unpack(fmu("Tank", "python"), tmp_path)
    (folder / "resources/python.txt").write_text("/gone/python")
    process = run_host([host], folder, place(folder), **environment)
    assert process.stderr.startswith("logStatusError: the Python at")
    assert words in process.stderr
    assert process.stderr.endswith("failed: c\n")


def test_libcosimpy_steps_two_instances(fmu):
    # In a process of its own, since libcosim brings threads and libraries that would stay for the other tests.
    script = """if True:
        import sys
        from libcosimpy.CosimExecution import CosimExecution
        from libcosimpy.CosimManipulator import CosimManipulator
        from libcosimpy.CosimObserver import CosimObserver
        from libcosimpy.CosimSlave import CosimLocalSlave
        Q_flow, T = map(int, sys.argv[2:])
        execution = CosimExecution.from_step_size(10**9)
        slaves = [execution.add_local_slave(CosimLocalSlave(sys.argv[1], name)) for name in "ab"]
        observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
        execution.add_observer(observer)
        execution.add_manipulator(manipulator)
        assert execution.step()
        manipulator.slave_real_values(slaves[0], [Q_flow], [8000.0])
        assert execution.step(10)
        print("T:", *(observer.last_real_values(slave, [T])[0] for slave in slaves))
    """
    command = [sys.executable, "-c", script, fmu("Tank", "python"), *(str(value_reference(n)) for n in ("Q_flow", "T"))]
    process = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert process.returncode == 0, process.stderr
    [line] = (line for line in process.stdout.splitlines() if line.startswith("T:"))
    assert [float(word) for word in line.split()[1:]] == [T_AFTER_STEP, pytest.approx(310)]


@pytest.mark.skipif(not shutil.which("wine"), reason="Wine is not installed")
def test_the_windows_loader_with_stand_ins_for_python_and_pythonfmu(tmp_path):
    archive = build(Tank, tmp_path, flavours=["python"], platforms=["win64"])[0]
    folder, python = unpack(archive, tmp_path / "Prüfstand 2"), tmp_path / "Pythön 3"
    python.mkdir()
    host = compile_host("python_host.c", tmp_path / "host.exe", "win64")
    compile_host("windows_python.c", python / "python.exe", "win64", "-DEXECUTABLE", "-municode")
    compile_host("windows_python.c", python / "python311.dll", "win64", "-DLIBRARY", "-shared")
    shutil.copy(python / "python311.dll", python / "python3.dll")
    loader = shutil.copy(folder / "binaries/win64/Tank.dll", tmp_path)
    places = [f"Z:{loader}", "file:///Z:" + quote(str(folder / "resources"))] * 2
    wine = {**os.environ, "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}

    def run(**environment):
        return run_host([shutil.which("wine"), host], folder, places, **wine, **environment)

    missing = run(PHASEFMU_PYTHON=r"C:\gone\python.exe").stderr
    assert r"the Python at C:\gone\python.exe, named by PHASEFMU_PYTHON, is missing" in missing

    compile_host("windows_python.c", folder / "resources/binaries/win64/pythonfmu-export.dll", "win64", "-shared")
    process = run(PHASEFMU_PYTHON=f"Z:{python}/python.exe")
    assert process.returncode == 0, process.stderr
    lines = process.stdout.split()
    assert sorted(lines) == ["8000", "8000", "initialised", "utf8=1"]
