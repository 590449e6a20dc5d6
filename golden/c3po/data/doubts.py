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
    if "U" in layout and layouts.length(values, layout, "U") not in asked.symbols:
        _stop_at_misplaced_loss(values, layout, asked.B or 1)
    if asked.ends_in_subcarriers and stored.shape[-1] > 1 and layout.endswith("N"):
        return _with(layout, len(layout) - 1, "K")
    if not asked.carrier:
        return layout
    lengths = dict(enumerate(values.shape[2:]))
    spare = [dim for dim, length in lengths.items() if layout[dim] == "N" and length > 1]
    if len(fitting := [dim for dim in spare if lengths[dim] == asked.carrier.subcarriers]) == 1:
        return _with(layout, fitting[0], "K")
    if spare:
        choices = [*(_with(layout, dim, "K") for dim in spare), layout]
        raise layouts.left_open(values, choices, "nothing says which axis holds subcarriers")
    return layout


def _with(layout: str, dim: int, letter: str) -> str:
    return layout[:dim] + letter + layout[dim + 1 :]


def _stop_at_paths(stored: Complexes, values: Complexes, layout: str, axes: str) -> None:
    """Unless the antennas, or the two parts, are where the name would have the paths."""
    long = [axis for axis, length in zip(axes, stored.shape[2:], strict=True) if length > 1]
    if "p" in long and layout[long.index("p") - len(long)] not in "BC":
        as_paths = layouts.options(stored, paths.layouts(axes, stored.shape[2:], stored.shape[1]))
        raise InputError(
            "it is named like the gains of paths, but has no delays that fit them;"
            f" give {as_paths} or {layouts.options(values, [layout])}"
        )


def _stop_at_misplaced_loss(values: Complexes, layout: str, least_B: int) -> None:
    """Users differ in path loss, and subcarriers do not."""
    if (dim := Evidence(values).loss_outside_the_users(layout)) is None:
        return
    rest = "".join("C" if letter == "C" else "N" for letter in layout)
    rest = _with(rest, dim - 2, "U") if dim > 1 else rest
    places = [d for d, n in enumerate(values.shape[2:]) if rest[d] == "N" and n >= least_B]
    choices = ["K".join(_with(rest, place, "B").rsplit("N", 1)) for place in places]
    why = (
        f"its axis of {values.shape[dim]} differs in power as users do, and that of"
        f" {layouts.length(values, layout, 'U')} does not, so it can be read in more than one way"
    )
    raise layouts.left_open(values, [*choices, layout], why)
