"""Regenerate the reference trajectories: python -m validation.references [CASE ...]"""

import argparse
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from validation.resolved import simulate
from validation.resolved.histories import HISTORIES, Table

DATA = Path(__file__).parents[1] / "fmu_sources" / "phasefmu" / "models" / "cases"

# Cells, and the longest time step in seconds. validation.convergence shows what they are worth.
RESOLUTIONS = {
    "clear_day": (2000, 5.0),
    "three_zones": (2000, 12.5),
    "inlet_sweep": (2000, 5.0),
    "clouds": (2000, 1.25),
    "pulses": (2000, 0.025),
    "water_step": (2000, 0.025),
    "compressor_speed": (2000, 0.125),
    "brine_temperature": (2000, 0.125),
    "brine_flow": (2000, 0.125),
    "flood": (2000, 0.125),
    "haze_with_drop": (1000, 2.5),
    "load_with_drop": (1000, 0.05),
    "feed_with_drop": (1000, 0.25),
    "plate_feed": (1000, 0.1),
    "plate_source": (1000, 0.0625),
    "coaxial_feed": (1000, 0.1),
    "coaxial_condensing": (1000, 0.0625),
    "coil_feed": (1000, 0.25),
    "humid_spell": (1000, 0.25),
}


@dataclass(frozen=True)
class Case:
    path: Path
    parameters: dict[str, Any]
    inputs: Table
    outputs: list[str]

    @classmethod
    def named(cls, name: str) -> "Case":
        (path,) = DATA.glob(f"*/{name}.toml")
        definition, inputs = tomllib.loads(path.read_text()), HISTORIES[name]()
        if list(inputs) != ["time", *definition["inputs"]]:
            raise ValueError(f"{path.name} lists the inputs {definition['inputs']}, but its history has {list(inputs)}")
        outputs = [*definition.get("limits", {}), *definition.get("reported", [])]
        return cls(path, definition.get("parameters", {}), inputs, outputs)

    def solve(self, coarsening: int = 1) -> Table:
        """With `coarsening` times the reference's cell length and time step."""
        cells, time_step = RESOLUTIONS[self.path.stem]
        return simulate(
            self.path.parent.name, self.parameters, self.inputs, cells // coarsening, time_step * coarsening
        )

    def stored(self) -> Table:
        return read_table(self.path.with_suffix(".csv"))

    def regenerate(self) -> None:
        solution = self.solve()
        table = self.inputs | {name: solution[name] for name in self.outputs}
        rows = np.column_stack(list(table.values()))
        np.savetxt(self.path.with_suffix(".csv"), rows, fmt="%.7g", delimiter=",", header=",".join(table), comments="")


def read_table(path: Path) -> Table:
    rows = np.genfromtxt(path, delimiter=",", names=True)
    return {name: rows[name] for name in rows.dtype.names or ()}


def chosen_cases(description: str) -> list[str]:
    """The cases that the command line names, or else all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"default: all of {', '.join(HISTORIES)}")
    names = parser.parse_args().cases
    if unknown := [name for name in names if name not in HISTORIES]:
        parser.error(f"no case {', '.join(unknown)}; choose from {', '.join(HISTORIES)}")
    return names or list(HISTORIES)


def main() -> None:
    for name in chosen_cases(__doc__):
        Case.named(name).regenerate()
        print(f"wrote {name}.csv", flush=True)


if __name__ == "__main__":
    main()
