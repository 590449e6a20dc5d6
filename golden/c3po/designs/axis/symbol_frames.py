"""The cycle model of how `c3po_axis` cuts the stream of s into vectors."""

from typing import NamedTuple

from ..cycle import Pins
from ..streaming.channels_in import Channel
from ..streaming.frames import Frame, Framer


class Taken(NamedTuple):
    s: Frame
    channel: Channel
    ends_frame: bool


class SymbolFrames:
    def __init__(self, U: int) -> None:
        self._U, self._lone = U, Framer("s_axis_s_t", U, "end of s", "BAD_S_FRAME")
        self._symbols: list[int] = []
        self.in_frame = self.padding = False
        self.held: Channel | None = None  # by a long frame, until its last vector is whole

    def clock(
        self, pins: Pins, long_frames: bool, channel: Channel, events: list[str]
    ) -> Taken | None:
        """For each cycle in which a symbol can be stored."""
        if self.padding:
            self._symbols.append(0)
        elif pins["s_axis_s_tvalid"]:
            if not self.in_frame:
                self.held = channel if long_frames else None
                events.append("start of s")
            self.in_frame = not pins["s_axis_s_tlast"]
            if not self.held:
                s = self._lone.clock(pins, True, events)
                return Taken(s, channel, True) if s else None
            self._symbols.append(pins["s_axis_s_tdata"])
            if not self.in_frame and len(self._symbols) < self._U:
                self.padding = True
                events.append("BAD_S_FRAME")
        if not self.held or len(self._symbols) < self._U:
            return None
        events.append("end of s")
        taken = Taken(tuple(self._symbols), self.held, not self.in_frame)
        self._symbols, self.padding = [], False
        self.held = self.held if self.in_frame else None
        return taken
