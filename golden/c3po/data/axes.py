"""Which axis of an array is users, which antennas and which the channel's number."""

import numpy as np

from ..arrays import Complexes
from ..designs.base import MAX_B, MAX_U
from ..errors import InputError, Notify

LAYOUTS = ("UB", "BU", "NUB", "UBN", "NBU", "BUN")
SYMBOL_LAYOUTS = ("NU", "UN")
_WORDS = {"N": "channels", "U": "users", "B": "antennas"}


def orient_channels(
    values: Complexes,
    layout: str | None,
    B: int | None,
    U: int | None,
    symbols: tuple[int, ...] | None,
    notify: Notify,
) -> Complexes:
    """(N, users, B). With `U` there may be more users than that: a pool to draw from."""
    if values.ndim != len(layout or "") and values.ndim > 2:
        values = np.atleast_2d(values.squeeze())
    if values.ndim not in (2, 3) or (layout and len(layout) != values.ndim):
        fix = "give a --layout with a letter for each axis" if layout else "save U x B or N x U x B"
        raise InputError(f"the channel has shape {values.shape}; {fix}")
    names = [layout] if layout else [name for name in LAYOUTS if len(name) == values.ndim]
    readings = {name: {"N": 1} | dict(zip(name, values.shape, strict=True)) for name in names}
    shape = " x ".join(map(str, values.shape))

    def possible(size: dict[str, int]) -> bool:
        users = U or size["U"]
        return users <= min(size["U"], size["B"], MAX_U) and size["B"] == (
            B or min(size["B"], MAX_B)
        )

    names = [name for name in names if possible(readings[name])]
    if not names:
        asked = "".join(f" with -{flag} {n}" for flag, n in (("B", B), ("U", U)) if n)
        raise InputError(
            f"{shape} is no channel{asked} of U <= {MAX_U} users and U <= B <= {MAX_B} antennas;"
            " check -B and --layout, or draw some of the users with -U"
        )
    preferences = [
        lambda name: readings[name]["U"] == U,
        lambda name: symbols is not None and (U or readings[name]["U"]) in symbols,
        lambda name: readings[name]["B"] % (U or readings[name]["U"]) == 0,
        lambda name: len(name) == 3 and "UB" in name,
    ]
    for preferred in preferences:
        names = list(filter(preferred, names)) or names
    square = values.ndim == 2 and len(set(values.shape)) == 1
    if len(names) > 1 and not square:
        choices = " or ".join(
            f"--layout {name} ({_describe(name, readings[name])})" for name in names
        )
        raise InputError(f"{shape} can be read in more than one way; give {choices}")
    name = names[0]
    if layout is None and (name != "UB" or square):
        moved = ", transposed but not conjugated" if "BU" in name else ""
        notify(f"read as {_describe(name, readings[name])}{moved}; --layout changes that")
    axes = name if "N" in name else "N" + name
    stack = values if "N" in name else values[None]
    return np.ascontiguousarray(stack.transpose([axes.index(letter) for letter in "NUB"]))


def orient_symbols(values: Complexes, layout: str | None, U: int, notify: Notify) -> Complexes:
    """(N, U)."""
    table = np.atleast_2d(values.squeeze())
    fitting = [
        name for name in SYMBOL_LAYOUTS if table.ndim == 2 and table.shape[name.index("U")] == U
    ]
    if len(table) > 1 and layout:
        fitting = [name for name in fitting if name == layout]
    if not fitting or (len(table) == 1 and table.size != U):
        raise InputError(
            f"the symbols have shape {values.shape}; give one for each of the {U} users"
        )
    if len(fitting) > 1 and U > 1:
        notify("read each row of the square table as one vector; --symbols-layout UN changes that")
    return np.ascontiguousarray(table if fitting[0] == "NU" else table.T)


def _describe(name: str, size: dict[str, int]) -> str:
    return " x ".join(f"{size[letter]} {_WORDS[letter]}" for letter in name)
