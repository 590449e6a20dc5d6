"""What a bundle of `c3po_chain` has for its host: the driver, and the registers as a header."""

from c3po.designs.chain import registers
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.descent.codes import GAIN_FRAC, Z_FRAC
from c3po.designs.descent.registers import CONTROL
from c3po.modulation import CONSTELLATIONS
from c3po.precoders.chain_schedule import SIGN_MODS, SteeredSchedule

from ..c_text import braces, c_header
from .sources import driver_files


def files(design: ChainHardware, padded: bool) -> dict[str, bytes]:
    schedules = {mod: design.model.plan.schedule_for(mod) for mod in CONSTELLATIONS}
    rows = [
        (CONTROL.word(SIGNS_ONLY=mod in SIGN_MODS), s.eps, s.c, s.keep)
        for mod, s in schedules.items()
    ]
    own = {
        "PASSES": design.model.plan.passes,
        "GAIN_FRAC": GAIN_FRAC,
        "KEEP_FRAC": f"({Z_FRAC - design.model.words.later_range})",
        "SCHEDULES": braces(rows),
        "RIDGES": braces(
            [s.ridge if isinstance(s, SteeredSchedule) else 0 for s in schedules.values()]
        ),
    }
    driver = driver_files(design, padded, own)
    header = c_header("c3po_chain", "C3PO_CHAIN", registers.MAP)
    return {"c3po_chain.h": header.encode()} | driver
