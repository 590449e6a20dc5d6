"""The constants of `c3po_descent.h`, which the chain core's driver and the OFDM core's share."""

from collections.abc import Callable

from c3po.designs.descent.codes import GAIN_FRAC, Z_FRAC
from c3po.designs.descent.settings import CONTROL
from c3po.modulation import CONSTELLATIONS
from c3po.precoders.chain_schedule import SIGN_MODS, ChainSchedule, SteeredSchedule

from ..c_text import braces

FOLDER = "descent"


def constants(schedule_for: Callable[[str], ChainSchedule], later_range: int) -> dict[str, object]:
    schedules = {mod: schedule_for(mod) for mod in CONSTELLATIONS}
    rows = [
        (CONTROL.word(SIGNS_ONLY=mod in SIGN_MODS), s.eps, s.c, s.keep)
        for mod, s in schedules.items()
    ]
    ridges = [s.ridge if isinstance(s, SteeredSchedule) else 0 for s in schedules.values()]
    return {
        "PASSES": len(rows[0][2]),
        "GAIN_FRAC": GAIN_FRAC,
        "KEEP_FRAC": f"({Z_FRAC - later_range})",
        "SCHEDULES": braces(rows),
        "RIDGES": braces(ridges),
    }
