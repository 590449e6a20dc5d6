"""The build cache. An entry is named by all that went into it and appears whole or not at all."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from filelock import FileLock

from c3po.cache import cache_home

from .leftovers import holding
from .tools import ToolError


def cache_folder(part: str) -> Path:
    folder = cache_home() / part
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ToolError(
            f"cannot write to {folder} ({error.strerror}); set C3PO_CACHE to a writable folder"
        ) from None
    return folder


def cached(label: str, inputs: object, fill: Callable[[Path], None]) -> Path:
    """The folder for these inputs. If it is missing, `fill` writes its files into an empty one."""
    entry = cache_folder("builds") / f"{label}-{_digest(inputs)}"
    with FileLock(f"{entry}.lock"):
        if not _whole(entry):
            draft = Path(f"{entry}.draft")
            for stale in (entry, draft):
                shutil.rmtree(stale, ignore_errors=True)
            draft.mkdir()
            try:
                fill(draft)
                (draft / "checksum").write_text(_checksum(draft))
                draft.rename(entry)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
    return entry


def remembered(label: str, inputs: object, work: Callable[[], str], *final: str) -> str:
    """A tool's answer. Only `final` ones are kept, because a failure may be the machine's."""
    file = cache_folder("answers") / f"{label}-{_digest(inputs)}"
    if file.is_file() and (answer := file.read_text()) in final:
        return answer
    if (answer := work()) in final:
        file.write_text(answer)
    return answer


def _digest(inputs: object) -> str:
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:20]


def _checksum(entry: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(entry.iterdir()):
        if file.name != "checksum":
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()


def _whole(entry: Path) -> bool:
    stamp = entry / "checksum"
    return stamp.is_file() and stamp.read_bytes() == _checksum(entry).encode()


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder whose path make and Verilator can cope with: no spaces, no quotes."""
    for base in (tempfile.gettempdir(), "/tmp", "/var/tmp"):
        real = os.path.realpath(base)
        if all(c.isalnum() or c in "/._-" for c in real) and os.access(real, os.W_OK):
            make = partial(tempfile.TemporaryDirectory, prefix="c3po-", dir=real)
            with holding(make, lambda folder: folder.cleanup()) as folder:
                yield Path(folder.name)
            return
    raise ToolError("no temporary folder has a plain path; set TMPDIR to one without spaces")
