"""Integers to and from the wide words of ports and memory files. The first value is lowest."""

import numpy as np

from ..arrays import Ints


def pack(values: Ints, bits: int) -> int:
    planes = (np.ravel(values)[:, None] >> np.arange(bits)) & 1
    return int.from_bytes(np.packbits(planes.ravel(), bitorder="little").tobytes(), "little")


def as_text(values: Ints, bits: int) -> str:
    """The word of `pack` in binary, as a simulator shows it."""
    size = 4 if bits <= 32 else 8
    digits = np.unpackbits(values.ravel()[::-1].astype(f">i{size}").view(np.uint8)) | ord("0")
    return digits.reshape(-1, 8 * size)[:, -bits:].tobytes().decode()


def unpack(word: int, bits: int, count: int, signed: bool = True) -> Ints:
    raw = np.frombuffer(word.to_bytes((bits * count + 7) // 8, "little"), np.uint8)
    planes = np.unpackbits(raw, count=bits * count, bitorder="little").reshape(count, bits)
    weights = 1 << np.arange(bits)
    if signed:
        weights[-1] *= -1
    return np.asarray(planes @ weights)


def unpack_pairs(word: int, bits: int, count: int) -> Ints:
    return unpack(word, bits, 2 * count).reshape(count, 2)
