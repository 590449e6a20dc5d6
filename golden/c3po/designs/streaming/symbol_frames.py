"""The cycle model of `c3po_symbol_frames`, which cuts the stream of s into jobs."""

from typing import NamedTuple

from ..cycle import Pins
from .channel_frames import Channel, ChannelFrames
from .frames import Frame


class WholeJob(NamedTuple):
    """A vector or an OFDM symbol."""

    s: Frame
    channel: Channel
    ends_frame: bool


class SymbolFrames:
    """Just after a reset."""

    def __init__(self, job_beats: int, channels: ChannelFrames) -> None:
        self._job_beats, self._channels = job_beats, channels
        self.beats: list[int] = []  # of the job that has begun
        self.padding = False  # zeros fill it up, because its frame has ended
        self.channel: Channel | None = None  # of a frame, until its last job is whole

    @property
    def has_a_channel(self) -> bool:
        return self.channel is not None or self._channels.frames_left > 0

    def clock(self, pins: Pins, events: list[str]) -> WholeJob | None:
        """For each cycle in which the core has a place for a beat."""
        if self.padding:
            beat, last = 0, True
        elif self.has_a_channel and pins["s_axis_s_tvalid"]:
            beat, last = pins["s_axis_s_tdata"], bool(pins["s_axis_s_tlast"])
        else:
            return None
        if not self.channel:
            self.channel = self._channels.serving
            events.append("start of s")
        if not self.beats:
            events.append("job begins")
        self.beats.append(beat)
        whole = len(self.beats) == self._job_beats
        if last and not self.padding:
            events.append("end of s" if whole else "BAD_S_FRAME")
        self.padding = last and not whole
        if not whole:
            return None
        assert self.channel
        job = WholeJob(tuple(self.beats), self.channel, last)
        self.beats, self.channel = [], None if last else self.channel
        return job
