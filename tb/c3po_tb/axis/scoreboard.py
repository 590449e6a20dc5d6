"""Follows the streams of `c3po_axis` on every clock, and holds what comes out to the model."""

from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from cocotb.triggers import FallingEdge
from cocotb_bus.monitors import Monitor

from c3po.arrays import Ints
from c3po.designs.axis import model
from c3po.designs.axis.design import Axis
from c3po.fixedpoint.packing import unpack

from ..compare import Mismatch, Signal, check_equal
from ..core.bins import datapath_bins
from ..plan import Outcome

# For each channel that the core drives, what must hold still until it is taken.
DRIVEN = {"m_axis_phases_t": ("data", "last"), "s_axil_b": ("resp",), "s_axil_r": ("data", "resp")}
TAKEN = ("s_axis_h_t", "s_axis_s_t", "s_axil_aw", "s_axil_w", "s_axil_ar")


@dataclass
class Vector:
    number: int
    x: deque[Ints]  # the values still to come, from the first x on
    phases: Ints
    accepted: int
    iteration: int = 0


class AxisScoreboard(Monitor):
    """It sees the handshakes itself, so it knows which channel each vector must use."""

    def __init__(self, dut: Any, design: Axis, outcome: Outcome) -> None:
        self._dut, self._outcome, self.design = dut, outcome, design
        self._x = Signal("x", design.formats.x.bits, "antenna {}".format, design.formats.x.frac)
        self._phases = Signal("phase", 8, "antenna {}".format)
        self.latencies: list[int] = []
        self.endings: list[int] = []
        self._forget()
        super().__init__()

    def _forget(self) -> None:
        self.flags = {"OVERFLOW": 0, "BAD_H_FRAME": 0, "BAD_S_FRAME": 0}
        self.due: deque[Vector] = deque()
        self._waiting: deque[Vector] = deque()
        self._running: dict[str, Vector] = {}
        self._written: Vector | None = None
        self._h: Ints | None = None
        self._frames: dict[str, list[str]] = {
            "s_axis_h_t": [],
            "s_axis_s_t": [],
            "m_axis_phases_t": [],
        }
        self._held: dict[str, list[str]] = {}
        self._slots: dict[str, list[int]] = {"0": [], "1": []}
        self._slot: tuple[str, int] | None = None
        self._last_handshake = self._outcome.cycles

    def _read(self, name: str) -> str:
        return str(getattr(self._dut, name).value)

    async def _monitor_recv(self) -> None:
        while True:
            await FallingEdge(self._dut.aclk)
            try:
                if self._read("aresetn") == "1":
                    self._check_datapath()
                    self._check_streams()
                else:
                    self._forget()
            except Mismatch as error:
                self._outcome.failure = f"cycle {self._outcome.cycles}, {error}"
                raise
            self._outcome.cycles += 1

    def _handshake(self, channel: str) -> bool:
        levels = self._read(channel + "valid") + self._read(channel + "ready")
        if levels.strip("01"):
            raise Mismatch(f"{channel}valid and {channel}ready are {levels}")
        self._outcome.bins.add(f"{channel}valid {channel}ready {levels}")
        if channel in DRIVEN:
            payload = (
                [self._read(channel + name) for name in DRIVEN[channel]] if levels[0] == "1" else []
            )
            if "".join(payload).strip("01"):
                raise Mismatch(f"{channel}valid is high with unknown data")
            check_equal(
                f"{channel}* under back-pressure", payload, self._held.pop(channel, payload)
            )
            if levels == "10":
                self._held[channel] = payload
        return levels == "11"

    def _check_streams(self) -> None:
        ended = {}
        for channel in filter(self._handshake, (*TAKEN, *DRIVEN)):
            self._last_handshake = self._outcome.cycles
            if channel in self._frames:
                if channel == "s_axis_s_t" and self._h is None:
                    raise Mismatch("a symbol was taken before any channel")
                self._frames[channel].append(self._read(channel + "data"))
                if self._read(channel + "last") == "1":
                    ended[channel], self._frames[channel] = (
                        "".join(reversed(self._frames[channel])),
                        [],
                    )
        # Symbols first: a channel that ends in the same cycle is too late for them.
        for channel, take in (
            ("s_axis_s_t", self._symbols),
            ("s_axis_h_t", self._channel),
            ("m_axis_phases_t", self._result),
        ):
            if channel in ended:
                take(ended[channel])
        if self._outcome.cycles - self._last_handshake > 2 * self.design.latency(16):
            raise Mismatch("the core has stopped: no handshake for twice its longest latency")

    def _complex(self, text: str, shape: tuple[int, ...], flag: str) -> Ints | None:
        count = 2 * int(np.prod(shape))
        if len(text) == 16 * count:
            return unpack(int(text, 2), 16, count).reshape(1, *shape, 2)
        self.flags[flag] = 1
        return None

    def _channel(self, text: str) -> None:
        h = self._complex(text, (self.design.U, self.design.B), "BAD_H_FRAME")
        self._h = self._h if h is None else self.design.formats.h.saturate(h)

    def _symbols(self, text: str) -> None:
        if (s := self._complex(text, (self.design.U,), "BAD_S_FRAME")) is not None:
            assert self._h is not None
            trace = model.run(self.design, self.design.schedule, self._h, s)
            self.flags["OVERFLOW"] |= int(trace.overflows.wrapped[0])
            self._outcome.bins |= datapath_bins(self.design, trace)
            x = deque([trace.first_x[0], *(step.x[0] for step in trace.iterations)])
            vector = Vector(
                self._outcome.jobs + len(self.due), x, trace.phases[0], self._outcome.cycles
            )
            self.due.append(vector)
            self._waiting.append(vector)

    def _result(self, text: str) -> None:
        if not self.due:
            raise Mismatch("phases came with no vector in flight")
        vector = self.due.popleft()
        try:
            check_equal("iterations left to run", len(vector.x), 0)
            self._phases.check(text, vector.phases)
        except Mismatch as error:
            raise Mismatch(f"vector {vector.number}, {error}") from None
        self._outcome.saw_phases(self.design, vector.phases)
        self.latencies.append(self._outcome.cycles - vector.accepted)
        self.endings.append(self._outcome.cycles)
        self._outcome.jobs += 1

    def _check_datapath(self) -> None:
        if vector := self._written:
            try:
                if not vector.x:
                    raise Mismatch("x changed after the last iteration")
                self._x.check(self._read("x"), vector.x.popleft())
            except Mismatch as error:
                raise Mismatch(
                    f"vector {vector.number}, iteration {vector.iteration}, {error}"
                ) from None
            vector.iteration += 1
        # A result arrives in the other vector's turn, which names its owner just as well.
        turn, prepare, project = (self._read(name) for name in ("turn", "prepare", "project"))
        if prepare == "1" and self._waiting:
            self._running[turn] = self._waiting.popleft()
        self._written = self._running.get(turn) if "1" in (prepare, project) else None
        if self._read("slot_begins") == "1":
            self._time_slot(turn)

    def _time_slot(self, turn: str) -> None:
        if self._slot and self._read("iterated") == "1":
            lengths = self._slots[self._slot[0]]
            lengths.append(self._outcome.cycles - self._slot[1])
            if len(lengths) == 2:
                self._outcome.iteration_lengths.add(sum(lengths))
                check_equal("cycles of the two products", lengths, list(self.design.slots[1:]))
                lengths.clear()
        self._slot = (turn, self._outcome.cycles)
