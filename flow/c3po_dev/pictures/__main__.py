"""`make pictures`: python -m c3po_dev.pictures FOLDER"""

import sys
from pathlib import Path

from . import blocks, formats, frames, octagon, waves

folder = Path(sys.argv[1])
octagon.draw(folder / "octagon.png")
formats.draw_word(folder / "word.png")
formats.draw_rounding(folder / "rounding.png")
for name, drawing in (blocks.DRAWINGS | frames.DRAWINGS | waves.DRAWINGS).items():
    drawing().save(str(folder / f"{name}.png"), transparent=False, dpi=100)
