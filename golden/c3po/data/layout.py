"""A layout has a letter for each axis of an array in a file.

N counts channels, U users, B antennas, K subcarriers and P paths, and C is the real and the
imaginary part. With no U, each file or cell is a user. Arrays here are a `Stack`'s, so two axes
come before the lettered ones.
"""

import math
import re

import numpy as np

from ..arrays import Complexes, Ints
from ..errors import InputError

_WORDS = {"N": "channels", "U": "users", "B": "antennas", "C": "parts"}
_WORDS |= {"K": "subcarriers", "P": "paths"}


def parse(text: object) -> str:
    layout = str(text).upper()
    most = max(*map(layout.count, "UBC"), layout.count("K") + layout.count("P"))
    if not re.fullmatch(r"[NUBCKP]*B[NUBCKP]*", layout) or most > 1:
        raise InputError(
            f"layout is {text!r}; give a letter for each axis, like UB or NUBN: one U for users,"
            " one B for antennas, N for all that count channels, either K for subcarriers or P for"
            " paths, and C for real and imaginary part"
        )
    return layout


def squeezed(values: Complexes, least: int = 0) -> Complexes:
    shape = [length for length in values.shape[2:] if length > 1]
    return values.reshape(*values.shape[:2], *[1] * (least - len(shape)), *shape)


def fit(values: Complexes, layout: str) -> Complexes:
    """Shaped to have an axis for each letter. A C with no axis of its own takes half of one."""
    head, shape, c = values.shape[:2], values.shape[2:], layout.find("C")
    if "U" not in layout and head[1] == 1:
        raise InputError(f"--layout {layout} has no U, and there is only one array; add the U")
    if c >= 0 and values.imag.any():
        raise InputError(f"the channel is complex already; leave the C out of --layout {layout}")
    shapes = [shape, squeezed(values).shape[2:], squeezed(values, 2).shape[2:]]
    for plain in shapes[:3]:
        if c >= 0 and 0 < len(plain) == len(layout) - 1:
            dim = min(c, len(plain) - 1)
            halves = (2, plain[dim] // 2) if dim == c else (plain[dim] // 2, 2)
            shapes.append((*plain[:dim], *halves, *plain[dim + 1 :]))
    for choice in shapes:
        whole = math.prod(choice) == math.prod(shape)
        if whole and len(choice) == len(layout) and (c < 0 or choice[c] == 2):
            return values.reshape(*head, *choice)
    parts = ", and the C where the two parts are" * (c >= 0)
    raise InputError(
        f"{'each array' if head[1] > 1 else 'the channel'} has shape {shape};"
        f" give a --layout with a letter for each axis{parts}"
    )


def letters(layout: str) -> str:
    """For all axes of a stack."""
    return ("NN" if "U" in layout else "NU") + layout


def swapped(layout: str) -> str:
    return layout.translate(str.maketrans("UB", "BU"))


def length(values: Complexes, layout: str, letter: str) -> int:
    return values.shape[letters(layout).index(letter)]


def joined(values: Complexes, layout: str) -> tuple[Complexes, str]:
    """Without the axis C."""
    if "C" not in layout:
        return values, layout
    real, imaginary = np.moveaxis(values.real, letters(layout).index("C"), 0)
    return real + 1j * imaginary, layout.replace("C", "")


def arranged(values: Complexes, layout: str, column_major: bool) -> Complexes:
    """(N, subcarriers or paths or 1, users, B)."""
    values, layout = joined(values, layout)
    names = letters(layout)
    last = [names.index(letter) for letter in "KPUB" if letter in names]
    moved = values.transpose(*_counting(names, "N", column_major), *last)
    return moved.reshape(-1, *[1] * (3 - len(last)), *moved.shape[-len(last) :])


def flat_places(values: Complexes, layout: str, column_major: bool) -> Ints:
    """(N, K or 1): the number that each would have if the subcarriers counted channels too."""
    names = letters(layout)
    every, channels = (_counting(names, kinds, column_major) for kinds in ("NK", "N"))
    places = np.arange(math.prod(shape := [values.shape[dim] for dim in every])).reshape(shape)
    order = sorted(range(len(every)), key=lambda index: every[index] not in channels)
    return places.transpose(order).reshape(math.prod(values.shape[dim] for dim in channels), -1)


def _counting(names: str, kinds: str, column_major: bool) -> list[int]:
    """The axes of these kinds, the slowest first: as the array's own language would merge them."""
    inner = range(2, len(names))[:: -1 if column_major else 1]
    return [dim for dim in (0, 1, *inner) if names[dim] in kinds]


def describe(values: Complexes, layout: str) -> str:
    axes = list(zip(values.shape, letters(layout), strict=True))
    shown = [(count, letter) for count, letter in axes if count > 1 or letter != "N"]
    return " x ".join(f"{count} {_WORDS[letter]}" for count, letter in shown)


def options(values: Complexes, names: list[str]) -> str:
    return " or ".join(f"--layout {name} ({describe(values, name)})" for name in names)


def with_subcarriers(values: Complexes, layout: str) -> str:
    """To offer in an OFDM run: K takes the longest axis that would count channels, if any."""
    spare = [dim for dim, n in enumerate(values.shape[2:]) if layout[dim] == "N" and n > 1]
    dim = max(spare, key=lambda dim: values.shape[2 + dim], default=None)
    return layout if dim is None else f"{layout[:dim]}K{layout[dim + 1 :]}"


def left_open(
    values: Complexes, names: list[str], why: str = "it can be read in more than one way"
) -> InputError:
    hint = "; write K for an axis of subcarriers, and P for one of paths"
    hint += ", and no U if each file or cell is a user" * (values.shape[1] > 1)
    if any(set(name) & set("KP") for name in names):
        hint = ""
    return InputError(f"{why}; give {options(values, names)}{hint}")
