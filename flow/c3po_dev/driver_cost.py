"""`make driver-cost`: instructions that the C driver takes, as callgrind counts them."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from c3po import registry
from c3po.arrays import complex_normal, rms
from c3po.designs.hardware import Hardware
from c3po.link.results import table
from c3po.options import Settings
from c3po.precoders.ofdm_schedule import W_SHARE
from c3po_flow import tools
from c3po_flow.cache import scratch
from c3po_flow.export import drivers

SIZES, CHANNELS, VECTORS = ((32, 16), (64, 8)), 20, 256
MAIN = """
#include <stdio.h>
#include "c3po_driver.h"
int main(void) {
  enum { SYMBOLS = VECTORS * C3PO_SUBCARRIERS * C3PO_U };
  static double H[2 * C3PO_SUBCARRIERS * C3PO_U * C3PO_B], s[2 * SYMBOLS];
  static int8_t integers[2 * SYMBOLS];
  static uint8_t indices[SYMBOLS], phases[VECTORS * C3PO_FFT * C3PO_B];
  static uint8_t frame[C3PO_ORDERED_BYTES + VECTORS * (C3PO_SYMBOL_BYTES + C3PO_PHASE_BYTES)];
  static c3po_channel channel;
  FILE *file = fopen("channels", "rb");
  for (int n = 0; n < 2 * SYMBOLS; n++) s[n] = integers[n] = (int8_t)(n % 91 * n % 7 % 4 * 2 - 3);
  for (int n = 0; n < SYMBOLS; n++) indices[n] = (uint8_t)(n % 91 * n % 17 % 16);
  while (fread(H, sizeof H, 1, file)) {
    if (c3po_prepare_ordered(H, C3PO_16QAM, 10, 0, 1, &channel, frame) ||
        c3po_pack_symbols(s, VECTORS, frame) || c3po_pack_integers(integers, VECTORS, frame) ||
        c3po_pack_indices(indices, C3PO_16QAM, VECTORS, frame))
      return 1;
#if C3PO_FFT == 1
    c3po_unpack_phases(frame, VECTORS, phases);
#endif
  }
  return 0;
}
"""


def instructions(design: Hardware, function: str) -> float:
    """Of one call of the function and all that it calls, as a mean over Rayleigh channels."""
    gcc, valgrind = (tools.require(name, f"install {name}") for name in ("gcc", "valgrind"))
    files, band = drivers.files_for(design, padded=False), design.model.waveform.band_axis
    channels, vectors = (2, 1) if band else (CHANNELS, VECTORS)
    H = complex_normal(np.random.default_rng(1), (channels, *band, design.U, design.B))
    with scratch() as folder:
        for name, content in (files | {"main.c": MAIN.encode()}).items():
            (folder / Path(name).name).write_bytes(content)
        (H / rms(H)[..., None]).tofile(folder / "channels")
        sources = [source.name for source in folder.glob("*.c")]
        build = [gcc, "-std=c99", "-O2", f"-DVECTORS={vectors}", *sources, "-lm", "-o", "main"]
        tools.run_or_raise("gcc", build, folder)
        count = ["--tool=callgrind", f"--toggle-collect={function}", "--callgrind-out-file=counts"]
        tools.run_or_raise("callgrind", [valgrind, *count, "./main"], folder)
        (total,) = re.findall(r"^totals: (\d+)", (folder / "counts").read_text(), re.M)
    return int(total) / channels


def _flat_rows(B: int, U: int) -> Iterator[list[str]]:
    for top, algo in (("axis", None), ("chain", "chain"), ("chain", "steered")):
        count = instructions(registry.design(top, algo, B, U, Settings()), "c3po_prepare_ordered")
        yield [f"c3po_prepare_ordered, {algo or top} {B}x{U}", f"{count:,.0f}", "a channel"]
    for job in ("pack_symbols", "pack_integers", "pack_indices", "unpack_phases"):
        count = instructions(registry.design("chain", None, B, U, Settings()), f"c3po_{job}")
        yield [f"c3po_{job}, {B}x{U}", f"{count / (VECTORS * U):.1f}", "a symbol"]


def main() -> int:
    rows = [["with gcc -O2", "instructions", "for"]]
    try:
        for B, U in SIZES:
            rows += _flat_rows(B, U)
        for share in (1, 2, 4, 12):
            design = registry.design("ofdm", None, 64, 8, Settings({W_SHARE.name: share}))
            count = instructions(design, "c3po_prepare_ordered")
            rows.append(
                [f"c3po_prepare_ordered, ofdm 64x8, {share} to a W", f"{count:,.0f}", "a channel"]
            )
    except tools.ToolError as error:
        print(error, file=sys.stderr)
        return 2
    print(table(rows))
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
