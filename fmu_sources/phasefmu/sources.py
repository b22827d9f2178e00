"""What a user may name as a model: a built-in one, a Python file, a parameter file or an FMU."""

import hashlib
import inspect
import os
import platform
import sys
import tempfile
import traceback
import types
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from .files.declaration import Declaration, declaration_of
from .files.parameters import read_machine
from .modelling.model import Model
from .modelling.variables import Choice
from .names import match_name, suggestion

Source = str | os.PathLike[str] | type[Model]

_PACKAGE = Path(__file__).parent
_NOT_IN_AN_FMU = ("analysis", "cases", "cli", "files", "simulation")


def suffix(source: Source) -> str:
    """'.py', '.toml' or '.fmu' for such files."""
    return "" if isinstance(source, type) else Path(source).suffix.lower()


def model_class(source: Source) -> type[Model]:
    if isinstance(source, type):
        return source
    if suffix(source) == ".fmu":
        raise ValueError(f"{source} is already an FMU: name a built-in model, a .py file or a parameter file")
    if suffix(source) == ".py":
        return _from_python(_existing(source))
    if suffix(source) == ".toml":
        machine = read_machine(_existing(source))
        base = model_class(machine.model)
        return type(machine.name or base.__name__, (base,), {"defaults": machine.values, "__doc__": base.__doc__})
    from .models import MODELS

    if name := match_name(str(source), MODELS):
        return MODELS[name]
    choices = f"a built-in model ({', '.join(MODELS)}) or a .py, .toml or .fmu file"
    raise ValueError(f"{str(source)!r} is not {choices}{suggestion(str(source), MODELS)}")


def declaration(source: Source) -> Declaration:
    """The variables of a source, without building it."""
    if suffix(source) == ".toml":
        return declaration(read_machine(_existing(str(source))).model)
    if suffix(source) != ".fmu":
        return declaration_of(model_class(source))
    from .simulation.instance import unpacked

    with unpacked(_existing(str(source))) as archive:
        return declaration_of(archive)


def native_fmu(source: Source, fluids: Iterable[str] = ()) -> Path:
    """An .fmu file as it is; anything else built once into the user's cache, with `fluids` beside the built-in ones."""
    if suffix(source) == ".fmu":
        return _existing(str(source))
    model = model_class(source)
    extra = sorted({name for name in fluids if not _is_carried(model, name)})
    key = repr((_package_digest(), _model_digest(model), extra, sys.platform, platform.machine()))
    folder = _cache_folder() / hashlib.sha256(key.encode()).hexdigest()[:24]
    path = folder / "native" / f"{model.__name__}.fmu"
    if not path.is_file():
        from .export.build import build

        if sys.stderr and sys.stderr.isatty():
            print(f"Building {model.__name__}; later runs reuse it.", file=sys.stderr)
        build(model, folder, flavours=["native"], fluids=extra)
    return path


def _existing(source: str | os.PathLike[str]) -> Path:
    if not Path(source).is_file():
        raise ValueError(f"there is no file {source}")
    return Path(source)


def _from_python(path: Path) -> type[Model]:
    """The model that the file names as MODEL, or else the one that it defines."""
    path = path.absolute()
    module = types.ModuleType(f"user_model_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))
    try:
        # Compiled afresh: cached bytecode misses an edit that keeps the size within the same second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise ValueError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(str(path.parent))
    models = {name: v for name, v in vars(module).items() if isinstance(v, type) and issubclass(v, Model)}
    if "MODEL" in models:
        return models["MODEL"]
    own = {model for model in models.values() if model.__module__ == module.__name__}
    leaves = [model for model in own if not any(model in other.__mro__[1:] for other in own)]
    if len(leaves) != 1:
        found = ", ".join(sorted(model.__name__ for model in leaves)) or "none"
        raise ValueError(f"{path} must define one subclass of Model, or choose one by MODEL = ...; it has {found}")
    if inspect.isabstract(leaves[0]):
        raise ValueError(f"{path}: {leaves[0].__name__} has no method `equations`")
    return leaves[0]


def _is_carried(model: type[Model], fluid: str) -> bool:
    for choice in model.variables():
        if isinstance(choice, Choice):
            try:
                if choice.catalogue.spellings(fluid)[0] in (*choice.catalogue.built_in, choice.start):
                    return True
            except ValueError:  # it may be in another choice's catalogue; if not, the build says so
                continue
    return False


def _model_digest(model: type[Model]) -> str:
    if model.__module__.startswith(f"{__package__}.models."):
        return model.__name__
    # A user's file may import others or read data, so only its traced equations tell whether it has changed.
    from .export.build import gather_entries
    from .export.description import guid
    from .modelling.system import trace

    system = trace(model)
    conditions = [(condition.message, condition.fatal) for condition in system.conditions]
    return repr((guid(system, gather_entries(system)), conditions, model.stop_time, model.__doc__))


@cache
def _package_digest() -> str:
    digest = hashlib.sha256(metadata.version("CoolProp").encode())
    for path in sorted(_PACKAGE.rglob("*")):
        if path.suffix in (".py", ".c", ".h", ".jinja") and path.relative_to(_PACKAGE).parts[0] not in _NOT_IN_AN_FMU:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _cache_folder() -> Path:
    """Beside the cache of fluids. Where that cannot be written, a folder that lasts as long as this process."""
    try:
        if chosen := os.environ.get("PHASEFMU_CACHE"):
            folder = Path(chosen) / "fmus"
        else:
            base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
            folder = Path(base) / "phasefmu" / "fmus"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except (OSError, RuntimeError):
        pass
    return Path(_temporary_cache().name)


@cache
def _temporary_cache() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="phasefmu_")
