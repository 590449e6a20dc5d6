"""Reasons to stop, although a flat reading has won: the array may well be a wideband one."""

from ..arrays import Complexes
from ..errors import InputError
from . import layout as layouts
from . import paths
from .asked import Asked
from .evidence import Evidence


def confirmed(stored: Complexes, values: Complexes, layout: str, asked: Asked) -> str:
    """The layout, with a K if the name or the user's number of subcarriers shows where.

    `stored` is `values` with its axes of length 1.
    """
    if asked.paths:
        _stop_at_paths(stored, values, layout, asked.paths.axes)
    users, antennas = (layouts.length(values, layout, letter) for letter in "UB")
    settled = users in asked.symbols or (users, antennas) == (asked.U, asked.B)
    if "U" in layout and not settled:
        _stop_at_misplaced_loss(values, layout, asked.B or 1)
    if asked.ends_in_subcarriers and stored.shape[-1] > 1 and layout.endswith("N"):
        return _with(layout, len(layout) - 1, "K")
    if not asked.carrier:
        return layout
    lengths = dict(enumerate(values.shape[2:]))
    spare = [dim for dim, length in lengths.items() if layout[dim] == "N" and length > 1]
    if len(fitting := [dim for dim in spare if lengths[dim] == asked.carrier.subcarriers]) == 1:
        return _with(layout, fitting[0], "K")
    choices = [_with(layout, dim, "K") for dim in spare]
    if not spare and "U" in layout and values.shape[1] > 1:
        choices = _with_users_along(1, values, layout, asked.B or 1)
    if choices:
        why = "nothing says which axis holds subcarriers"
        raise layouts.left_open(values, [*choices, layout], why)
    return layout


def _with(layout: str, dim: int, letter: str) -> str:
    return layout[:dim] + letter + layout[dim + 1 :]


def _with_users_along(dim: int, values: Complexes, layout: str, least_B: int) -> list[str]:
    """The wideband layouts that have their users on this axis of the stack."""
    rest = "".join("C" if letter == "C" else "N" for letter in layout)
    rest = _with(rest, dim - 2, "U") if dim > 1 else rest
    places = [d for d, n in enumerate(values.shape[2:]) if rest[d] == "N" and n >= least_B]
    return ["K".join(_with(rest, place, "B").rsplit("N", 1)) for place in places]


def _stop_at_paths(stored: Complexes, values: Complexes, layout: str, axes: str) -> None:
    """Unless the antennas, or the two parts, are where the paths would be."""
    long = [kind for kind, length in zip(axes, stored.shape[2:], strict=True) if length > 1]
    if "p" not in long or (letter := layout[place := long.index("p") - len(long)]) in "BC":
        return
    if "b" not in axes and letter == "N":
        choices = [_with(layout, place % len(layout), "P"), layout]
        raise layouts.left_open(values, choices, "the delays beside it are as long as an axis")
    if "b" in axes:
        as_paths = layouts.options(stored, paths.layouts(axes, stored.shape[2:], stored.shape[1]))
        raise InputError(
            "it is named like the gains of paths, but has no delays that fit them;"
            f" give {as_paths} or {layouts.options(values, [layout])}"
        )


def _stop_at_misplaced_loss(values: Complexes, layout: str, least_B: int) -> None:
    """Users differ in path loss, and subcarriers do not."""
    if (dim := Evidence(values).loss_outside_the_users(layout)) is None:
        return
    choices = _with_users_along(dim, values, layout, least_B)
    why = (
        f"its axis of {values.shape[dim]} differs in power as users do, and that of"
        f" {layouts.length(values, layout, 'U')} does not, so it can be read in more than one way"
    )
    raise layouts.left_open(values, [*choices, layout], why)
