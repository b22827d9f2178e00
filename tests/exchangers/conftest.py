import functools
from contextlib import ExitStack

import pytest

from phasefmu.simulation.instance import Instance, unpacked


@pytest.fixture(scope="session")
def archive(fmu):
    """archive(model, flavour) is the model's FMU, unpacked once."""
    with ExitStack() as cleanup:
        yield functools.cache(lambda model, flavour="native": cleanup.enter_context(unpacked(fmu(model, flavour))))


@pytest.fixture
def start(archive):
    """start(model, **values) is a started instance, which is freed after the test."""
    with ExitStack() as cleanup:
        yield lambda model, flavour="native", **values: cleanup.enter_context(Instance(archive(model, flavour), values))
