"""What a bundle of `c3po_chain` has for its host: the driver, and the registers as a header."""

from c3po.designs.chain.hardware import ChainHardware

from ..c_text import c_header
from . import descent
from .sources import driver_files


def files(design: ChainHardware, padded: bool) -> dict[str, bytes]:
    own = descent.constants(design.model.plan.schedule_for, design.model.words.later_range)
    header = c_header("c3po_chain", "C3PO_CHAIN", design.words())
    return {"c3po_chain.h": header.encode()} | driver_files(design, padded, own, descent.FOLDER)
