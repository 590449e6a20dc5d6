"""The driver's sources, and the header that fits them to one configuration."""

import json
import zlib

from c3po import path_loss, symbol_energy
from c3po.arrays import Complexes, to_pairs
from c3po.designs.load import Writes
from c3po.designs.streaming.hardware import StreamHardware
from c3po.designs.streaming.register_map import CONSTANTS_ADDRESS, ID, ORDER
from c3po.modulation import CONSTELLATIONS, Symbols

from ...verilog import ROOT
from ..c_text import braces, c_header

FOLDER = ROOT / "driver"
CONFIG, PYTHON_CONFIG = "c3po_config.h", "c3po_config.json"


def _stream_bytes(design: StreamHardware, points: Complexes) -> list[list[int]]:
    return design.model.SYMBOLS.quantize(to_pairs(points)).astype("<i2").view("u1").tolist()


def _python_config(design: StreamHardware, padded: bool, export_id: int) -> bytes:
    """What `c3po_host.py` needs to know. The library must have been built with the same id."""
    (h_beat, s_beat, phase_beat), waveform = design.beat_bytes(padded), design.model.waveform
    config = {
        "format_version": 1,
        "export_id": export_id,
        "prefix": "c3po_",
        "modulations": {
            mod: [number, Symbols.nominal(mod).energy]
            for number, mod in enumerate(CONSTELLATIONS)
            if mod in design.model.modulations
        },
        "flags": design.cycle_model().registers.flags,
        "h_shape": [*waveform.band_axis, design.U, design.B],
        "phases_shape": [*waveform.time_axis, design.B],
        "channel_bytes": design.frame_beats * h_beat,
        "symbol_bytes": design.symbol_beats * s_beat,
        "phase_bytes": design.phase_beats(0)[1] * phase_beat,
    }
    return (json.dumps(config, indent=1) + "\n").encode()


def driver_files(
    design: StreamHardware,
    padded: bool,
    own: dict[str, object],
    shared: str = "common",
    also_write: Writes = (),
) -> dict[str, bytes]:
    """`own` has the constants for the C file in the design's folder.

    That file may also include the headers of the folder `shared`. The driver starts a core with its
    `setup_writes`, and `also_write`.
    """
    after_reset = design.cycle_model().registers
    h, (least_rms, most_rms) = design.model.channel_format, design.rms_limits
    h_beat, s_beat, phase_beat = design.beat_bytes(padded)
    constants = {
        "B": design.B,
        "U": design.U,
        "OUR_ID": f"0x{after_reset.word(ID.address):08X}u",
        "OUR_CONSTANTS": f"0x{after_reset.word(CONSTANTS_ADDRESS):08X}u",
        "ALL_FLAGS": f"0x{sum(after_reset.flags.values()):X}u",
        "START_WRITES": braces([*design.setup_writes, *also_write, (ORDER.address, 1)]),
        "FIRST_ORDER": f"0x{ORDER.word():08X}u",
        "PREFIXES": braces([0, 0, 0]),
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
    export_id = zlib.crc32(str(constants).encode())
    constants["EXPORT_ID"] = f"0x{export_id:08X}u"
    lines = [f"#define C3PO_{name} {value}" for name, value in constants.items()]
    sources = [*FOLDER.glob(f"{design.name}/*.c"), *sorted(FOLDER.glob("common/*.[ch]"))]
    sources += [*FOLDER.glob(f"{shared}/*.h"), FOLDER / "python" / "c3po_host.py"]
    files = {source.name: source.read_bytes() for source in sources}
    files[CONFIG] = c_header(
        f"c3po_{design.name}", "C3PO", design.words(), "", *lines, guard="C3PO_CONFIG_H"
    ).encode()
    files[PYTHON_CONFIG] = _python_config(design, padded, export_id)
    return {f"driver/{name}": content for name, content in files.items()}
