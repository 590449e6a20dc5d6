"""The channels of a link simulation."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import override

from .. import path_loss
from ..arrays import Complexes, Ints, Reals, complex_normal, of_users
from ..errors import InputError, Notify, require_choice
from ..multipath import channels_of
from ..waveform import Waveform


@dataclass(frozen=True)
class ChannelModel:
    """Rayleigh fading with unit power.

    Antennas i and j have correlation `correlation`^|i-j|, with a phase ramp that is random for
    each user, as if each stood in another direction. `csi_error` is the share of the channel's
    power that the base station does not know. With `normalize` = "auto" it prepares its copy of
    each channel for the precoder, as `precode` does.
    """

    correlation: float = 0.0
    csi_error: float = 0.0
    normalize: str = "auto"

    def __post_init__(self) -> None:
        require_choice("normalize", self.normalize, path_loss.MODES)
        for name in ("correlation", "csi_error"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) < 1:
                raise InputError(f"{name} is {value!r}; give a number from 0 up to, but not, 1")

    @property
    def settings(self) -> dict[str, object]:
        return {"correlation": self.correlation, "csi_error": self.csi_error}

    @property
    def is_iid(self) -> bool:
        return not self.correlation

    def draw(
        self, rng: np.random.Generator, first: int, N: int, U: int, B: int, of: int = 0
    ) -> tuple[Complexes, Complexes]:
        """For N blocks of a run `of` so many: what the base station believes, and the truth."""
        believed = self._fading(rng, (1 + bool(self.csi_error), N, U, B))
        if not self.csi_error:
            return believed[0], believed[0]
        weights = np.sqrt([1 - self.csi_error, self.csi_error])
        return believed[0], weights[0] * believed[0] + weights[1] * believed[1]

    @property
    def count(self) -> int:
        """How many channels there are, or 0 if new ones are drawn without end."""
        return 0

    def remark(self, notify: Notify) -> None:
        """Before a run, on whatever the simulation of these channels leaves out."""

    def _fading(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Complexes:
        H = complex_normal(rng, shape)
        if self.correlation:
            step = self.correlation * np.exp(2j * np.pi * rng.random(shape[1:-1]))
            H[..., 1:] *= np.sqrt(1 - self.correlation**2)
            for antenna in range(1, shape[-1]):
                H[..., antenna] += step * H[..., antenna - 1]
        return H


@dataclass(frozen=True, kw_only=True)
class OwnChannels(ChannelModel, ABC):
    """The user's. From a pool of more than U users, each block draws U that are not zero.

    With OFDM, a channel has an axis of subcarriers before its users.
    """

    name: str

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        if self.correlation:
            raise InputError("your channels have their own correlation; leave out --correlation")

    @property
    @override
    def settings(self) -> dict[str, object]:
        return super().settings | {"channels": self.name}

    @property
    @override
    def is_iid(self) -> bool:
        return False

    @abstractmethod
    def pools(
        self, rng: np.random.Generator, first: int, N: int, of: int
    ) -> tuple[Complexes, Ints]:
        """Channels (any, users, B), and which of them the N blocks from `first` on have."""

    @override
    def draw(
        self, rng: np.random.Generator, first: int, N: int, U: int, B: int, of: int = 0
    ) -> tuple[Complexes, Complexes]:
        pools, chosen = self.pools(rng, first, N, of)
        users = np.arange(U)
        if pools.shape[-2] > U:
            reached = {n: np.flatnonzero(_over_a_user(np.any, pools[n, None])) for n in set(chosen)}
            users = np.array([rng.choice(reached[n], U, replace=False) for n in chosen])
        H = self._channels(pools, chosen, users)
        if not self.csi_error:
            return H, H
        error = complex_normal(rng, H.shape) * np.sqrt(_over_a_user(np.mean, np.abs(H) ** 2))
        return np.sqrt(1 - self.csi_error) * H + np.sqrt(self.csi_error) * error, H

    def _channels(self, pools: Complexes, chosen: Ints, users: Ints) -> Complexes:
        return of_users(pools, chosen, users)


def _over_a_user(reduction: Callable[..., Any], H: NDArray[Any]) -> NDArray[Any]:
    """Over its antennas and any subcarriers."""
    return reduction(H, axis=(*range(1, H.ndim - 2), -1), keepdims=True)


@dataclass(frozen=True, kw_only=True)
class GivenChannels(OwnChannels):
    """The blocks take the channels of H in turn. If they are too few, they spread over all of H."""

    H: Complexes = field(repr=False)  # (N, users, B)
    read_with: dict[str, str] = field(default_factory=dict)  # the options for reading a file
    digest: str = field(init=False)  # stands for H in the repr, which names a checkpoint

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        digest = hashlib.sha256()
        for array in self._arrays():
            digest.update(repr(array.shape).encode() + array.tobytes())
        object.__setattr__(self, "digest", digest.hexdigest())

    def _arrays(self) -> list[NDArray[Any]]:
        return [self.H]

    @property
    @override
    def count(self) -> int:
        return len(self.H)

    @property
    @override
    def settings(self) -> dict[str, object]:
        return super().settings | {"channels_sha256": self.digest} | self.read_with

    @override
    def pools(
        self, rng: np.random.Generator, first: int, N: int, of: int
    ) -> tuple[Complexes, Ints]:
        blocks, count = np.arange(first, first + N), len(self.H)
        return self.H, blocks * count // of if 0 < of < count else blocks % count


@dataclass(frozen=True, kw_only=True)
class GivenPaths(GivenChannels):
    """H holds gains, (N, paths, users, B). Only a block's own users are taken to subcarriers."""

    delays: Reals = field(repr=False)  # (N, paths, users, B or 1), in seconds
    waveform: Waveform

    @override
    def _arrays(self) -> list[NDArray[Any]]:
        return [self.H, self.delays]

    @override
    def _channels(self, pools: Complexes, chosen: Ints, users: Ints) -> Complexes:
        return channels_of(pools, self.delays, chosen, users, self.waveform)


@dataclass(frozen=True, kw_only=True)
class DrawnChannels(OwnChannels):
    function: Callable[[np.random.Generator, int], Complexes]

    @override
    def pools(
        self, rng: np.random.Generator, first: int, N: int, of: int
    ) -> tuple[Complexes, Ints]:
        return self.function(rng, N), np.arange(N)
