"""The cycle model of `c3po_channel_frames`: the stream of H, and which channel serves."""

from typing import NamedTuple

from ..cycle import Pins
from .frames import Frame
from .lite import LitePort
from .register_map import HEADER, ORDER, SERVING


class Channel(NamedTuple):
    h: Frame
    settings: tuple[int, ...]  # the words of its header after the first
    bank: int
    frames: int  # of s, that it serves


class ChannelFrames:
    """Just after a reset. It keeps ORDER and SERVING up to date."""

    def __init__(self, header_beats: int, matrix_beats: int, banks: int, lite: LitePort) -> None:
        self._header_beats, self._frame_beats = header_beats, header_beats + matrix_beats
        self._banks, self._lite = banks, lite
        self.ready = self.loaded = False
        self.next_bank = 1
        self.serving: Channel | None = None
        self.frames_left = 0  # that it has yet to begin
        self.waiting: Channel | None = None  # whole, while the serving one still has frames
        self.held_back = False  # by a channel that was waiting in the cycle before
        self._beats: list[int] | None = []  # of the frame so far, or None while it is dropped
        self._counts = False  # ORDER has not been written since that frame began

    @property
    def next_number(self) -> int:
        return ORDER.values(self._lite.word(ORDER.address))["NEXT"]

    def why_no_frame_may_begin(self) -> str:
        if not self.loaded:
            return "no whole H has arrived since the reset"
        if self.waiting:
            return "the next channel takes over only in the following cycle"
        return f"the next frame of s needs channel {self.next_number}"

    def clock(self, pins: Pins, next_bank_in_use: bool, events: list[str]) -> None:
        """After the stream of s, whose `events` it reads, and before a write to a register."""
        self.held_back = self.waiting is not None
        if self.waiting and not self.frames_left:
            self.serving, self.waiting = self.waiting, None
            self._count(self.serving.frames)
            events.append("next channel")
        elif "start of s" in events:
            self._count(self.frames_left - 1)
        if self.ready and pins["s_axis_h_tvalid"]:
            last = bool(pins["s_axis_h_tlast"])
            if self._beats is not None:
                self._take(self._beats, pins["s_axis_h_tdata"], last, events)
            if last:
                self._beats = []
        self.ready = not (next_bank_in_use or self.held_back or "end of H" in events)

    def restart(self) -> None:
        """ORDER has been written."""
        self.waiting, self._counts = None, False
        self._count(0)

    def _count(self, frames: int) -> None:
        self.frames_left = frames
        self._lite.change(SERVING, FRAMES_LEFT=frames)

    def _take(self, beats: list[int], beat: int, last: bool, events: list[str]) -> None:
        wrong_number = False
        if not beats:
            self._counts, wrong_number = True, HEADER.values(beat)["NUMBER"] != self.next_number
            events.append("start of H")
        beats.append(beat)
        if wrong_number or last != (len(beats) == self._frame_beats):
            self._beats = None
            events.append("BAD_H_FRAME")
        elif last:
            self._arrive(beats)
            events.append("end of H")

    def _arrive(self, beats: list[int]) -> None:
        if self._counts:
            first, *settings = (beat & 0xFFFFFFFF for beat in beats[: self._header_beats])
            h, frames = tuple(beats[self._header_beats :]), HEADER.values(first)["FRAMES"]
            self.waiting = Channel(h, tuple(settings), self.next_bank, frames)
            self._lite.change(ORDER, NEXT=self.next_number + 1)
        self.loaded, self.next_bank = True, (self.next_bank + 1) % self._banks
