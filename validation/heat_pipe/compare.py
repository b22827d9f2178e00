"""Hold the built heat pipe against the paper: python -m validation.heat_pipe.compare"""

import argparse
from pathlib import Path

from .figures import starts, stops, table_3
from .plots import plot_comparison
from .rig import opened

HEADING = "| Figure | Measured | Model | Target | Kind | Verdict |\n|---|---|---|---|---|---|"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmu", type=Path, help="a built ControllableHeatPipe; by default one is built")
    parser.add_argument("--out", type=Path, default=Path("results/heat_pipe"), help="folder for the table and the plot")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    with opened(arguments.fmu) as rig:
        table = "\n".join([HEADING, *map(str, [*table_3(rig), *stops(rig), *starts(rig)])])
        (arguments.out / "comparison.md").write_text(table + "\n", encoding="utf-8")
        print(table)
        plot_comparison(rig, arguments.out / "comparison.png")


if __name__ == "__main__":
    main()
