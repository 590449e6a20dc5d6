"""The driver's sources, and the header that fits them to one configuration."""

from c3po import path_loss, symbol_energy
from c3po.arrays import Complexes, to_pairs
from c3po.designs.streaming.hardware import StreamHardware
from c3po.designs.streaming.register_map import CONSTANTS_ADDRESS, ID, ORDERED_VERSION
from c3po.modulation import CONSTELLATIONS

from ...verilog import ROOT
from ..c_text import braces, c_header

FOLDER = ROOT / "driver"
CONFIG = "c3po_config.h"


def _stream_bytes(design: StreamHardware, points: Complexes) -> list[list[int]]:
    return design.model.SYMBOLS.quantize(to_pairs(points)).astype("<i2").view("u1").tolist()


def driver_files(
    design: StreamHardware,
    padded: bool,
    own: dict[str, object],
    shared: str = "common",
) -> dict[str, bytes]:
    """`own` has the constants for the C file in the design's folder.

    That file may also include the headers of the folder `shared`.
    """
    after_reset = design.cycle_model().registers
    h, (least_rms, most_rms) = design.model.channel_format, design.rms_limits
    h_beat, s_beat, phase_beat = design.beat_bytes(padded)
    ordered_id = ID.word(B=design.B, U=design.U, VERSION=ORDERED_VERSION)
    constants = {
        "B": design.B,
        "U": design.U,
        "OUR_ID": f"0x{after_reset.word(ID.address):08X}u",
        "OUR_CONSTANTS": f"0x{after_reset.word(CONSTANTS_ADDRESS):08X}u",
        "ALL_FLAGS": f"0x{sum(after_reset.flags.values()):X}u",
        "ORDERED_ID": f"0x{ordered_id:08X}u",
        "ROWS": design.channel_rows,
        "SETTINGS": design.channel_settings,
        "FFT": design.model.waveform.fft,
        "SUBCARRIERS": design.model.waveform.subcarriers,
        "CHANNEL_BEATS": design.channel_beats,
        "SYMBOL_BEATS": design.symbol_beats,
        "PHASE_BEATS": design.phase_beats(0)[1],
        "H_BEAT_BYTES": h_beat,
        "S_BEAT_BYTES": s_beat,
        "PHASE_BEAT_BYTES": phase_beat,
        "H_FRAC": h.frac,
        "S_FRAC": design.model.SYMBOLS.frac,
        "MODULATIONS": sum(
            1 << n for n, m in enumerate(CONSTELLATIONS) if m in design.model.modulations
        ),
        "IDLE_USERS": int(design.model.IDLE_USERS),
        "LEAST_RMS": least_rms,
        "MOST_RMS": most_rms,
        "LEAST_POWER": path_loss.LEAST_POWER,
        "MOST_POWER": path_loss.MOST_POWER,
        "ROW_LIMITS": braces(path_loss.row_limits(design.B)),
        "MEAN_LIMITS": braces(path_loss.mean_limits(design.B, design.U).tolist()),
        "ENERGY_LIMITS": braces(
            [symbol_energy.energy_limits(mod, design.model.WIDEBAND) for mod in CONSTELLATIONS]
        ),
        "MEAN_SLACK": symbol_energy.MEAN_SLACK,
        "POINT_COUNTS": braces([len(points) for points in CONSTELLATIONS.values()]),
        "POINTS": braces([_stream_bytes(design, points) for points in CONSTELLATIONS.values()]),
    } | own
    lines = [f"#define C3PO_{name} {value}" for name, value in constants.items()]
    sources = [*FOLDER.glob(f"{design.name}/*.c"), *sorted(FOLDER.glob("common/*.[ch]"))]
    sources += FOLDER.glob(f"{shared}/*.h")
    files = {source.name: source.read_bytes() for source in sources}
    files[CONFIG] = c_header(
        f"c3po_{design.name}", "C3PO", design.REGISTERS, "", *lines, guard="C3PO_CONFIG_H"
    ).encode()
    return {f"driver/{name}": content for name, content in files.items()}
