"""Runs examples/pynq_host.py as on a board: pynq_board.py BENCH BLOCKS RESULT [LOST]

It runs in a copy of a bundle's driver/, with numpy and without c3po. The core and its DMAs are
BENCH, a build of driver_bench.cpp. The frame of H with the number LOST is cut short.
"""

import subprocess
import sys

import numpy as np

sys.path.insert(0, ".")
sys.modules["c3po"] = None  # so that importing it fails

import c3po_host  # noqa: E402
from pynq_host import precode_blocks  # noqa: E402

bench, blocks, result, *lost = sys.argv[1:]
words = [bench, "/dev/null", "/dev/null", "remote", "512", "50", "10", "+verilator+rand+reset+2"]
board = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(command, a=0, b=0, data=""):
    print(command, a, b, data, file=board.stdin, flush=True)
    return board.stdout.readline().strip()


class Core:
    def read(self, offset):
        return int(ask("r", offset))

    def write(self, offset, value):
        assert not ask("w", offset, value)


class Channel:
    """One direction of PYNQ's DMA in simple mode."""

    def __init__(self, number):
        self.number, self.transfers = number, 0

    @property
    def idle(self):
        return ask("d", self.number) == "1"

    def transfer(self, buffer):
        self.buffer = buffer
        is_lost = self.number == 0 and [str(self.transfers)] == lost
        data = buffer[: len(buffer) // 2 // 64 * 64 if is_lost else None].tobytes()
        assert not (ask("a") if self.number == 2 else ask("s", self.number, len(data), data.hex()))
        self.transfers += 1

    def wait(self):
        assert self.idle, "PYNQ's wait has no time-out"
        if self.number == 2:
            frame = np.frombuffer(bytes.fromhex(ask("g")), np.uint8)
            assert len(frame) <= len(self.buffer), "a receive shorter than its frame is undefined"
            self.buffer[: len(frame)], self.transferred = frame, len(frame)


class Dma:
    def __init__(self, send):
        self.sendchannel, self.recvchannel = Channel(send), Channel(2)


given = np.load(blocks)
driver, H, s = c3po_host.Driver(str(given["mod"])), given["H"], given["s"]
parts, timeout = (Core(), Dma(0), Dma(1), np.zeros), 1 if lost else 60
np.save(result, list(precode_blocks(driver, *parts, zip(H, s, strict=True), s.shape[1], timeout)))
