"""Integers to and from the wide words of ports and memory files. The first value is lowest."""

import numpy as np

from ..arrays import Ints


def pack(values: Ints, bits: int) -> int:
    planes = (np.ravel(values)[:, None] >> np.arange(bits)) & 1
    return int.from_bytes(np.packbits(planes.ravel(), bitorder="little").tobytes(), "little")


def as_text(values: Ints, bits: int) -> str:
    """The word of `pack` in binary, as a simulator shows it."""
    octets = np.ravel(values)[::-1].astype(">i8").view(np.uint8).reshape(-1, 8)
    return (np.unpackbits(octets, axis=1)[:, -bits:] | ord("0")).tobytes().decode()


def unpack(word: int, bits: int, count: int, signed: bool = True) -> Ints:
    raw = np.frombuffer(word.to_bytes((bits * count + 7) // 8, "little"), np.uint8)
    planes = np.unpackbits(raw, count=bits * count, bitorder="little").reshape(count, bits)
    weights = 1 << np.arange(bits)
    if signed:
        weights[-1] *= -1
    return np.asarray(planes @ weights)


def unpack_pairs(word: int, bits: int, count: int) -> Ints:
    return unpack(word, bits, 2 * count).reshape(count, 2)
