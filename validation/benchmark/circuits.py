"""The native Chiller against four coupled FMUs: python -m validation.benchmark.circuits [FMUS [HOURS]]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import phasefmu
from examples import chiller
from validation.benchmark.ratios import timed
from validation.circuits.day import DAYS, HOUR

_ROW_SPACING = 10


def against_coupling(fmus: Path, hours: float = 24) -> str:
    """The day of on/off cycles. The coupled FMUs take it at the example's step, with its compressor and valve."""
    inputs = DAYS["Chiller"].inputs
    fmu = fmus / "native" / "Chiller.fmu"
    seconds, result = timed(
        lambda: phasefmu.simulate(fmu, input=inputs, step=_ROW_SPACING, stop=hours * HOUR, progress=False), 1
    )

    def operation(time: float) -> chiller.Operation:
        row = np.searchsorted(inputs["time"], time, side="right") - 1
        return chiller.Operation(*(inputs[name][row] for name in list(inputs)[1:]))

    with tempfile.TemporaryDirectory() as folder:
        parts = phasefmu.build(*sorted(chiller.PARTS.glob("*.py")), out=folder, flavours=["native"], progress=False)
        coupled_seconds, coupled = timed(lambda: chiller.run(fmus, parts[0], parts[1], operation, hours * HOUR), 1)
    drifts = [np.ptp(run["charge"]) / run["charge"][0] for run in (result, coupled)]
    return (
        f"Chiller, {hours:g} h of cycles: {coupled_seconds / seconds:.0f} times as fast as four FMUs "
        f"({seconds:.1f} s against {coupled_seconds:.0f} s; the charge holds to {drifts[0]:.0e} and {drifts[1]:.0e})"
    )


if __name__ == "__main__":
    print(against_coupling(Path(sys.argv[1] if len(sys.argv) > 1 else "fmus"), *map(float, sys.argv[2:3])))
