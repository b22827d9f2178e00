import shutil

import pytest
from filelock import FileLock

from phasefmu.export.build import build
from phasefmu.export.modelica.package import package_folder
from phasefmu.models import MODELS
from validation.modelica.omc import Program, loading


@pytest.fixture(scope="session")
def omc():
    if not shutil.which("omc"):
        pytest.skip("OpenModelica's omc is not on the PATH")


@pytest.fixture
def package(omc, shared_folder, tmp_path):
    """package(*models) is the package.mo of a copy, in a folder with a space, of a package that has the models."""

    def moved(*models):
        built = package_folder(shared_folder)
        with FileLock(shared_folder / "modelica.lock"):
            for model in (MODELS.get(model, model) for model in models):
                if not (built / "Blocks" / f"{model.__name__}.mo").exists():
                    build(model, shared_folder, flavours=["modelica"])
            return shutil.copytree(built, tmp_path / "my models" / "PhaseFMU") / "package.mo"

    return moved


@pytest.fixture
def compiled(package, tmp_path):
    """compiled(body, *models) is the program of a model with that body."""

    def program(body, *models):
        return Program.compiled(
            "Trial", f"model Trial\n{body}\nend Trial;", loading(package(*models)), tmp_path / "run"
        )

    return program
