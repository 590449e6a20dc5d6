"""Writing a user's result files, and never over a file that is someone else's work.

Most kinds of file have no room for a mark, so the cache lists the checksum of each one written.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .atomic import replacing, require_writable_file
from .cache import cache_home
from .errors import InputError


def require_replaceable(target: Path, force: bool) -> None:
    """For the start of a run, so that it does not end with nowhere to go."""
    require_writable_file(target)
    if force or not target.exists() or not target.stat().st_size:
        return
    if not _record_of(target).exists():
        raise InputError(
            f"{target} exists and would be lost: c3po has no record of writing it, or it was"
            " edited since; name another file, or give --force (force=True)"
        )


@contextmanager
def writing(target: Path) -> Iterator[Path]:
    """`atomic.replacing`, for a file that a later run may replace."""
    with replacing(target) as draft:
        yield draft
        record = _record_of(draft)
        with suppress(OSError):  # without a cache, the later run asks for --force
            record.parent.mkdir(parents=True, exist_ok=True)
            record.touch()


def _record_of(file: Path) -> Path:
    with file.open("rb") as content:
        return cache_home() / "outputs" / hashlib.file_digest(content, "sha256").hexdigest()
