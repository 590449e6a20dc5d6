"""Writing results so that an interruption never leaves half of one."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


def require_writable(target: Path) -> None:
    """Tries it, because permissions do not tell, least of all for root."""
    folder = next(parent for parent in target.resolve().parents if parent.exists())
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        raise InputError(f"{folder} is not a writable folder; name another") from None


def require_writable_file(target: Path) -> None:
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is not a regular file; name a file to write")
    require_writable(target)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a path to write. It takes the place of `target` once the block has succeeded."""
    target = target.resolve()
    require_writable_file(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{os.getpid()}.{target.name[-50:]}")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
