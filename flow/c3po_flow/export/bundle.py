"""The stand-alone bundle for Vivado."""

import json
import re
from pathlib import Path
from typing import Any

import c3po
from c3po.designs.axis import registers
from c3po.errors import InputError
from c3po.vectors.store import MANIFEST, VectorSet, set_files, sha256

from .. import wrapper
from ..sim import replay

KIND = "c3po-export"
FORMAT_VERSION = 1
DEFAULT_PART = "xc7vx690tffg1761-2"
_TEMPLATES = Path(__file__).parent / "templates"


def part_name(text: str) -> str:
    """It goes into Tcl, so only what a part's name can hold is let through."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{3,60}", text):
        raise InputError(f"{text!r} is not a part; give one like {DEFAULT_PART}")
    return DEFAULT_PART if text.lower() == "xc7vx690t" else text


def bundle_files(
    vectors: VectorSet,
    origin: dict[str, Any],
    part: str,
    mhz: float,
    rtl_dir: Path | None,
    coe: bool,
) -> dict[str, bytes]:
    config = vectors.config
    folders = {
        "rtl": wrapper.configured(config, rtl_dir).sources,
        "sim": replay.bench_sources(config, replay.longest_file(vectors)),
        "vectors": set_files(vectors, origin, coe),
    }
    files = {
        f"{folder}/{name}": data for folder in folders for name, data in folders[folder].items()
    }
    files["rtl/files.f"] = "".join(f"{name}\n" for name in folders["rtl"]).encode()
    files["c3po_top.veo"] = wrapper.instantiation_template(config)
    if config.schedule:
        files["c3po_axis.h"] = registers.c_header(config.schedule, config.tau_shift).encode()
    memories = [name for name in folders["vectors"] if name.endswith(".mem")]
    blanks = {
        "TITLE": f"{config.algo} for {config.B} antennas and {config.U} users",
        "VERSION": c3po.__version__,
        "PART": part,
        "CLOCK": wrapper.ports(config)[0].name,
        "PERIOD": f"{1000 / mhz:.3f}",
        "RTL": ", ".join(f"rtl/{name}" for name in folders["rtl"]),
        "SIM": ", ".join(f"sim/{name}" for name in folders["sim"]),
        "VECTORS": ", ".join(f"vectors/{name}: {{copyto: {name}}}" for name in memories),
    }
    for template in sorted(_TEMPLATES.glob("*.in")):
        text = re.sub(r"@([A-Z]+)@", lambda blank: blanks[blank[1]], template.read_text())
        files[template.stem] = text.encode()
    manifest = {
        "format": KIND,
        "format_version": FORMAT_VERSION,
        "c3po": c3po.__version__,
        **origin,
    }
    manifest["sha256"] = {name: sha256(content) for name, content in files.items()}
    return files | {MANIFEST: (json.dumps(manifest, indent=1) + "\n").encode()}
