"""Measure the speed of built FMUs. Run it on an idle machine."""

import argparse
import platform
from contextlib import ExitStack
from pathlib import Path

from phasefmu.files.cases import main_case
from phasefmu.models import MODELS
from phasefmu.running.instance import Archive, unpacked
from validation.benchmark.circuits import against_coupling
from validation.benchmark.fitting import fits_in_starts
from validation.benchmark.in_c import against_fmi2, in_c_host
from validation.benchmark.in_modelica import against_import
from validation.benchmark.ratios import (
    against_cvode,
    against_earlier,
    against_earlier_start,
    against_resolved,
    against_script,
    against_starts,
    start_time,
)
from validation.references import RESOLUTIONS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmus", type=Path, default=Path("fmus"))
    parser.add_argument("--earlier", type=Path, help="a folder with the FMUs of an earlier release")
    parser.add_argument("--model", action="append", help="only this one's main case; may be repeated")
    args = parser.parse_args()

    print(platform.platform(), platform.processor())
    with ExitStack() as stack:

        def archive(flavour: str, model: str) -> Archive:
            return stack.enter_context(unpacked(args.fmus / flavour / f"{model}.fmu"))

        tubes = {flavour: archive(flavour, "TubeEvaporator") for flavour in ("native", "python")}
        print(f"TubeEvaporator, python, first instance in a process: {start_time(tubes['python']):.1f} s to start")
        print(*against_script(tubes), sep="\n", flush=True)
        for case in filter(None, map(main_case, args.model or MODELS)):
            fmu = archive("native", case.model)
            lines = [against_cvode(case, fmu), *in_c_host(case, fmu), against_import(case, args.fmus)]
            if case.inputs:
                lines.append(against_starts(case, args.fmus / "native" / f"{case.model}.fmu", fmu))
            if (args.fmus / "fmi3" / f"{case.model}.fmu").exists():
                lines.append(against_fmi2(case, archive("fmi3", case.model), fmu))
            if case.name in RESOLUTIONS:
                lines.append(against_resolved(case, fmu))
            if args.earlier and (earlier := args.earlier / "native" / f"{case.model}.fmu").exists():
                before = stack.enter_context(unpacked(earlier))
                lines += [against_earlier(case, fmu, before), against_earlier_start(fmu, before)]
            print(f"{case.model}, native", *lines, sep="\n  ", flush=True)
        print(against_coupling(args.fmus))
        print(*fits_in_starts(args.fmus / "native" / "HeatPump.fmu"), sep="\n")


if __name__ == "__main__":
    main()
