"""A caller's function as a precoder, and the checks on what it returns."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import override

from ..arrays import Complexes, Ints, Reals, as_finite
from ..errors import InputError, UnsuitableChannel, warn
from .base import Model, Output, Task

PrecoderFunction = Callable[[Complexes, Complexes], ArrayLike]
POWER_SLACK = 0.02  # under 0.1 dB
STANDARD_ERRORS = 5
DOUBTFUL = 0.1
LONE_ERROR = 0.2  # assumed for a single block, which shows no spread


def name_of(function: object) -> str:
    """Also of a `functools.partial` or an object that can be called."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))


def require_arguments(function: Callable[..., Any], name: str, *arguments: str) -> None:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        raise InputError(f"{name} must take ({', '.join(arguments)}); wrap it so") from None
    except ValueError:
        pass  # a compiled function may not tell


@dataclass(frozen=True)
class OwnPrecoder(Model):
    name: str
    function: PrecoderFunction

    def __post_init__(self) -> None:
        require_arguments(self.function, f"the precoder {self.name}", "H", "s")

    @property
    @override
    def sends_phases(self) -> bool:
        return False

    @override
    def __call__(self, task: Task) -> Output:
        given = (len(task.s), *task.H.shape[1:])
        wanted = (len(task.s), *task.waveform.time_axis, task.H.shape[-1])
        try:
            # Copies, so that nothing it does to them reaches the link or the other precoders.
            result = self.function(np.broadcast_to(task.H, given).copy(), task.s.copy())
        except np.linalg.LinAlgError as error:
            raise UnsuitableChannel(f"it raised LinAlgError ({error})") from None
        x = as_finite(f"from the precoder {self.name}, x", result)
        if x.shape != wanted:
            raise InputError(
                f"the precoder {self.name} returned shape {x.shape} for H {given};"
                f" return x as {wanted}"
            )
        if (peak := np.abs(x).max()) > 1e50:
            raise InputError(f"the precoder {self.name} sends {peak:.3g}; scale x to |x|^2 = B")
        return Output(x)

    def check_power(self, sums: Reals, trials: Ints, finished: bool) -> None:
        """From the sum of |x|^2 / B in each group of trials. The limit is on the mean alone."""
        groups = len(trials)
        if groups < 10 and not finished:
            return
        mean = sums.sum() / trials.sum()
        error = (
            np.std(sums / trials, ddof=1) / math.sqrt(groups) if groups > 1 else LONE_ERROR * mean
        )
        # A factor, since a margin added to 1 would grow with the very power that it is to limit.
        margin = (1 + POWER_SLACK) * (1 + STANDARD_ERRORS * error / mean if mean else 1)
        found = f"the precoder {self.name} sends a mean |x|^2 of {mean:.3g} B"
        if mean > margin:
            raise InputError(f"{found}, more than the others may; scale x to |x|^2 = B")
        if finished and mean < 1 / margin:
            warn(f"{found}, which costs it power; scale x to |x|^2 = B")
        elif finished and mean > 1 + DOUBTFUL:
            warn(f"{found}, which varies too much to be sure of; scale x to |x|^2 = B")
