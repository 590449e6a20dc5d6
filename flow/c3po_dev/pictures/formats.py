"""The bits of one fixed-point word, and what the model's rounding rules do."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from c3po.fixedpoint.formats import Format, shift_even, shift_floor, shift_round
from c3po.link import plots

from .octagon import BLUE, ORANGE


def draw_word(target: Path) -> None:
    number, code = Format(11, 8), -205
    axes = Figure(figsize=(7.5, 1.9), layout="constrained").subplots()
    for place, bit in enumerate(reversed(range(number.bits))):
        power, colour = bit - number.frac, ORANGE if bit >= number.frac else BLUE
        axes.add_patch(Rectangle((place, 0), 1, 1, facecolor=colour, alpha=0.2, edgecolor="black"))
        axes.text(place + 0.5, 0.5, str(code >> bit & 1), ha="center", va="center", size=14)
        weight = f"1/{2**-power}" if power < 0 else f"{2**power * (1 if place else -1)}"
        axes.text(place + 0.5, 1.15, weight, ha="center")
    whole = number.bits - number.frac
    axes.plot(whole, 0, "o", color="black")
    axes.text(whole / 2, -0.5, "the sign and 2 more bits", ha="center", color=ORANGE)
    axes.text(whole + number.frac / 2, -0.5, "8 fraction bits", ha="center", color=BLUE)
    axes.text(-0.15, 1.15, "weight", ha="right")
    axes.text(-0.15, 0.5, "bit", ha="right", va="center")
    axes.set(xlim=(-1.2, number.bits + 0.1), ylim=(-0.7, 1.6))
    axes.set_axis_off()
    plots.save(axes, target)


def draw_rounding(target: Path) -> None:
    """From 6 fraction bits to the format 4/2."""
    number, drop = Format(4, 2), 4
    left, right = Figure(figsize=(8.5, 3.9), layout="constrained").subplots(1, 2)
    near, rules = np.arange(-32, 33), {"floor": shift_floor, "nearest, ties up": shift_round}
    for (label, rule), colour in zip(rules.items(), (ORANGE, BLUE), strict=True):
        left.step(near / 64, rule(near, drop) / 4, where="post", color=colour, label=label)
    ties = near[near % 16 == 8]
    left.plot(ties / 64, shift_even(ties, drop) / 4, "ko", label="where ties to even go")
    left.set(title="Rounding", xticks=np.arange(-2, 3) / 4, yticks=np.arange(-2, 3) / 4)

    far = np.arange(-16, 17)
    right.step(far / 4, number.saturate(far) / 4, where="post", color=BLUE, label="saturates")
    right.step(far / 4, number.wrap(far) / 4, "--", where="post", color=ORANGE, label="wraps")
    right.set(title="Overflow", ylim=(-2.3, 3))
    for axes in (left, right):
        axes.set(xlabel="exact value", ylabel="value in the format 4/2")
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left")
    plots.save(left, target)
