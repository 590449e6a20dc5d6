"""The stand-alone bundle for Vivado."""

import json
import re
from pathlib import Path
from typing import Any

import c3po
from c3po.errors import InputError
from c3po.vectors.store import MANIFEST, VectorSet, set_files, sha256

from .. import wrapper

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
    design = vectors.design
    folders = {
        "rtl": wrapper.configured(design, rtl_dir).sources,
        "sim": wrapper.bench(design, vectors.config_id, vectors.longest_file),
        "vectors": set_files(vectors, origin, coe),
    }
    files = {
        f"{folder}/{name}": data for folder in folders for name, data in folders[folder].items()
    }
    files["rtl/files.f"] = "".join(f"{name}\n" for name in folders["rtl"]).encode()
    files["c3po_top.veo"] = wrapper.instantiation_template(design)
    files |= design.bundle_files()
    memories = [name for name in folders["vectors"] if name.endswith(".mem")]
    blanks = {
        "TITLE": f"{design.algo} for {design.B} antennas and {design.U} users",
        "VERSION": c3po.__version__,
        "PART": part,
        "CLOCK": design.ports()[0].name,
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
