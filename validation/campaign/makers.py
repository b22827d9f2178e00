"""Finding each model's maker of scenarios: a function in this folder that is named as the model's file."""

import inspect
import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path

from phasefmu.models import MODELS
from validation.campaign.scenarios import MAKERS, Dice, Scenario, scenario_for

Maker = Callable[[Dice], Scenario]


def maker_name(model: str) -> str:
    return MODELS[model].__module__.rpartition(".")[2]


@cache
def maker_of(model: str) -> Maker | None:
    files = [file.name for file in pkgutil.iter_modules([str(Path(__file__).parent)]) if file.name != "__main__"]
    found = (getattr(import_module(f"validation.campaign.{file}"), maker_name(model), None) for file in files)
    return next((maker for maker in found if inspect.isfunction(maker)), None)


def scenarios_for(seed: int) -> list[Scenario]:
    """The models of `MAKERS` take turns. Any other runs beside the first, so that no seed changes its scenario."""
    others = [maker for maker in map(maker_of, MODELS) if maker and maker not in MAKERS]
    return [scenario_for(seed), *(maker(Dice(seed)) for maker in others if seed % len(MAKERS) == 0)]
