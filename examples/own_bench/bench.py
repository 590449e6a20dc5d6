"""Checks the cores under Icarus, inside a larger design and by themselves: bench.py RTL_FOLDER"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSource

import c3po
from c3po_tb import configure
from c3po_tb.axis import AxisDriver, AxisScoreboard
from c3po_tb.chain import ChainDriver, ChainScoreboard
from c3po_tb.core import CoreDriver, CoreScoreboard
from c3po_tb.mrtq import MrtqDriver, MrtqScoreboard
from c3po_tb.ofdm import OfdmDriver, OfdmScoreboard

B, U = 8, 4
rng = np.random.default_rng(1)
H = (rng.normal(size=(U, B)) + 1j * rng.normal(size=(U, B))) / np.sqrt(2)
s = rng.choice([-1, 1], (3, U)) + 1j * rng.choice([-1, 1], (3, U))


def frame(values: Any, fraction_bits: int) -> bytes:
    return np.rint(values.view(float) * 2**fraction_bits).astype("<i2").tobytes()


@cocotb.test()
async def radio(dut: Any) -> None:
    """Your own stimulus drives your design. The scoreboard only watches the core in it."""
    scoreboard = AxisScoreboard(dut.u_precoder, configure("axis", B, U))
    Clock(dut.clk, 5, "ns").start()
    channels, symbols = (
        AxiStreamSource(AxiStreamBus.from_prefix(dut, n), dut.clk, dut.rstn, False) for n in "hs"
    )
    dut.rstn.value = 0
    await ClockCycles(dut.clk, 2)
    dut.rstn.value = 1

    header = (len(s) << 16 | 0).to_bytes(4 * B // U, "little")  # channel 0 serves so many frames
    await channels.send(header + frame(H, 8))
    for vector in s:
        await symbols.send(frame(vector, 12))
    await ClockCycles(dut.clk, 1200)
    scoreboard.finish()
    assert scoreboard.vectors == len(s)


async def precode(driver: Any, scoreboard: Any, **model: Any) -> None:
    """A driver takes the arguments of c3po.precode, and returns the RTL's phases."""
    await driver.reset()
    for channel in (H, H.conj()):
        phases = await driver.precode(channel, s)
        assert np.array_equal(phases, c3po.precode(channel, s, **model).phases)
    scoreboard.finish()


@cocotb.test()
async def c3po_core(dut: Any) -> None:
    design = configure("core", B, U, iterations=4)
    Clock(dut.clk, 5, "ns").start()
    await precode(CoreDriver(dut, design), CoreScoreboard(dut, design), iterations=4)


@cocotb.test()
async def c3po_mrtq(dut: Any) -> None:
    design = configure("mrtq", B, U)
    Clock(dut.clk, 5, "ns").start()
    await precode(MrtqDriver(dut, design), MrtqScoreboard(dut, design), algo="mrtq2")


@cocotb.test()
async def c3po_axis(dut: Any) -> None:
    design = configure("axis", B, U, iterations=4)
    Clock(dut.aclk, 5, "ns").start()
    driver = AxisDriver(dut, design, stalls=0.3)
    await precode(driver, AxisScoreboard(dut, design), model="axis", iterations=4)
    assert not (await driver.status())["OVERFLOW"]


@cocotb.test()
async def c3po_chain(dut: Any) -> None:
    design = configure("chain", B, U, mod="qpsk")
    Clock(dut.aclk, 5, "ns").start()
    driver = ChainDriver(dut, design, stalls=0.3)
    await precode(driver, ChainScoreboard(dut, design), algo="chain", mod="qpsk")


@cocotb.test()
async def c3po_ofdm(dut: Any) -> None:
    """Here a driver takes the arguments of c3po.precode_ofdm, with subcarriers before the users."""
    design = configure("ofdm", B, U, mod="qpsk", fft=64, engines=4)
    Clock(dut.aclk, 5, "ns").start()
    driver, scoreboard = OfdmDriver(dut, design, stalls=0.3), OfdmScoreboard(dut, design)
    await driver.reset()
    band, symbols = np.array([H, H.conj()] * 18), rng.choice(s.ravel(), (2, 36, U))
    phases = await driver.precode(band, symbols)
    assert np.array_equal(phases, c3po.precode_ofdm(band, symbols, "ofdm", "fixed", fft=64).phases)
    scoreboard.finish()


def main(rtl: Path) -> bool:
    """Each test is named after its top."""
    sources = [rtl / name for name in (rtl / "files.f").read_text().split()]
    sources.append(Path(__file__).with_name("radio.v"))
    results = {}
    for top in ("radio", "c3po_core", "c3po_mrtq", "c3po_axis", "c3po_chain", "c3po_ofdm"):
        with tempfile.TemporaryDirectory() as folder:
            runner, size = get_runner("icarus"), {} if top == "radio" else {"B": B, "U": U}
            size |= {"FFT": 64, "ENGINES": 4} if top == "c3po_ofdm" else {}
            runner.build(
                sources=sources,
                hdl_toplevel=top,
                parameters=size,
                build_dir=folder,
                timescale=("1ns", "1ps"),
            )
            report = runner.test("bench", top, testcase=top, results_xml=f"{folder}/results.xml")
            results[top] = get_results(report) == (1, 0)  # tests, failures
    print(*(f"{'PASS' if ok else 'FAIL'}: {top}" for top, ok in results.items()), sep="\n")
    return all(results.values())


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]).resolve()))
