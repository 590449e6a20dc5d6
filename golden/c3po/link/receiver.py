"""How the users scale what they receive. Both receivers know their gain without noise."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes
from ..errors import InputError, require_choice, require_int, warn

RECEIVERS = ("vector", "block")
DEFAULT_BLOCK, MAX_BLOCK = 256, 2**16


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

    name: str = "vector"
    block: int = 1

    @classmethod
    def named(cls, name: str, block: int = DEFAULT_BLOCK) -> "Receiver":
        require_choice("receiver", name, RECEIVERS)
        block = require_int("block", block, 1, MAX_BLOCK)
        if name == "block":
            return cls("block", block)
        if block != DEFAULT_BLOCK:
            warn('block has no effect on the vector receiver; add receiver="block"')
        return cls()

    @classmethod
    def for_ofdm(cls, name: str | None, block: int | None) -> "Receiver":
        """None is what the user has not given."""
        if name is not None:
            require_choice("receiver", name, RECEIVERS)
        if name == "vector":
            raise InputError("an OFDM user has one gain for a channel; leave out the receiver")
        return cls.named("block", 1 if block is None else block)

    @property
    def by_block(self) -> bool:
        return self.name == "block"

    @property
    def settings(self) -> dict[str, object]:
        return {"receiver": self.name, "block": self.block}

    def scale(self, s: Complexes, received: Complexes) -> Complexes:
        """What each user multiplies by, in the shape of both arguments. They hold whole blocks."""
        if self.by_block:
            sent, got = (
                v.reshape(len(s) // self.block, -1, s.shape[-1]).swapaxes(1, 2)
                for v in (s, received)
            )
            with np.errstate(divide="ignore", invalid="ignore"):
                factor = np.vecdot(sent, sent).real / np.vecdot(sent, got).real
        else:
            factor = beta(s, received)[:, None]
        factor = np.repeat(np.nan_to_num(factor, posinf=0, neginf=0), self.block, axis=0)
        return np.broadcast_to(factor.reshape(len(s), *[1] * (s.ndim - 2), -1), s.shape)
