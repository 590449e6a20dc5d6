"""The driver's sources, and the header that fits them to one configuration."""

from c3po.designs.streaming.hardware import StreamHardware
from c3po.designs.streaming.register_map import CONSTANTS_ADDRESS, ID
from c3po.modulation import CONSTELLATIONS

from ...verilog import ROOT
from ..c_text import c_header
from ..dma import dma_bits

FOLDER = ROOT / "driver"
CONFIG = "c3po_config.h"


def driver_files(
    design: StreamHardware,
    padded: bool,
    own: dict[str, object],
) -> dict[str, bytes]:
    """`own` has the constants for the C file in the design's folder."""
    after_reset = design.cycle_model().registers
    h = design.model.formats.h
    beats = {"H": 32 * design.lanes, "PHASE": 8 * design.lanes}
    constants = {
        "B": design.B,
        "U": design.U,
        "OUR_ID": f"0x{after_reset.word(ID.address):08X}u",
        "OUR_CONSTANTS": f"0x{after_reset.word(CONSTANTS_ADDRESS):08X}u",
        "ALL_FLAGS": f"0x{sum(after_reset.flags.values()):X}u",
        **{
            f"{n}_BEAT_BYTES": (dma_bits(bits) if padded else bits) // 8
            for n, bits in beats.items()
        },
        "H_FRAC": h.frac,
        "S_FRAC": design.model.SYMBOLS.frac,
        "MODULATIONS": sum(
            1 << n for n, m in enumerate(CONSTELLATIONS) if m in design.model.modulations
        ),
        "IDLE_USERS": int(design.model.IDLE_USERS),
        # Of a row of H. Beyond these it is lost in the format's steps, or much of it saturates.
        "LEAST_RMS": 8 * 2.0**-h.frac,
        "MOST_RMS": 0.6 * 2.0 ** (h.bits - 1 - h.frac),
    } | own
    lines = [f"#define C3PO_{name} {value}" for name, value in constants.items()]
    sources = [*FOLDER.glob(f"{design.name}/*.c"), *sorted(FOLDER.glob("common/*.[ch]"))]
    files = {source.name: source.read_bytes() for source in sources}
    files[CONFIG] = c_header(
        f"c3po_{design.name}", "C3PO", design.REGISTERS, "", *lines, guard="C3PO_CONFIG_H"
    ).encode()
    return {f"driver/{name}": content for name, content in files.items()}
