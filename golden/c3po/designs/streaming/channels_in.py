"""The cycle model of the stream of H, and of which channel a frame of s gets."""

from collections.abc import Callable
from typing import NamedTuple

from ..cycle import Pins
from .frames import Frame, Framer
from .lite import LitePort
from .register_map import HEADER, ID, ORDER, ORDERED_VERSION, SERVING, VERSION


class Channel(NamedTuple):
    h: Frame
    settings: tuple[int, ...]  # the words of the registers that go with a channel
    bank: int


class ChannelsIn:
    """Just after a reset. It keeps ORDER, SERVING and the version in ID up to date."""

    def __init__(
        self, beats: int, banks: int, registers: LitePort, settings: Callable[[], tuple[int, ...]]
    ) -> None:
        """`settings` gives the words for a channel that has no header."""
        self._matrix = Framer("s_axis_h_t", beats, "end of H", "BAD_H_FRAME")
        self._banks, self._registers, self._settings = banks, registers, settings
        self._header_beats = 1 + len(settings())
        self.ready = self.ordered = False
        self.next_bank = 1
        self.current: Channel | None = None  # for a frame of s that begins now
        self.waiting: Channel | None = None  # whole, while the current one still has frames
        self.frames_left = 0  # that the current one has yet to serve, in the ordered mode
        self.held_back = False  # by a channel that was waiting in the cycle before
        self._in_frame = self._dropping = False
        self._header: list[int] | None = None  # so far, of the frame that began last
        self._counts = False  # that frame has a header, and ORDER has not been written since

    @property
    def may_begin(self) -> bool:
        """Whether a frame of s may."""
        return self.current is not None and (self.frames_left > 0 or not self.ordered)

    @property
    def next_number(self) -> int:
        return ORDER.values(self._registers.word(ORDER.address))["NEXT"]

    def why_no_frame_may_begin(self) -> str:
        if self.current is None and self.waiting is None:
            return "no whole H has arrived since the reset"
        if self.waiting:
            return "the next channel takes over only in the following cycle"
        return f"the mode is ordered, and the next frame of s needs channel {self.next_number}"

    def clock(self, pins: Pins, next_bank_in_use: bool, events: list[str]) -> None:
        """After the stream of s, whose `events` it reads, and before a write to a register."""
        self.held_back = self.waiting is not None
        if self.waiting and not self.frames_left:
            assert self._header
            self._serve(self.waiting, HEADER.values(self._header[0])["FRAMES"])
            events.append("next channel")
        elif self.ordered and "start of s" in events:
            self._count(self.frames_left - 1)
        if self.ready and pins["s_axis_h_tvalid"]:
            self._take(pins, events)
        self.ready = not (next_bank_in_use or self.held_back or "end of H" in events)

    def restart(self) -> None:
        """ORDER has been written."""
        self.ordered = bool(ORDER.values(self._registers.word(ORDER.address))["ON"])
        self._registers.change(ID, VERSION=ORDERED_VERSION if self.ordered else VERSION)
        self._serve(self.waiting or self.current, 0)
        self._counts = False

    def _serve(self, channel: Channel | None, frames: int) -> None:
        self.current, self.waiting = channel, None
        self._count(frames)

    def _count(self, frames: int) -> None:
        self.frames_left = frames
        self._registers.change(SERVING, FRAMES_LEFT=frames)

    def _take(self, pins: Pins, events: list[str]) -> None:
        first, last = not self._in_frame, bool(pins["s_axis_h_tlast"])
        if first:
            self._header, self._counts = [] if self.ordered else None, self.ordered
            events.append("start of H")
        if self._dropping:
            pass
        elif self._header is not None and len(self._header) < self._header_beats:
            self._header.append(word := pins["s_axis_h_tdata"] & 0xFFFFFFFF)
            if last or (first and HEADER.values(word)["NUMBER"] != self.next_number):
                self._dropping = True
                events.append("BAD_H_FRAME")
        elif h := self._matrix.clock(pins, True, events):
            self._arrive(h)
        self._in_frame, self._dropping = not last, self._dropping and not last

    def _arrive(self, h: Frame) -> None:
        settings = tuple(self._header[1:]) if self._header else self._settings()
        channel = Channel(h, settings, self.next_bank)
        self.next_bank = (self.next_bank + 1) % self._banks
        if self._counts:
            self.waiting = channel
            self._registers.change(ORDER, NEXT=self.next_number + 1)
        else:
            self.current = channel
