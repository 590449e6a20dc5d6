"""The default settings of our OFDM precoder."""

import json
import math
from functools import cache
from pathlib import Path

import numpy as np

from .chain_schedule import SIGN_MODS, SteeredSchedule

DEFAULTS = Path(__file__).with_name("ofdm_defaults.json")


def schedule_with(B: int, U: int, mod: str, c: tuple[float, ...], keep: float) -> SteeredSchedule:
    """Every pass but the first has this keep. The loads follow from the system."""
    steered = SteeredSchedule.default(B, U, len(c), mod)
    ridge = steered.ridge if mod in SIGN_MODS else 0.1
    return SteeredSchedule(mod, c, (0, *[keep] * (len(c) - 1)), steered.eps, ridge)


@cache
def default_schedule(B: int, U: int, passes: int, mod: str, fill: float) -> SteeredSchedule:
    """Interpolated from tuned ones, in U, B/U and `fill`, the share of the bins that are used.

    Further passes repeat the second.
    """
    table = json.loads(DEFAULTS.read_text())
    values = np.array(table["values"][mod])
    for axis, wanted in {"fills": fill, "users": U, "ratios": B / U}.items():
        units = np.eye(len(tuned_at := table[axis]))
        weights = [np.interp(math.log(wanted), np.log(tuned_at), unit) for unit in units]
        values = np.tensordot(weights, values, 1)
    alone, first, later, keep = values.round(3).tolist()
    c = (alone if passes == 1 else first, *[later] * (passes - 1))
    return schedule_with(B, U, mod, c, keep)
