"""The cycle model of `c3po_chain`: every output on every clock, from the inputs alone."""

from collections import deque
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from typing_extensions import override

from ...arrays import Ints
from ...fixedpoint.overflow import Overflows
from ..cycle import Pins
from ..descent.codes import Codes
from ..descent.cycle import DescentCycles
from ..descent.registers import SettingsPort, codes_of
from ..streaming.channels_in import Channel, ChannelsIn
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


class ChainCycles(DescentCycles):
    registers: SettingsPort

    def __init__(self, words: Words, timing: Timing) -> None:
        self._words, self._timing = words, timing
        super().__init__(timing.U, job_beats=timing.U)

    @override
    def _reset(self) -> None:
        super()._reset()
        timing = self._timing
        self.registers = register_file(timing, self._words)
        self.channels = ChannelsIn(
            timing.channel_beats, timing.banks, self.registers, self.registers.settings
        )
        self.launched: Result | None = None  # the vector that was completed last
        self._in_pipeline: deque[_Vector] = deque()
        self._arrived: deque[_Vector] = deque()

    @override
    def _why_symbols_wait(self) -> str:
        if not (self._frame or self.channels.may_begin):
            return self.channels.why_no_frame_may_begin()
        if self._padding:
            return "zeros are filling up the last vector of a short frame"
        return f"all {self._timing.queue} places in the queue of phases were reserved"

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
        self._take_symbols(pins, s_ready)

    @override
    def _job_begins(self) -> None:
        self.reserved += 1

    @override
    def _job_is_whole(self, channel: Channel, beats: Frame, ends_frame: bool) -> None:
        h, settings, bank = channel
        result = self.launched = _result(self._words, self._timing, h, settings, beats)
        self._in_pipeline.append(_Vector(result, bank, ends_frame))
        self.events.append("launch")
        arrival = self.now + self._timing.pipeline
        self.due[arrival].append("arrival")
        for user in result.saturated:
            self.due[arrival + TO_THE_QUEUE + user].append("OVERFLOW")
        self.due[arrival + TO_THE_QUEUE + self._timing.U - 1].append("phases queued")
