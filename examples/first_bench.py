"""Checks one chain core under Icarus: python first_bench.py RTL_FOLDER"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

import c3po
from c3po_tb import configure
from c3po_tb.chain import ChainDriver, ChainScoreboard

B, U = 8, 4


@cocotb.test()
async def phases_equal_the_model(dut: Any) -> None:
    design = configure("chain", B, U, mod="qpsk")
    Clock(dut.aclk, 5, "ns").start()
    driver, scoreboard = ChainDriver(dut, design), ChainScoreboard(dut, design)
    await driver.reset()

    rng = np.random.default_rng(1)
    H = (rng.normal(size=(U, B)) + 1j * rng.normal(size=(U, B))) / np.sqrt(2)
    s = rng.choice([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j], size=(3, U))
    phases = await driver.precode(H, s)

    assert np.array_equal(phases, c3po.precode(H, s, "chain", mod="qpsk").phases)
    scoreboard.finish()


if __name__ == "__main__":
    rtl, runner = Path(sys.argv[1]).resolve(), get_runner("icarus")
    with tempfile.TemporaryDirectory() as folder:
        runner.build(
            sources=[rtl / name for name in (rtl / "files.f").read_text().split()],
            hdl_toplevel="c3po_chain",
            parameters={"B": B, "U": U},
            build_dir=folder,
            timescale=("1ns", "1ps"),  # the RTL has none of its own
        )
        report = runner.test(Path(__file__).stem, "c3po_chain", results_xml=f"{folder}/report.xml")
        tests, failures = get_results(report)
    print("FAIL" if failures or not tests else "PASS")
    sys.exit(failures or not tests)
