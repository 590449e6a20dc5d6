"""`make driver-cost`: instructions that the C driver takes, as callgrind counts them."""

import re
import sys
from pathlib import Path

import numpy as np

from c3po import registry
from c3po.arrays import complex_normal, rms
from c3po.link.results import table
from c3po.options import Settings
from c3po_flow import tools
from c3po_flow.cache import scratch
from c3po_flow.export import drivers

B, U, CHANNELS = 32, 16, 20
MAIN = """
#include <stdio.h>
#include "c3po_driver.h"
int main(void) {
  static double H[2 * C3PO_U * C3PO_B];
  static uint8_t frame[C3PO_CHANNEL_BYTES];
  static c3po_channel channel;
  FILE *file = fopen("channels", "rb");
  while (fread(H, sizeof H, 1, file))
    if (c3po_prepare_channel(H, C3PO_16QAM, 10, &channel, frame)) return 1;
  return 0;
}
"""


def instructions_for_a_channel(top: str) -> int:
    """Of `c3po_prepare_channel` and all that it calls, as a mean over Rayleigh channels."""
    gcc, valgrind = (tools.require(name, f"install {name}") for name in ("gcc", "valgrind"))
    files = drivers.files_for(registry.design(top, None, B, U, Settings()), padded=False)
    H = complex_normal(np.random.default_rng(1), (CHANNELS, U, B))
    with scratch() as folder:
        for name, content in (files | {"main.c": MAIN.encode()}).items():
            (folder / Path(name).name).write_bytes(content)
        (H / rms(H)[..., None]).tofile(folder / "channels")
        sources = [source.name for source in folder.glob("*.c")]
        tools.run_or_raise("gcc", [gcc, "-std=c99", "-O2", *sources, "-lm", "-o", "main"], folder)
        count = ["--tool=callgrind", "--toggle-collect=c3po_prepare_channel"]
        count += ["--callgrind-out-file=counts"]
        tools.run_or_raise("callgrind", [valgrind, *count, "./main"], folder)
        (total,) = re.findall(r"^totals: (\d+)", (folder / "counts").read_text(), re.M)
    return int(total) // CHANNELS


def main() -> int:
    try:
        rows = [[top, f"{instructions_for_a_channel(top):,}"] for top in ("axis", "chain")]
    except tools.ToolError as error:
        print(error, file=sys.stderr)
        return 2
    print(table([[f"c3po_prepare_channel at {B}x{U}, gcc -O2", "instructions"], *rows]))
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
