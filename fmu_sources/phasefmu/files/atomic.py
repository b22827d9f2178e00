"""Writing a file so that nothing is lost: checked before the work, and replaced in one move after it."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse before long work what would fail after it."""
    path = Path(path)
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: the folder {path.parent} does not exist")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"cannot write {path}: permission denied")


def check_targets(targets: Iterable[str | os.PathLike[str] | None], keep: Iterable[object]) -> None:
    """Refuse files that cannot be written, or whose writing would destroy one of `keep`."""
    taken = [Path(path) for path in keep if isinstance(path, str | os.PathLike) and Path(path).is_file()]
    for target in map(Path, filter(None, targets)):
        check_writable(target)
        for path in taken:
            if path.resolve() == target.resolve() or (path.exists() and target.exists() and path.samefile(target)):
                raise ValueError(f"writing {target} would overwrite a file that this run uses: choose another name")
        taken.append(target)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A file to write, which takes the place of `path` if the block ends without an error."""
    check_writable(path)
    if Path(path).exists() and not Path(path).is_file():  # a device or a pipe must not be replaced
        yield Path(path)
        return
    target = Path(path).resolve()
    partial = target.with_name(f".{uuid.uuid4().hex}{Path(path).suffix}")
    try:
        yield partial
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
