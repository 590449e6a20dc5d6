"""The FPGA that a bundle is implemented on."""

import re

from c3po.designs.hardware import Area, Hardware
from c3po.errors import InputError

DEFAULT_PART = "xc7vx690tffg1761-2"
# Zynq parts that need no licence, by AMD's UG973. The second is the largest such.
FREE_PARTS = {
    "xc7z020clg400-1": Area(53_200, 220, 280),
    "xczu7ev-ffvc1156-2-e": Area(230_400, 1_728, 624),
}
LUTS_FOR_US = 0.7  # the rest is for routing, the user's own logic and the error of our estimate


def part_name(text: str) -> str:
    """It goes into Tcl, so only what a part's name can hold is let through."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{3,60}", text):
        raise InputError(f"{text!r} is not a part; give one like {DEFAULT_PART}")
    return DEFAULT_PART if text.lower() == "xc7vx690t" else text


def advice(design: Hardware) -> str:
    """For a user who cannot use the bundle's part."""
    luts, dsps, rams = design.rough_area
    needs = f"the design needs about {round(luts, -2):,} LUTs, {dsps:,} DSP48s"
    needs += f" and {rams:,} block RAMs of 18 kbit"
    for part, room in FREE_PARTS.items():
        if luts <= LUTS_FOR_US * room.luts and dsps <= room.dsps and rams <= room.rams:
            return f"{needs}, so install the free {part} if you lack it, and add -tclargs {part}"
    return f"{needs}, which no free Zynq has; name a larger part after -tclargs"
