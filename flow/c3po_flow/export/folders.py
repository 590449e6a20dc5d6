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


def require_own(target: Path, kind: str, force: bool = False) -> None:
    """`target` must be new, empty, or just as its manifest of this `kind` says."""
    target, other = target.resolve(), "name a new or empty folder, or give --force"
    if Path.cwd().is_relative_to(target):
        raise InputError(
            f"{target} is or holds the working folder, and would be replaced; name one below it"
        )
    require_writable(target)
    if target.exists() and not target.is_dir():
        raise InputError(f"{target} is a file that was not written by this command; name a folder")
    if force or not target.exists() or not any(target.iterdir()):
        return
    if not (listed := _listed(target, kind)):
        raise InputError(f"{target} exists and was not written by this command; {other}")
    for file in sorted(target.rglob("*")):
        name = file.relative_to(target).as_posix()
        if file.is_symlink() or not (file.is_dir() or name == MANIFEST or name in listed):
            raise InputError(f"{target} holds {name}, which would be lost; move it, {other}")
        if name in listed and sha256(name, file.read_bytes()) != listed[name]:
            raise InputError(f"{file} was edited, and the edit would be lost; move it, {other}")


def _listed(folder: Path, kind: str) -> dict[str, str]:
    """The checksum of each file that this kind of command wrote there."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return dict(manifest["sha256"]) if manifest["format"] == kind else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _copy_other_files(old: Path, new: Path, replaced: set[str]) -> None:
    """Even --force deletes only the files that are written anew, or were written before."""

    def left_out(folder: str, names: list[str]) -> list[str]:
        inside = Path(folder).relative_to(old)
        return [name for name in names if (inside / name).as_posix() in replaced]

    shutil.copytree(old, new, symlinks=True, ignore=left_out)


def write_folder(target: Path, files: dict[str, bytes], kind: str, force: bool = False) -> None:
    require_own(target, kind, force)
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    holder = Path(tempfile.mkdtemp(prefix=f".{target.name[:50]}.", dir=target.parent))
    draft = holder / "new"
    try:
        if force and target.exists():
            _copy_other_files(target, draft, {*files, *_listed(target, kind)})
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
