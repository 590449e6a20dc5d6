"""What a bundle of `c3po_ofdm` has for its host: the driver, and the registers as a header."""

from c3po.designs.ofdm import registers
from c3po.designs.ofdm.hardware import OfdmHardware

from ..c_text import braces, c_header
from . import descent
from .sources import driver_files


def files(design: OfdmHardware, padded: bool) -> dict[str, bytes]:
    plan, words = design.model.plan, design.model.words
    layout = design.cycle_model().registers.word(registers.LAYOUT.address)
    prefix = dict(design.setup_writes)[registers.PREFIX.address]
    own = descent.constants(plan.schedule_for, words.later_range) | {
        "OUR_LAYOUT": f"0x{layout:08X}u",
        "PREFIXES": braces(list(registers.PREFIX.values(prefix).values())),
        "H_BITS": words.hr.bits,
        "W_BITS": words.hz.bits,
        "W_FRAC": words.hz.frac,
        "W_SHARE": plan.w_share,
    }
    header = c_header("c3po_ofdm", "C3PO_OFDM", design.words())
    return {"c3po_ofdm.h": header.encode()} | driver_files(design, padded, own, descent.FOLDER)
