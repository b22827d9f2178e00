import pytest
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import fmi2Error, fmi2Warning

from native_driver import Driver


class Slave(Driver):
    def errors(self, call):
        """The messages with which `call` is refused."""
        self.log.clear()
        with pytest.raises(FMICallException) as refusal:
            call()
        assert refusal.value.status == fmi2Error
        assert {status for status, _ in self.log} <= {fmi2Warning, fmi2Error}
        return [message for status, message in self.log if status == fmi2Error]


@pytest.fixture
def new(fmu):
    """new(model) is a fresh instance of the model's Python FMU."""
    slaves = []

    def instantiate(model):
        slaves.append(Slave(fmu(model, "python")))
        return slaves[-1]

    yield instantiate
    for slave in slaves:
        slave.freeInstance()
