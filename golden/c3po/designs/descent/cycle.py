"""How the chain core and the OFDM core take in symbols. A job is a vector or an OFDM symbol."""

from abc import abstractmethod
from collections import defaultdict

from typing_extensions import override

from ..cycle import Pins
from ..streaming.channels_in import Channel
from ..streaming.cycle import StreamCycles
from ..streaming.frames import Frame


class DescentCycles(StreamCycles):
    """A frame of s holds any number of jobs, and keeps the channel that it began with."""

    def __init__(self, U: int, job_beats: int) -> None:
        self._job_beats = job_beats
        super().__init__(U)

    @override
    def _reset(self) -> None:
        super()._reset()
        self._frame: Channel | None = None  # that of an open frame of s
        self._beats: list[int] = []  # of the job that has begun
        self._padding = False
        self._uses = defaultdict[int, int](int)  # for each bank, the whole jobs that need it
        self._holders = 0, False  # of the next bank: jobs, and whether an open frame is one

    @abstractmethod
    def _job_begins(self) -> None:
        """Its first beat has been taken."""

    @abstractmethod
    def _job_is_whole(self, channel: Channel, beats: Frame, ends_frame: bool) -> None: ...

    @property
    @override
    def _s_ready(self) -> bool:
        has_a_channel = self._frame is not None or self.channels.may_begin
        return has_a_channel and not self._padding and (self._room or bool(self._beats))

    @override
    def _note_bank_holders(self) -> bool:
        bank = self.channels.next_bank
        jobs, frame = self._uses[bank], self._frame is not None and self._frame.bank == bank
        self._holders = jobs, frame
        return jobs > 0 or frame

    def _take_symbols(self, pins: Pins, was_ready: bool) -> None:
        if self._padding:
            self._take(0, last=True)
        elif was_ready and pins["s_axis_s_tvalid"]:
            self._take(pins["s_axis_s_tdata"], bool(pins["s_axis_s_tlast"]))

    def _take(self, beat: int, last: bool) -> None:
        if not self._frame:
            self._frame = self.channels.current
            self.events.append("start of s")
        assert self._frame
        if not self._beats:
            self.in_flight += 1
            self._job_begins()
        self._beats.append(beat)
        whole = len(self._beats) == self._job_beats
        if last and not self._padding:
            self.events.append("end of s" if whole else "BAD_S_FRAME")
        self._padding = last and not whole
        if whole:
            self._uses[self._frame.bank] += 1
            self._job_is_whole(self._frame, tuple(self._beats), last)
            self._beats, self._frame = [], None if last else self._frame
