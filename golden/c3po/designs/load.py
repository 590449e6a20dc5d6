"""What a design is loaded with to precode one symbol vector."""

from dataclasses import dataclass

from ..arrays import Ints

Writes = tuple[tuple[int, int], ...]  # the address and the data of each write to a register


@dataclass(frozen=True)
class Load:
    matrix: Ints  # H and below it any W, or Hbar for the core
    vector: Ints  # s, or the first x for the core
    iterations: int
    settings: tuple[int, ...] = ()  # the words that go with H, in its header

    @property
    def channel(self) -> tuple[object, ...]:
        """Equal for loads that differ in nothing but their vectors."""
        return self.matrix.tobytes(), self.settings
