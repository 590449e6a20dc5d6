"""What a bundle of `c3po_axis` has for its host: the driver, and the registers as a header."""

from c3po.designs.axis import registers
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.model import LEAST_NORM
from c3po.designs.load import Writes
from c3po.precoders.preparation import LEAST_PEAK
from c3po.precoders.stability import safe_norm

from ..c_text import braces, c_header
from .sources import driver_files


def files(design: AxisHardware, padded: bool) -> dict[str, bytes]:
    writes = design.setup_writes
    limit = design.model.eigenvalue_limit()
    own: dict[str, object] = {
        "EIGENVALUE_LIMIT": limit,
        "LEAST_NORM": LEAST_NORM,
        "LEAST_PEAK": LEAST_PEAK,
        "SAFE_NORM": safe_norm(limit, design.B, design.U),
    }
    driver = driver_files(design, padded, own, also_write=((registers.INTAKE.address, 0),))
    return {"c3po_axis.h": _header(writes).encode()} | driver


def _header(writes: Writes) -> str:
    pairs = braces([(f"0x{address:02X}u", f"0x{data:05X}u") for address, data in writes])
    comment = "/* The {offset, value} writes that set the exported schedule. */"
    return c_header(
        "c3po_axis", "C3PO", AxisHardware.words(), "", comment, f"#define C3PO_SCHEDULE {pairs}"
    )
