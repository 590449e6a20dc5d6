"""Finds the power that SQUID-OFDM should design for, so that a comparison with it is fair.

Its error rate improves slowly as that power rises, and then it breaks down.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from ..modulation import CONSTELLATIONS
from ..precoders.base import Model
from ..precoders.squid import DESIGN_POWER, Squid
from .receiver import Receiver
from .transmit import Totals
from .trials import NOISE_DRAWS, Link, default_powers

STEP_DB, MOST_STEPS = 1.5, 16
SEARCH_SYMBOLS = 27_000  # over users and subcarriers: a few hundred bit errors at 0.1%


def area_under_curve(link: Link, totals: Totals, least_rate: float = 5e-4) -> float:
    """Of the first precoder's log BER, over the link's powers. The less, the better.

    Error rates below `least_rate` count for little.
    """
    symbols = link.trials * link.U * link.waveform.subcarriers * NOISE_DRAWS
    bits = symbols * np.log2(len(CONSTELLATIONS[link.mod]))
    return float(np.log(totals.errors[0, 0, :, :-1].sum(axis=0) / bits + least_rate).sum())


def at_its_best(
    precoder: Model, link: Link, total: Callable[[Link, Mapping[str, Model]], Totals]
) -> Model:
    """Searches on other symbols and noise than the link's own. Other precoders stay as they are."""
    if not isinstance(precoder, Squid) or precoder.settings[DESIGN_POWER] is not None:
        return precoder
    trials = min(-(-SEARCH_SYMBOLS // (link.U * link.waveform.subcarriers)), link.trials)
    powers = default_powers(link.B, link.U, link.mod, link.waveform)  # the same on any grid
    short = replace(link, trials=trials, power_db=powers, stream=1, receiver=Receiver("block", 1))

    @cache
    def tried(steps: int) -> tuple[float, Model]:
        power = round(precoder.usual_power + STEP_DB * steps, 1)
        candidate = replace(precoder, settings=precoder.settings.with_value(DESIGN_POWER, power))
        return area_under_curve(short, total(short, {precoder.name: candidate})), candidate

    best = 0
    for _ in range(MOST_STEPS):
        better = min((best, best + 1, best - 1), key=lambda steps: tried(steps)[0])
        if better == best:
            break
        best = better
    return tried(best)[1]
