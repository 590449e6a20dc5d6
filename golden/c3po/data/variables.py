"""Finds the numeric arrays in a file. The kind of file is told from its content, not its name."""

import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..errors import InputError, Notify
from .text import parse_table

MAX_ENTRIES = 2**24
MAX_BYTES = 2**29
MAX_TEXT_BYTES = 2**25


@dataclass(frozen=True)
class Variable:
    """An array that is read only if it is chosen."""

    name: str  # empty if the file holds just one, without a name
    shape: tuple[int, ...]
    read: Callable[[], Any]


def find_variables(path: Path, notify: Notify) -> list[Variable]:
    if not path.is_file():
        raise InputError("there is no such file; check the path")
    size = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(520)
    if size > MAX_BYTES:
        raise InputError(f"it has {size >> 20} MiB and the limit is {MAX_BYTES >> 20}; split it")
    if start.startswith(b"\x93NUMPY"):
        return guarded(lambda: list(_npy("", lambda: path.open("rb"))))
    if start.startswith(b"PK\x03\x04"):
        return guarded(lambda: list(_npz(path)))
    if b"\x89HDF" in (start[:4], start[512:516]):
        return guarded(lambda: _hdf5(path, matlab=start.startswith(b"MATLAB")))
    if start.startswith(b"MATLAB") and start[126:128] in (b"IM", b"MI"):
        return guarded(lambda: list(_mat(path)))
    if size > MAX_TEXT_BYTES:
        raise InputError(f"text is read up to {MAX_TEXT_BYTES >> 20} MiB; save it as .npy or .mat")
    table = parse_table(path.read_bytes(), notify)
    return [Variable("", table.shape, lambda: table)]


def require_size(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_ENTRIES:
        raise InputError(f"shape {shape} is beyond the limit of {MAX_ENTRIES} entries; split it")


def guarded(action: Callable[[], Any]) -> Any:
    """The libraries raise almost anything on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return action()
    except InputError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:120] or type(error).__name__
        raise InputError(f"it is damaged or cut short ({cause}); save it again") from None


def _npy(name: str, open_file: Callable[[], IO[bytes]]) -> Iterator[Variable]:
    def read() -> Any:
        with open_file() as file:
            return np.lib.format.read_array(file, allow_pickle=False)

    with open_file() as file:
        old = np.lib.format.read_magic(file) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = header(file)
    if dtype.kind in "iufc":
        yield Variable(name, shape, read)


def _npz(path: Path) -> Iterator[Variable]:
    def open_member(member: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:
            return archive.open(member)

    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if name.endswith(".npy")]
    if not members:
        raise InputError("it is a workbook or archive, not an .npz; save the sheet as CSV")
    for member in members:
        yield from _npy(member.removesuffix(".npy"), partial(open_member, member))


def _mat(path: Path) -> Iterator[Variable]:
    from scipy.io import loadmat, whosmat

    def read(name: str) -> Any:
        return loadmat(path, appendmat=False, variable_names=[name])[name]

    for name, shape, kind in whosmat(str(path), appendmat=False):
        if kind in ("struct", "cell"):
            require_size(shape)
            yield from _members(name, read(name))
        elif kind.startswith(("double", "single", "int", "uint")):
            yield Variable(name, shape, partial(read, name))


def _members(name: str, value: Any) -> Iterator[Variable]:
    """The arrays inside a struct or cell, under MATLAB's names for them."""
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.kind in "iufc":
        yield Variable(name, value.shape, lambda: value)
    elif value.dtype.kind in "OV":
        for index, item in enumerate(value.ravel("F"), 1):
            if value.dtype.names is None:
                yield from _members(f"{name}{{{index}}}", item)
            for field in value.dtype.names or ():
                owner = name if value.size == 1 else f"{name}({index})"
                yield from _members(f"{owner}.{field}", item[field])


def _hdf5(path: Path, matlab: bool) -> list[Variable]:
    import h5py

    def read(name: str) -> Any:
        with h5py.File(path, "r") as file:
            values = file[name][()]
        if values.dtype.names:
            values = values["real"] + 1j * values["imag"]
        return values.T if matlab else values

    found = []

    def visit(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or name.startswith("#") or not item.shape:
            return
        other = (
            item.attrs.get("MATLAB_class") in (b"char", b"logical") or "MATLAB_empty" in item.attrs
        )
        if not other and (item.dtype.kind in "iufc" or item.dtype.names == ("real", "imag")):
            shape = item.shape[::-1] if matlab else item.shape
            found.append(Variable(name.replace("/", "."), shape, partial(read, name)))

    with h5py.File(path, "r") as file:
        file.visititems(visit)
    return found
