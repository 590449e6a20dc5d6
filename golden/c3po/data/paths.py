"""Channels that are gains with delays, under the names that their generators give them.

The axes of such an array are known, and have these letters here: n batch, r receiver, a its
antenna, t transmitter, b its antenna, p path, s snapshot.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .variables import Found, Variable

Arrays = dict[Path, list[Variable]]

SIONNA, SIONNA_RT, QUADRIGA, QUADRIGA_LIB = "nratbps", "ratbps", "abps", "pba"
DELAY_NAMES = ("tau", "delay", "delays")
# quadriga-lib has a group for each link, and in that one for each snapshot if there are several.
LINK_GROUP = re.compile(r"channel_([0-9]+)(?:\.Snap_([0-9]+))?\.coeff")
# The axes that an array of delays may lack. With the last, all links have the same delays.
_SHARED_OVER = ("abs", "ab", "s", "", "nratbs")


@dataclass(frozen=True)
class Paths:
    axes: str
    gains: Arrays  # each with as many paths, for which zeros are added
    delays: Arrays | None  # in the shape of the gains
    certain: bool  # or else only one name speaks for paths


def _leaf(variable: Variable) -> str:
    return variable.name.rpartition(".")[2]


def _possible_axes(gains: Variable, count: int) -> list[str]:
    """By its name and its `count` of axes. MATLAB drops last axes of length 1."""
    if LINK_GROUP.fullmatch(gains.name):
        return [QUADRIGA_LIB] * (count == len(QUADRIGA_LIB))
    known = {"a": (SIONNA_RT, SIONNA), "coeff": (QUADRIGA,)}.get(_leaf(gains).lower(), ())
    return [axes[:count] for axes in known if len(axes) - count in (0, 1)]


def _axes_of_layout(layout: str, shape: tuple[int, ...]) -> list[str]:
    """A layout may leave out the axes of length 1."""
    own = [{"B": "b", "P": "p", "C": "s"}.get(letter, "n") for letter in layout]
    if len(own) == sum(length > 1 for length in shape):
        own = [own.pop(0) if length > 1 else "n" for length in shape]
    return ["".join(own)] * ("p" in own and len(own) == len(shape))


def _owner(variable: Variable) -> str:
    """The struct or group that holds it."""
    return variable.name.removesuffix(_leaf(variable))


def _delays_by_owner(found: Sequence[Found]) -> dict[str, Variable]:
    """The first in each."""
    arrays = (item for item in reversed(found) if isinstance(item, Variable))
    return {_owner(array): array for array in arrays if _leaf(array) in DELAY_NAMES}


def _lined_up(delays: Variable | None, shape: tuple[int, ...], axes: str) -> tuple[int, ...] | None:
    """The shape in which these delays line up with gains of `shape`, if they can."""
    for shared in _SHARED_OVER if delays else ():
        own = tuple(1 if kind in shared else n for kind, n in zip(axes, shape, strict=False))
        if delays and [n for n in own if n != 1] == [n for n in delays.shape if n != 1]:
            return own
    return None


def sionnas_gains(found: Sequence[Found]) -> Iterator[Variable]:
    """`a` is too plain a name to count without its `tau`."""
    delays = _delays_by_owner(found)
    for item in (item for item in found if isinstance(item, Variable) and _leaf(item) == "a"):
        if _possible_axes(item, len(item.shape)) and _owner(item) in delays:
            yield item


def recognise(chosen: Arrays, found: dict[Path, list[Found]], layout: str | None) -> Paths | None:
    """If the chosen arrays are gains of paths, by their names or by the user's `layout`."""
    chosen = {path: _by_snapshot(family) for path, family in chosen.items()}
    beside = {path: _delays_by_owner(found[path]) for path in chosen}
    pairs = [(v, beside[p].get(_owner(v))) for p, family in chosen.items() for v in family]
    first = max((gains for gains, _ in pairs), key=lambda gains: len(gains.shape))
    possible = _axes_of_layout(layout or "", first.shape) + _possible_axes(first, len(first.shape))
    # Sionna's shapes are so particular that with delays they count under any name.
    candidates = possible + [SIONNA] * (len(first.shape) == len(SIONNA) and first.shape[5] > 1)
    timed = [axes for axes in candidates if all(_lined_up(d, g.shape, axes) for g, d in pairs)]
    if not (timed or possible):
        return _suspected(chosen, *pairs[0])
    axes = [*timed, *possible][0]
    if not (timed or axes == QUADRIGA_LIB or "P" in (layout or "")):
        return Paths(axes, chosen, None, certain=False)
    most = max((*gains.shape, *[1] * len(axes))[axes.index("p")] for gains, _ in pairs)

    def each(timing: bool) -> Arrays:
        sources = iter(delays if timing else gains for gains, delays in pairs)
        return {
            path: [_padded(gains, next(sources), axes, most) for gains in family]
            for path, family in chosen.items()
        }

    return Paths(axes, each(timing=False), each(timing=True) if timed else None, certain=True)


def _suspected(chosen: Arrays, gains: Variable, delays: Variable | None) -> Paths | None:
    """If the last axis of some delays beside an array is as long as one of its own."""
    count = next((n for n in reversed(delays.shape if delays else ()) if n > 1), None)
    if count not in gains.shape:
        return None
    after = gains.shape[::-1].index(count)
    return Paths("p".rjust(len(gains.shape) - after, "n") + "n" * after, chosen, None, False)


def _by_snapshot(family: list[Variable]) -> list[Variable]:
    """quadriga-lib's groups, with the links of each snapshot as one column."""
    places = {v: match for v in family if (match := LINK_GROUP.fullmatch(v.name))}
    if len(places) < len(family):
        return family
    in_order = sorted(family, key=lambda v: (int(places[v][2] or 0), int(places[v][1])))
    return [replace(v, column=f"snapshot {places[v][2]}") for v in in_order]


def _padded(gains: Variable, source: Variable | None, axes: str, paths: int) -> Variable:
    """The gains or their delays, with every axis and with so many paths. Links differ in those."""
    shape = (*gains.shape, *[1] * (len(axes) - len(gains.shape)))
    own = shape if source is gains else _lined_up(source, shape, axes)
    assert source and own
    wanted = tuple(paths if kind == "p" else n for kind, n in zip(axes, shape, strict=True))
    read = partial(_read_padded, source, own, shape, wanted)
    return replace(gains, name=source.name, shape=wanted, read=read)


def _read_padded(
    source: Variable, own: tuple[int, ...], shape: tuple[int, ...], wanted: tuple[int, ...]
) -> Any:
    if not all(wanted):
        raise InputError(f"{source.name} is empty; save it with its entries")
    values = np.broadcast_to(np.reshape(source.read(), own), shape)
    return np.pad(values, [(0, more - n) for n, more in zip(shape, wanted, strict=True)])


def layouts(axes: str, shape: tuple[int, ...], members: int) -> list[str]:
    """The base station has the longer axis of antennas, and the users are at the other end.

    `members` is the number of files, cells or groups, each of which may be a user.
    """
    length = dict(zip(axes, shape, strict=True))
    antennas, far_end = ("b", "ra") if length["b"] >= length["a"] else ("a", "tb")
    users = [kind for kind in far_end if length.get(kind, 1) > 1]
    if members > 1 and not (users and "r" in axes):
        users.append("")
    letters = ({antennas: "B", "p": "P", user: "U"} for user in users or far_end[-1])
    return ["".join(letter.get(kind, "N") for kind in axes) for letter in letters]
