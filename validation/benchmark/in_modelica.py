"""A case under OpenModelica's DASSL, through the package and through importFMU."""

import resource
import shutil
import tempfile
from pathlib import Path

from phasefmu.export.modelica.package import package_folder
from phasefmu.files.cases import Case
from validation.modelica.cases import CaseRunner
from validation.modelica.omc import OpenModelicaError

_ROUNDS = 4


def against_import(case: Case, fmus: Path) -> str:
    package, fmu = package_folder(fmus.absolute()) / "package.mo", fmus.absolute() / "native" / f"{case.model}.fmu"
    if not (shutil.which("omc") and package.is_file()):
        return f"{case.name}: not timed in OpenModelica, for want of omc or of {package}"
    with tempfile.TemporaryDirectory() as folder:
        runners = [CaseRunner.of_package(case.model, package, Path(folder, "package"))]
        own = _seconds(runners[0], case)
        try:
            runners.append(CaseRunner.of_fmu(case.model, fmu, Path(folder, "import")))
            # In turns, as a machine's speed wanders.
            rounds = [[_seconds(runner, case) for runner in runners] for _ in range(_ROUNDS)]
        except OpenModelicaError:
            return f"{case.name}: {own:.2f} s through the package; it fails through importFMU"
    own, imported = map(min, zip(*rounds, strict=True))
    times = f"{own:.2f} s against {imported:.2f} s"
    return f"{case.name}: the package takes {own / imported:.2f} of importFMU's time ({times})"


def _seconds(runner: CaseRunner, case: Case) -> float:
    """The processor time of the simulation's own process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    runner.run(case)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
