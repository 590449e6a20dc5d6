"""Cutting a batch into parts that the readable models can hold in memory."""

from ..arrays import Ints
from .model import FixedModel


def batches(model: FixedModel, keys: Ints) -> list[slice]:
    """Runs of vectors with the same key, short enough for memory to stay small."""
    size = max(2**17 // (model.B * max(model.U, model.waveform.fft)), 1)
    starts = [i for i in range(len(keys)) if i % size == 0 or keys[i] != keys[i - 1]]
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(keys)], strict=False)]
