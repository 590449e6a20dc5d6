"""The frames on an input stream."""

import numpy as np

from ...arrays import Ints
from ..cycle import Pins

Frame = tuple[int, ...]  # the data of each beat


def pairs(frame: Frame, lanes: int) -> Ints:
    data = b"".join(word.to_bytes(4 * lanes, "little") for word in frame)
    return np.frombuffer(data, "<i2").astype(np.int64).reshape(-1, 2)


class Framer:
    """Gathers beats. A frame is bad from the beat that shows it, and the rest of it is dropped."""

    def __init__(self, prefix: str, length: int, ends: str, bad: str) -> None:
        self._valid, self._data, self._last = (prefix + pin for pin in ("valid", "data", "last"))
        self._length, self._ends, self._bad = length, ends, bad
        self._beats: list[int] | None = []

    def clock(self, pins: Pins, ready: bool, events: list[str]) -> Frame | None:
        if not (ready and pins[self._valid]):
            return None
        beats, last, frame = self._beats, pins[self._last], None
        if beats is not None:
            beats.append(pins[self._data])
            if last and len(beats) == self._length:
                events.append(self._ends)
                frame = tuple(beats)
            elif last or len(beats) == self._length:
                events.append(self._bad)
                self._beats = None
        if last:
            self._beats = []
        return frame
