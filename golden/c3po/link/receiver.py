"""How the users scale what they receive. Both receivers know their gain without noise."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Reals
from ..errors import InputError, require_choice, require_int, warn

RECEIVERS = ("block", "vector")
DEFAULT_BLOCK, MAX_BLOCK = 256, 2**16
SHORT_BLOCK = 16  # a gain that is fitted to fewer symbols gives them away
LEAST_BLOCKS = 30  # for an interval


def beta(s: Complexes, received: Complexes) -> Complexes:
    """The paper's scale factor |s|^2 / (s^H H x), from `received` = H x."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.vecdot(s, s) / np.vecdot(s, received))


@dataclass(frozen=True)
class Receiver:
    """A channel lasts for `block` vectors.

    With "vector" that is one, and all users are told its beta. With "block" each user divides by
    the real gain g that fits `received` = g s best over the block. With OFDM a block counts OFDM
    symbols, and g is one for all their subcarriers.
    """

    name: str
    block: int

    @classmethod
    def for_flat(cls, name: str, block: int | None, trials: int, channels: int = 0) -> "Receiver":
        """By default a block is as long as leaves enough of them, and one for each channel."""
        require_choice("receiver", name, RECEIVERS)
        if name == "vector":
            if block is not None:
                warn("block has no effect on the vector receiver; leave it out")
            return cls(name, 1)
        if block is None:
            block = DEFAULT_BLOCK
            while block > SHORT_BLOCK and -(-trials // block) < max(LEAST_BLOCKS, channels):
                block //= 2
        return cls(name, require_int("block", block, 1, MAX_BLOCK))

    @classmethod
    def for_ofdm(cls, name: str, block: int | None) -> "Receiver":
        require_choice("receiver", name, RECEIVERS)
        if name == "vector":
            raise InputError("an OFDM user has one gain for a channel; leave out the receiver")
        return cls(name, require_int("block", 1 if block is None else block, 1, MAX_BLOCK))

    @property
    def by_block(self) -> bool:
        return self.name == "block"

    @property
    def settings(self) -> dict[str, object]:
        return {"receiver": self.name, "block": self.block}

    def scale(self, s: Complexes, received: Complexes, gains: Reals | float = 1) -> Complexes:
        """What each user multiplies by, in the shape of s and `received`. They hold whole blocks.

        `gains` are those of the precoder's copy of each channel, which the paper's beta is for.
        """
        if self.by_block:
            sent, got = (
                v.reshape(len(s) // self.block, -1, s.shape[-1]).swapaxes(1, 2)
                for v in (s, received)
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                factor = np.vecdot(sent, sent).real / np.vecdot(sent, got).real
        else:
            factor = beta(s, received * gains)[:, None] * gains
        factor = np.repeat(np.nan_to_num(factor, posinf=0, neginf=0), self.block, axis=0)
        return np.broadcast_to(factor.reshape(len(s), *[1] * (s.ndim - 2), -1), s.shape)
