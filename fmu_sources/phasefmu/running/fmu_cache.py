"""The native FMUs that are built on first use, and kept in the user's cache."""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from ..modelling.model import Model
from ..modelling.variables import Choice
from .resolving import Source, existing, is_built_in, model_class, suffix
from .tracebacks import located

MOST_ENTRIES = 30

_KEY_LENGTH = 24
_PACKAGE = Path(__file__).parents[1]
_NOT_IN_AN_FMU = ("files", "running", "verification", "analysis", "cli")


def native_fmu(source: Source, fluids: Iterable[str] = ()) -> Path:
    """An .fmu file as it is; anything else built once into the user's cache, with `fluids` beside the built-in ones."""
    if suffix(source) == ".fmu":
        return existing(str(source))
    model = model_class(source)
    extra = sorted({name for name in fluids if not _is_carried(model, name)})
    with located(model):
        key = repr((_package_digest(), _model_digest(model), extra, sys.platform, platform.machine()))
    folder = _cache_folder() / hashlib.sha256(key.encode()).hexdigest()[:_KEY_LENGTH]
    path = folder / "native" / f"{model.__name__}.fmu"
    if not path.is_file():
        from ..export.build import build

        if sys.stderr and sys.stderr.isatty():
            print(f"Building {model.__name__}; later runs reuse it.", file=sys.stderr)
        build(model, folder, flavours=["native"], fluids=extra)
        _make_room(folder)
    with suppress(OSError):
        os.utime(folder)
    return path


def _make_room(newest: Path) -> None:
    """Remove the entries that were used longest ago. Another process may be doing the same."""
    with suppress(OSError):
        others = [entry for entry in newest.parent.glob("[0-9a-f]" * _KEY_LENGTH) if entry != newest]
        for entry in sorted(others, key=lambda entry: entry.stat().st_mtime_ns, reverse=True)[MOST_ENTRIES - 1 :]:
            shutil.rmtree(entry, ignore_errors=True)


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
    if is_built_in(model):
        return model.__name__
    # A user's file may import others or read data, so only its traced equations tell whether it has changed.
    from ..export.build import gather_entries
    from ..export.description import guid
    from ..modelling.system import trace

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
