"""examples/pynq_host.py, with the cycle model for a core and stand-ins for PYNQ's DMAs."""

import runpy
from collections import defaultdict, deque
from types import SimpleNamespace

import numpy as np
import pytest

import c3po
from c3po import registry
from c3po.arrays import complex_normal
from c3po.modulation import draw_symbols
from support import ROOT

B, U, VECTORS = 8, 4, 60


class Board:
    """Time passes only while the host waits. A send is done when the rest fits its FIFO."""

    def __init__(self, design, fifo):
        self.model, self.fifo, self.streams = design.cycle_model(), fifo, defaultdict(deque)
        self.buffer, self.filled = None, 0

    def tick(self, **pins):
        assert self.model.now < 100_000
        out, pins = self.model.outputs(), defaultdict(int, pins, aresetn=1)
        for name, beats in self.streams.items():
            if beats:
                pins[f"{name}data"], pins[f"{name}last"], pins[f"{name}valid"] = *beats[0], 1
                if out[f"{name}ready"]:
                    beats.popleft()
        pins["m_axis_phases_tready"] = self.buffer is not None
        if out["m_axis_phases_tvalid"] and self.buffer is not None:
            self.buffer[self.filled : self.filled + B // U] = out["m_axis_phases_tdata"]
            self.filled += B // U
            self.buffer = None if out["m_axis_phases_tlast"] else self.buffer
        self.model.clock(pins)
        return self.model.outputs()

    def read(self, offset):
        word = self.tick(s_axil_araddr=offset, s_axil_arvalid=1)["s_axil_rdata"]
        self.tick(s_axil_rready=1)
        return word

    def write(self, offset, value):
        pins = {"awaddr": offset, "wdata": value, "wstrb": 15, "awvalid": 1, "wvalid": 1}
        for _ in range(2):
            out = self.tick(**{f"s_axil_{name}": level for name, level in pins.items()})
        assert out["s_axil_bresp"] == 0
        self.tick(s_axil_bready=1)

    def channel(self, is_idle, start):
        def transfer(buffer):
            assert is_idle()
            start(buffer)

        def wait():
            while not is_idle():
                self.tick()

        return SimpleNamespace(transfer=transfer, wait=wait)

    def sender(self, name, width):
        def start(buffer):
            words = [int.from_bytes(beat, "little") for beat in buffer.reshape(-1, width)]
            self.streams[name] += [(word, n == len(words)) for n, word in enumerate(words, 1)]

        return self.channel(lambda: len(self.streams[name]) <= self.fifo, start)

    def receiver(self):
        def start(buffer):
            self.buffer, self.filled = buffer, 0

        return self.channel(lambda: self.buffer is None, start)


@pytest.mark.parametrize("fifo", [0, 512])
@pytest.mark.parametrize(
    ("top", "algo", "own"),
    [("axis", "c3po", {"iterations": 1}), ("chain", "steered", {"stages": 2})],
)
def test_the_example_gets_every_block_right(rng, top, algo, own, fifo):
    precode_blocks = runpy.run_path(ROOT / "examples" / "pynq_host.py")["precode_blocks"]
    design = registry.design(top, algo, B, U, registry.settings_for("qpsk", **own))
    board, host = Board(design, fifo), c3po.Driver(top, B, U, mod="qpsk", algo=algo, **own)
    H = np.exp(1j * np.angle(complex_normal(rng, (4, U, B))))
    s = draw_symbols(rng, "qpsk", (4, VECTORS, U))
    h_dma = SimpleNamespace(sendchannel=board.sender("s_axis_h_t", 4 * B // U))
    s_dma = SimpleNamespace(sendchannel=board.sender("s_axis_s_t", 4), recvchannel=board.receiver())
    found = precode_blocks(host, board, h_dma, s_dma, np.zeros, zip(H, s, strict=True), VECTORS)
    expected = [design.model.precode(h[None], symbols)[0] for h, symbols in zip(H, s, strict=True)]
    assert np.array_equal(list(found), expected)
