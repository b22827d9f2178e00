"""The models, one file for each FMU."""

from ..modelling.model import Model
from .controllable_heat_pipe import ControllableHeatPipe
from .plate_condenser import PlateCondenser
from .shell_tube_evaporator import ShellTubeEvaporator
from .tube_evaporator import TubeEvaporator

MODELS: dict[str, type[Model]] = {
    model.__name__: model
    for model in (
        TubeEvaporator,
        PlateCondenser,
        ShellTubeEvaporator,
        ControllableHeatPipe,
    )
}
