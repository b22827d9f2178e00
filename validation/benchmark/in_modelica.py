"""A case under OpenModelica's DASSL, through the package and through importFMU."""

import resource
import shutil
import tempfile
from pathlib import Path

from phasefmu.export.modelica.package import package_folder
from phasefmu.files.cases import Case
from validation.modelica.cases import CaseRunner
from validation.modelica.omc import OpenModelicaError


def against_import(case: Case, fmus: Path) -> str:
    package, fmu = package_folder(fmus.absolute()) / "package.mo", fmus.absolute() / "native" / f"{case.model}.fmu"
    if not (shutil.which("omc") and package.is_file()):
        return f"{case.name}: not timed in OpenModelica, for want of omc or of {package}"
    with tempfile.TemporaryDirectory() as folder:
        own = _seconds(CaseRunner.of_package(case.model, package, Path(folder, "package")), case)
        try:
            imported = _seconds(CaseRunner.of_fmu(case.model, fmu, Path(folder, "import")), case)
        except OpenModelicaError:
            return f"{case.name}: {own:.2f} s through the package; it fails through importFMU"
    times = f"{own:.2f} s against {imported:.2f} s"
    return f"{case.name}: the package takes {own / imported:.2f} of importFMU's time ({times})"


def _seconds(runner: CaseRunner, case: Case, repeats: int = 3) -> float:
    """The least processor time of the simulation's own process."""
    seconds = []
    for _ in range(repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        runner.run(case)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(seconds)
