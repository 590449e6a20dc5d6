"""The frames on an input stream."""

import numpy as np

from ...arrays import Ints

Frame = tuple[int, ...]  # the data of each beat


def pairs(frame: Frame, lanes: int) -> Ints:
    data = b"".join(word.to_bytes(4 * lanes, "little") for word in frame)
    return np.frombuffer(data, "<i2").astype(np.int64).reshape(-1, 2)
