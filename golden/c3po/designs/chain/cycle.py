"""The cycle model of `c3po_chain`: every output on every clock, from the inputs alone."""

from collections import Counter, deque
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from typing_extensions import override

from ...arrays import Ints
from ...fixedpoint.overflow import Overflows
from ..cycle import Pins
from ..descent.codes import Codes
from ..descent.registers import SettingsPort, codes_of
from ..streaming.channels_in import Channel, ChannelsIn
from ..streaming.cycle import StreamCycles
from ..streaming.frames import Frame, pairs
from . import datapath
from .registers import register_file
from .timing import Timing
from .words import Words

TO_THE_QUEUE = 2  # cycles from the last stage


@dataclass(frozen=True, eq=False)
class Result:
    """All that the core does with one vector."""

    s: Ints  # (U, 2)
    h: Ints  # (1, U or 2U, B, 2), as it is on the stream
    codes: Codes
    trace: datapath.Trace
    beats: Ints  # (stages, U, B/U): the phases
    saturated: list[int]  # users


class _Vector(NamedTuple):
    result: Result
    bank: int
    ends_frame: bool


@lru_cache(256)
def _result(words: Words, timing: Timing, h: Frame, settings: tuple[int, ...], s: Frame) -> Result:
    B, U, codes = timing.B, timing.U, codes_of(settings)
    raw, symbols = pairs(h, B // U).reshape(1, -1, B, 2), pairs(s, 1)
    count = Overflows(words.by_name, 1)
    trace = datapath.run(words, timing.stages, codes, words.h.saturate(raw), symbols[None], count)
    trace = replace(trace, phases=trace.phases.astype(np.int8))  # hundreds are kept
    beats = trace.phases[0].reshape(-1, U, B // U)
    saturated = np.flatnonzero(trace.saturated[0].any(axis=(0, 2))).tolist()
    return Result(symbols, raw, codes, trace, beats, saturated)


class ChainCycles(StreamCycles):
    registers: SettingsPort

    def __init__(self, words: Words, timing: Timing) -> None:
        self._words, self._timing = words, timing
        super().__init__(timing.U)

    @override
    def _reset(self) -> None:
        super()._reset()
        timing = self._timing
        self.registers = register_file(timing, self._words)
        self.channels = ChannelsIn(
            timing.channel_beats, timing.banks, self.registers, self.registers.settings
        )
        self.launched: Result | None = None  # the vector that was completed last
        self._frame: Channel | None = None  # that of an open frame of s
        self._symbols: list[int] = []
        self._padding = False
        self._in_pipeline: deque[_Vector] = deque()
        self._arrived: deque[_Vector] = deque()
        self._uses = Counter[int]()  # of each bank
        self._holders = 0, False  # of the next bank: vectors, and whether an open frame is one

    @property
    @override
    def _s_ready(self) -> bool:
        may_go_on = self._room or bool(self._symbols)
        has_a_channel = self._frame is not None or self.channels.may_begin
        return has_a_channel and not self._padding and may_go_on

    @override
    def _why_symbols_wait(self) -> str:
        if not (self._frame or self.channels.may_begin):
            return self.channels.why_no_frame_may_begin()
        if self._padding:
            return "zeros are filling up the last vector of a short frame"
        return f"all {self._timing.queue} places in the queue of phases were reserved"

    @override
    def _note_bank_holders(self) -> bool:
        bank = self.channels.next_bank
        self._holders = self._uses[bank], bool(self._frame and self._frame.bank == bank)
        return any(self._holders)

    @override
    def _bank_holders(self) -> list[str]:
        vectors, frame = self._holders
        holders = [f"{vectors} of the vectors in the pipeline"] * bool(vectors)
        return holders + ["an open frame of s"] * frame

    @override
    def _step(self, pins: Pins) -> None:
        s_ready = self._s_ready
        self._room = self.reserved < self._timing.queue
        self._send(pins)
        if "phases queued" in self.events:
            vector = self._arrived.popleft()
            self._enqueue(vector.result.beats[-1], vector.ends_frame)
        if "arrival" in self.events:
            self._arrived.append(self._in_pipeline.popleft())
            self._uses[self._arrived[-1].bank] -= 1
        if self._padding:
            self._take(0, last=True)
        elif s_ready and pins["s_axis_s_tvalid"]:
            self._take(pins["s_axis_s_tdata"], bool(pins["s_axis_s_tlast"]))

    def _take(self, symbol: int, last: bool) -> None:
        if not self._frame:
            self._frame = self.channels.current
            self.events.append("start of s")
        assert self._frame
        if not self._symbols:
            self.in_flight, self.reserved = self.in_flight + 1, self.reserved + 1
        self._symbols.append(symbol)
        whole = len(self._symbols) == self._timing.U
        if last and not self._padding:
            self.events.append("end of s" if whole else "BAD_S_FRAME")
        self._padding = last and not whole
        if whole:
            self._launch(self._frame, last)
            self._symbols, self._frame = [], None if last else self._frame

    def _launch(self, channel: Channel, ends_frame: bool) -> None:
        h, settings, bank = channel
        symbols = tuple(self._symbols)
        result = self.launched = _result(self._words, self._timing, h, settings, symbols)
        self._in_pipeline.append(_Vector(result, bank, ends_frame))
        self._uses[bank] += 1
        self.events.append("launch")
        arrival = self.now + self._timing.pipeline
        self.due[arrival].append("arrival")
        for user in result.saturated:
            self.due[arrival + TO_THE_QUEUE + user].append("OVERFLOW")
        self.due[arrival + TO_THE_QUEUE + self._timing.U - 1].append("phases queued")
