"""Plots of error rates. They need no display."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..atomic import replacing
from ..errors import InputError
from ..registry import FLOATING
from .results import Curve, ErrorRates, receiver_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".png", ".svg", ".pdf")
# Colour and line.
STYLES = {
    "zf": ("black", "-"),
    "mrt": ("grey", "-"),
    "zfq": ("#009e73", "--"),
    "mrtq": ("#cc79a7", "--"),
    "mrtq2": ("#e69f00", "--"),
    "c2po": ("#d55e00", "-"),
    "chain": ("#7b3294", "-"),
    "steered": ("#1b7837", "-"),
    "c3po": ("#0072b2", "-"),
}
MARKERS = {"fixed": "o", "rtl": "x"}
OTHER_COLORS = ("#8c510a", "#56b4e9", "#b2182b", "#999933", "#01665e")


def new_axes() -> Axes:
    from matplotlib.figure import Figure

    return Figure(figsize=(7, 4.8), layout="constrained").subplots()


def save(axes: Axes, target: Path) -> None:
    figure = axes.get_figure()
    assert figure
    with replacing(target) as draft:
        figure.figure.savefig(draft, dpi=110)


def plot(
    rates: ErrorRates, path: str | os.PathLike[str] | None = None, *, axes: Axes | None = None
) -> Axes:
    """Draws BER against power, on your matplotlib `axes` or on new ones, and saves it to `path`.

    Floating point is drawn as lines, and the bit-accurate models as markers.
    """
    if not isinstance(rates, ErrorRates):
        raise InputError(f"rates is a {type(rates).__name__}; give the result of c3po.ber")
    if axes is not None and not hasattr(axes, "set_yscale"):
        raise InputError(f"axes is a {type(axes).__name__}; give one matplotlib Axes")
    if path is not None and not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; give a file's path, and axes as axes=")
    if path is not None and Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{str(path)!r} must be a file ending in {' or '.join(SUFFIXES)}")
    axes = axes or new_axes()
    about = rates.settings
    system = "B = {B}, U = {U}, {}, {trials:,} trials".format(about["mod"].upper(), **about)
    axes.set(title=f"{system}\n{receiver_label(rates)}", ylim=(1e-4, 0.5), yscale="log")
    axes.set(xlabel="transmit power B/N0 (dB)", ylabel="uncoded bit error rate")
    spare_colors = itertools.cycle(OTHER_COLORS)
    for curve in rates:
        ber = np.where(np.array(curve.ber) > 0, curve.ber, np.nan)
        axes.plot(curve.power_db, ber, label=_label(curve), **_style(curve, spare_colors))
    axes.grid(which="both", alpha=0.25)
    axes.margins(x=0)
    axes.legend(loc="lower left", fontsize="small")
    if path is not None:
        save(axes, Path(path))
    return axes


def _label(curve: Curve) -> str:
    if curve.precoder != curve.builtin:
        # Matplotlib would typeset what is between dollars, and hide what starts with _.
        return " " * curve.precoder.startswith("_") + curve.precoder.replace("$", r"\$")
    algo, _, model = curve.precoder.lower().partition(":")
    label = FLOATING[algo].label if algo in FLOATING else algo
    return label if model in ("", "float") else f"{label}, {model.replace('fixed', 'fixed point')}"


def _style(curve: Curve, spare_colors: Iterator[str]) -> dict[str, Any]:
    algo, _, model = (curve.builtin or "").lower().partition(":")
    color, line = STYLES.get(algo) or (next(spare_colors), "-")
    if model in ("", "float"):
        return {"color": color, "linestyle": line}
    marker = MARKERS.get(model, "s")
    return {"color": color, "linestyle": "none", "marker": marker, "fillstyle": "none"}
