"""The stand-alone bundle for Vivado."""

import json
import re
from pathlib import Path
from typing import Any

import c3po

from .. import wrapper
from ..vectors.store import MANIFEST, VectorSet, set_files, sha256
from . import dma, drivers, parts

KIND = "c3po-export"
FORMAT_VERSION = 1
_TEMPLATES = Path(__file__).parent / "templates"


def bundle_files(
    vectors: VectorSet,
    origin: dict[str, Any],
    part: str,
    mhz: float,
    rtl_dir: Path | None,
    coe: bool,
    padded: bool,
) -> dict[str, bytes]:
    design = vectors.design
    folders = {
        "rtl": wrapper.configured(design, rtl_dir).sources,
        "sim": wrapper.bench(design, vectors.config_id, vectors.longest_file),
        "vectors": set_files(vectors, origin, coe),
    }
    if padded:
        folders["rtl"] |= {f"{dma.TOP}.v": dma.padded_top(design)}
    files = {
        f"{folder}/{name}": data for folder in folders for name, data in folders[folder].items()
    }
    files["rtl/files.f"] = "".join(f"{name}\n" for name in folders["rtl"]).encode()
    files["c3po_top.veo"] = wrapper.instantiation_template(design)
    files |= drivers.files_for(design, padded)
    memories = [name for name in folders["vectors"] if name.endswith(".mem")]
    blanks = {
        "TITLE": f"{design.model.algo} for {design.B} antennas and {design.U} users",
        "VERSION": c3po.__version__,
        "PART": part,
        "ADVICE": parts.advice(design),
        "TOP": dma.TOP if padded else "c3po_top",
        "DMA": "".join(f"\n{note}.\n" for note in dma.advice(design, padded)),
        "NAME": f"c3po_{design.name}_{design.B}x{design.U}",
        "BUSES": " ".join(
            re.findall(r"(\w+)_(?:t|aw)valid", " ".join(p.name for p in design.ports()))
        ),
        "RESET": design.RESET[0],
        "BUDGET": f"{1000 / mhz / 4:.3f}",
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
