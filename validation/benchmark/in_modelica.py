"""A case under OpenModelica's DASSL, through the package, beside co-simulation and importFMU."""

import resource
import shutil
import tempfile
from pathlib import Path

from phasefmu.export.modelica.package import package_folder
from phasefmu.files.cases import Case
from phasefmu.running.cosimulation import even_times, run
from phasefmu.running.instance import unpacked
from validation.benchmark.ratios import timed
from validation.modelica.cases import CaseRunner, output_step
from validation.modelica.omc import OpenModelicaError

_ROUNDS = 4


def against_import(case: Case, fmus: Path) -> str:
    package, fmu = package_folder(fmus.absolute()) / "package.mo", fmus.absolute() / "native" / f"{case.model}.fmu"
    if not (shutil.which("omc") and package.is_file()):
        return f"{case.name}: not timed in OpenModelica, for want of omc or of {package}"
    with tempfile.TemporaryDirectory() as folder:
        runners = [CaseRunner.of_package(case.model, package, Path(folder, "package"))]
        own = _seconds(runners[0], case)
        with unpacked(fmu) as archive:
            times = even_times(0, case.reference["time"][-1], output_step(case))
            native, _ = timed(lambda: run(archive, times, case.parameters, case.input_table))
        try:
            runners.append(CaseRunner.of_fmu(case.model, fmu, Path(folder, "import")))
            # In turns, as a machine's speed wanders.
            rounds = [[_seconds(runner, case) for runner in runners] for _ in range(_ROUNDS)]
        except OpenModelicaError:
            return f"{case.name}: {own / native:.1f} times as fast as the package, which runs where importFMU fails"
    own, imported = map(min, zip(*rounds, strict=True))
    return (
        f"{case.name}: {own / native:.1f} times as fast as the package, which takes {own / imported:.2f} of "
        f"importFMU's time ({native:.2f}, {own:.2f} and {imported:.2f} s)"
    )


def _seconds(runner: CaseRunner, case: Case) -> float:
    """The processor time of the simulation's own process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    runner.run(case)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
