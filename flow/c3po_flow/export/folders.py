"""Writing a whole folder: all or nothing, and never over someone else's files."""

import ctypes
import json
import os
import shutil
import tempfile
from pathlib import Path

from c3po.atomic import require_writable
from c3po.errors import InputError

from ..vectors.store import MANIFEST, sha256

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def require_own(target: Path, kind: str, keep_edits: bool = False) -> None:
    """`target` must be new, empty, or hold only what its manifest of this `kind` lists."""
    target, other = target.resolve(), "name a new or empty folder"
    if Path.cwd().is_relative_to(target):
        raise InputError(
            f"{target} is or holds the working folder, and would be replaced; name one below it"
        )
    require_writable(target)
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return
    try:
        manifest = json.loads((target / MANIFEST).read_bytes())
        listed = dict(manifest["sha256"]) if manifest["format"] == kind else {}
    except (OSError, ValueError, KeyError, TypeError):
        listed = {}
    if not listed:
        raise InputError(f"{target} exists and was not written by this command; {other}")
    for file in sorted(target.rglob("*")):
        name = file.relative_to(target).as_posix()
        if file.is_symlink() or not (file.is_dir() or name == MANIFEST or name in listed):
            raise InputError(f"{target} holds {name}, which would be lost; move it, or {other}")
        if keep_edits and name in listed and sha256(file.read_bytes()) != listed[name]:
            raise InputError(f"{file} was edited, and the edit would be lost; move it, or {other}")


def write_folder(
    target: Path, files: dict[str, bytes], kind: str, keep_edits: bool = False
) -> None:
    require_own(target, kind, keep_edits)
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    holder = Path(tempfile.mkdtemp(prefix=f".{target.name[:50]}.", dir=target.parent))
    draft = holder / "new"
    try:
        for name, content in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
            if name.endswith(".sh"):
                (draft / name).chmod(0o755)
        if not target.exists():
            draft.rename(target)
        elif not _exchange(draft, target):
            _swap_in_two_steps(draft, target, holder / "old")
    finally:
        shutil.rmtree(holder, ignore_errors=True)


def _exchange(a: Path, b: Path) -> bool:
    """Swaps two folders in one step, where the system and the file system can."""
    call = getattr(ctypes.CDLL(None), "renameat2", None)
    return bool(
        call and call(_AT_FDCWD, os.fsencode(a), _AT_FDCWD, os.fsencode(b), _RENAME_EXCHANGE) == 0
    )


def _swap_in_two_steps(draft: Path, target: Path, old: Path) -> None:
    try:
        target.rename(old)
        draft.rename(target)
    finally:
        if not target.exists():
            old.rename(target)
