"""The chain core's cycle counts, and the storage that follows from them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

USUAL_BLOCK = 128  # vectors on one channel, which the number of banks is chosen for
GAIN_CYCLES, STAGE_CYCLES, INPUT_CYCLES = 4, 15, 2


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


@dataclass(frozen=True)
class Timing:
    B: int
    U: int
    passes: int
    stages: int
    matrices: int  # in a frame of H: 2 with steering

    @property
    def header_beats(self) -> int:
        """Its first word, CONTROL, and a PASS for each pass."""
        return 2 + self.passes

    @property
    def channel_beats(self) -> int:
        return self.matrices * self.U**2

    @cached_property
    def stage_ends(self) -> list[int]:
        """From a vector's last symbol until its first user leaves each stage of each pass."""
        antennas = [len(range(stage, self.B, self.stages)) for stage in range(self.stages)]
        cycles = [self.U + STAGE_CYCLES + count for count in antennas]
        cycles[0] += GAIN_CYCLES
        return [INPUT_CYCLES + total for total in accumulate(cycles * self.passes)]

    @property
    def pipeline(self) -> int:
        return self.stage_ends[-1]

    @property
    def latency(self) -> int:
        """To the vector's last phase. It goes whole into the queue before it comes out."""
        return self.pipeline + 2 * self.U + 2

    @cached_property
    def queue(self) -> int:
        """In vectors. Each holds its place from its first symbol until its last phase is read."""
        return _power_of_two(-(-(self.pipeline + 3 * self.U + 2) // self.U))

    @cached_property
    def banks(self) -> int:
        """The others are in use while one empties and is loaded."""
        return _power_of_two(
            1 - (-(self.pipeline + 1 + self.channel_beats) // (USUAL_BLOCK * self.U))
        )

    @property
    def full_rate_block(self) -> int:
        """Vectors that hide the loading of a channel. Its header can add up to 4 to USUAL_BLOCK."""
        cycles = self.pipeline + 2 + self.header_beats + self.channel_beats
        return max(USUAL_BLOCK, -(-cycles // ((self.banks - 1) * self.U)))
