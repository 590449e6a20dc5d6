"""Writing results so that an interruption never leaves half of one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a path to write. It takes the place of `target` once the block has succeeded."""
    target = target.resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is not a regular file; name a file to write")
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{os.getpid()}.{target.name}")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
