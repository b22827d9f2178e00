"""All comparisons with measurements, as figures and one page of parity plots."""

import argparse
import logging
from pathlib import Path

from validation.comparison import plot_parity
from validation.heat_pipe.figures import parities
from validation.heat_pipe.rig import opened
from validation.measured import calorimeter, nist


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("heat_pump", type=Path, help="NIST's steady points, as CSV")
    parser.add_argument("compressor", type=Path, help="the calorimeter's points, as CSV")
    parser.add_argument("--rig-fmu", type=Path, help="a built NistRig; by default one is built")
    parser.add_argument("--heat-pipe-fmu", type=Path, help="likewise a ControllableHeatPipe")
    parser.add_argument("--plot", type=Path, default=Path("measurements.png"))
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    with opened(args.heat_pipe_fmu) as rig:
        comparisons = [
            *nist.compared(args.heat_pump, args.rig_fmu),
            *calorimeter.compared(args.compressor),
            *parities(rig),
        ]
    print(*comparisons, sep="\n")
    plot_parity(comparisons, args.plot)


if __name__ == "__main__":
    main()
