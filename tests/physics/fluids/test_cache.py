"""The cache of fitted fluids."""

import os
import subprocess
import sys

import pytest

from phasefmu.physics.fluids.cache import cached
from phasefmu.physics.fluids.catalogues import WorkingFluids


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PHASEFMU_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()


def test_fit_is_repeatable_and_a_cached_one_needs_no_coolprop(empty_cache, monkeypatch):
    code = "import sys; from phasefmu.physics.fluids import WORKING_FLUIDS\n"
    code += "print(WORKING_FLUIDS.coefficients('R-32'), 'CoolProp' in sys.modules)"
    first = WorkingFluids().coefficients("R32")
    assert run_python(code) == f"{first} False"
    monkeypatch.setenv("PHASEFMU_CACHE", str(empty_cache / "another"))
    assert WorkingFluids().coefficients("R32") == first


def test_missing_coolprop_is_reported(empty_cache, monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    with pytest.raises(ValueError, match="needs CoolProp"):
        WorkingFluids().spellings("Toluene")


@pytest.mark.parametrize(
    "damage", [lambda b: b[:20], lambda b: b.replace(b"1.5", b"2.5"), lambda b: b"[]", lambda b: b"\xff"]
)
def test_damaged_cache_is_replaced(empty_cache, damage):
    cached("key", lambda: [1.5])
    (entry,) = empty_cache.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cached("key", lambda: [3.5]) == [3.5]
    assert cached("key", lambda: [4.5]) == [3.5]
    assert os.listdir(empty_cache) == [entry.name]


def test_unwritable_cache_is_harmless(empty_cache):
    empty_cache.write_text("a file where the folder should be")
    assert [cached("key", lambda value=value: value) for value in (1, 2)] == [1, 2]
