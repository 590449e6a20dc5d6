"""`make table`: our area beside the paper's, written between two marks in a Markdown file."""

import re
import sys
from pathlib import Path

from c3po.atomic import replacing
from c3po.options import Settings
from c3po.registry import design
from c3po_flow import wrapper
from c3po_flow.synth import synthesis

from . import paper
from .checks import each

NAMES = {"c3po": "C3PO", "c2po": "C2PO", "mrtq2": "MRT-Q"}
COLUMNS = ["design", "B", "LUTs", "paper's", "ratio", "flip-flops", "paper's", "DSP48s", "paper's"]
COLUMNS += ["cell delay (ns)"]
MARKED = re.compile(r"(?<=<!-- area table -->\n).*(?=<!-- end of area table -->)", re.S)


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def row(algo: str, B: int) -> str:
    result = synthesis.synthesize_xc7(wrapper.configured(design(None, algo, B, 16, Settings())))
    ours, theirs = result.area, paper.TABLE[algo][B]
    luts = [f"{ours.luts:,}", f"{theirs.luts:,}", f"{ours.luts / theirs.luts:.2f}"]
    others = [f"{count:,}" for count in (ours.ffs, theirs.ffs, ours.dsps, theirs.dsps)]
    return _line([NAMES[algo], str(B), *luts, *others, f"{result.cell_delay_ns:.1f}"])


def main(page: Path) -> None:
    designs = [(algo, B) for algo, sizes in paper.TABLE.items() for B in sizes]
    rows = each(lambda pair: row(*pair), designs)
    table = "".join([_line(COLUMNS), _line(["---"] * len(COLUMNS)), *rows])
    with replacing(page) as draft:
        draft.write_text(MARKED.sub(table, page.read_text()))
    print(table)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
