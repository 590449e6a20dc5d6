"""What `tune` needs of a design's model, if that follows a schedule."""

from abc import abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

from ..options import Options, Settings
from ..precoders.base import Model
from ..precoders.schedule_format import Kind
from .model import FixedModel


class Search(NamedTuple):
    """How to look for a better schedule. Its members are the model with some schedule."""

    starts: "list[Tunable]"
    moves: "list[Callable[[Any], Tunable]]"
    reference: tuple[str, Model]  # the search aims at the powers that this needs
    lead_db: tuple[float, float] = (0, 0)  # or so much less, for 1% and 0.1% BER


class Tunable(FixedModel):
    SCHEDULE_KINDS: ClassVar[tuple[Kind, ...]]  # one for each of its ALGOS and PRECODERS
    TUNING_OPTIONS: ClassVar[Options]  # those that `tune` takes for it
    UNTUNED: ClassVar[str]  # what its schedule is called when the user names none

    @classmethod
    def for_tuning(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        """From its `TUNING_OPTIONS`."""
        return cls.configure(B, U, algo, settings)

    @property
    @abstractmethod
    def schedule_length(self) -> str:
        """With its unit, such as "5 iterations"."""

    @abstractmethod
    def search(self, mod: str, settings: Settings) -> Search: ...

    @abstractmethod
    def save_schedule(self, about: dict[str, Any], target: Path) -> dict[str, Any]:
        """`about` has B, U and how it was tuned. Returns what the file holds."""
