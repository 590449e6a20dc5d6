"""Finding and orienting symbols, which a workspace's `s` or `S` often is not."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Complexes
from ..errors import InputError, Notify
from ..modulation import identify
from . import choose
from .choose import SYMBOL_NAMES, Family
from .stack import about, read_stack
from .variables import MAX_ENTRIES, Found

LAYOUTS = ("NU", "UN")
_OPTION = "--symbols-variable"


@dataclass(frozen=True)
class Symbols:
    name: str
    tables: Complexes  # one for each file or cell
    named: bool  # by the user

    @property
    def shape(self) -> tuple[int, ...]:
        return self.tables.shape[1:]


def named(files: dict[Path, list[Found]], wanted: str | None, notify: Notify) -> Symbols:
    """Those that the user pointed to, with a file or a name."""
    chosen = {}
    for path, found in files.items():
        with about(path, notify):
            arrays = choose.families(found)
            vectors = [family for family in arrays if family[0].axes > 0]
            likely = choose.named(arrays, SYMBOL_NAMES) or vectors or arrays
            chosen[path] = (
                choose.by_name(found, wanted, _OPTION)
                if wanted
                else choose.only(choose.named(vectors, SYMBOL_NAMES) or likely, found, _OPTION)
            )
    return _read(chosen, True, notify)


def beside(files: dict[Path, list[Found]], one_user: bool, notify: Notify) -> Symbols | None:
    """Those that lie beside the channel in every file."""
    chosen: dict[Path, Family] = {}
    for path, found in files.items():
        with about(path, notify):
            called_so = choose.named(choose.families(found), SYMBOL_NAMES)
        likely = [family for family in called_so if _could_be_symbols(path, family, one_user)]
        if not likely:
            if called_so or chosen:
                name = choose.label((called_so or list(chosen.values()))[0])
                why = "does not look like symbols" if called_so else "is missing"
                notify(f"{path}: {name} {why}, so it is not used; {_OPTION} {name} insists on it")
            return None
        with about(path, notify):
            chosen[path] = choose.only(likely, found, _OPTION)
    return _read(chosen, False, notify)


def _could_be_symbols(path: Path, family: Family, one_user: bool) -> bool:
    first = family[0]
    if not (0 if one_user else 1) <= first.axes <= 3 or math.prod(first.shape) > MAX_ENTRIES:
        return False
    values = read_stack({path: [first]}, "s", lambda _: None).values
    # Singular values, indices and times are never negative. A square S is a matrix of some kind.
    square = first.name.endswith("S") and len(set(first.shape)) == 1 < len(first.shape)
    signed = values.imag.any() or (values.real < 0).any()
    return bool(identify(values) or (signed and not square))


def _read(chosen: dict[Path, Family], by_user: bool, notify: Notify) -> Symbols:
    values = read_stack(chosen, "s", notify).values
    name = choose.label(next(iter(chosen.values()))) or "it"
    return Symbols(name, values.reshape(-1, *values.shape[2:]), by_user)


def orient(
    symbols: Symbols, layout: str | None, U: int, in_parts: bool, notify: Notify
) -> Complexes | None:
    """(N, U). `in_parts` says that the channel's file has an axis for the two parts."""
    tables = symbols.tables.reshape(-1, *(n for n in symbols.shape if n > 1))
    if not tables.imag.any() and (in_parts or tables.ndim > 3):
        tables = _joined(tables, U)
    tables = tables.reshape(len(tables), *[1] * (3 - tables.ndim), *tables.shape[1:])
    rows, columns = tables.shape[1:3]
    sizes = {"NU": columns, "UN": rows if rows > 1 else None}
    fitting = [name for name in LAYOUTS if sizes[name] == U and tables.ndim == 3]
    fitting = [name for name in fitting if rows == 1 or layout in (None, name)]
    kind = identify(tables)
    if not fitting and not (symbols.named or kind):
        notify(f"{symbols.name} has no entry for each of the {U} users, so it is not used")
        return None
    if not fitting:
        raise InputError(
            f"the symbols have shape {symbols.shape}; give one for each of the {U} users"
        )
    notify(
        f"took {symbols.name} as the symbols, which are {kind or 'on no built-in constellation'}"
    )
    if len(fitting) > 1 and U > 1:
        notify("read each row of the square table as one vector; --symbols-layout UN changes that")
    return (tables if fitting[0] == "NU" else tables.swapaxes(1, 2)).reshape(-1, U)


def orient_ofdm(
    symbols: Symbols, layout: str | None, shape: tuple[int, int], notify: Notify
) -> Complexes | None:
    """(OFDM symbols, K, U), for a `shape` of (K, U). A table has one symbol after the other."""
    tables, (K, U) = symbols.tables, shape
    if tables.ndim > 2 and layout == "UN":
        tables = tables.swapaxes(-1, -2)
    rows, columns = tables.shape[-2:] if tables.ndim > 2 else (tables.size, 1)
    if columns != U or (rows % K if tables.ndim <= 3 else rows != K):
        if not (symbols.named or identify(tables)):
            notify(f"{symbols.name} has no entry for each subcarrier and user, so it is not used")
            return None
        raise InputError(
            f"the symbols have shape {symbols.shape}, but there are {K} subcarriers and {U} users;"
            f" save ({K}, {U}) or (symbols, {K}, {U}), or with the last two swapped give"
            " --symbols-layout UN"
        )
    notify(f"took {symbols.name} as the symbols")
    return tables.reshape(-1, K, U)


def _joined(tables: Complexes, U: int) -> Complexes:
    for dim in (-1, 1)[: 2 * (tables.ndim > 2)]:
        parts = np.moveaxis(tables, dim, 0)
        if len(parts) == 2 and U in parts[0].shape[1:]:
            return parts[0] + 1j * parts[1]
    return tables
