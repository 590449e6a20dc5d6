"""The OFDM core's cycle counts, and the storage that follows from them.

A step is one antenna's N cycles. A round is the steps of one engine's antennas. Time 0 is the cycle
after an OFDM symbol's launch.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from ...precoders.ofdm import UNSEEN
from .transform import GROUP

R_TIME = 10  # from the start of a round to its first position of R
BEATS_UNDER_WAY = 8  # of phases, between their memories and the port
READ_CYCLES = 3  # from a sample's last read to the queue before the port
BANKS = 2


def usual_prefix(fft: int) -> int:
    """The length of NR's normal cyclic prefix, rounded down. A reset sets it."""
    return 144 * fft // 2048


@dataclass(frozen=True)
class Timing:
    B: int
    U: int
    fft: int
    subcarriers: int
    engines: int
    passes: int

    @property
    def steps(self) -> int:
        return self.B // self.engines

    @property
    def round(self) -> int:
        return self.steps * self.fft

    @cached_property
    def interval(self) -> int:
        """Between two launches."""
        return self.passes * self.round

    @cached_property
    def stations(self) -> int:
        """Those beyond the engines take a pass's last updates, and keep launches off returns."""
        if self.passes == 1:
            return self.engines
        least = self.engines + -(-(UNSEEN + 1) // self.steps)
        return next(n for n in count(least) if math.gcd(n, self.passes) == 1)

    @property
    def pass_cycles(self) -> int:
        return self.stations * self.round

    @property
    def last_pass(self) -> int:
        """When it begins."""
        return (self.passes - 1) * self.pass_cycles

    @property
    def transform_cycles(self) -> int:
        stages = self.fft.bit_length() - 1
        turns = stages - 1 + 2 * (stages // GROUP) + 3 * ((stages - 1) // GROUP)
        return self.fft - 1 + stages + turns

    @property
    def phase_time(self) -> int:
        """From the start of a round to its first phase."""
        return R_TIME + 14 + (self.U - 1).bit_length() + self.transform_cycles

    @cached_property
    def pipeline(self) -> int:
        """When the last phase has been chosen."""
        return self.last_pass + self.B * self.fft + self.phase_time

    @property
    def usual_prefix(self) -> int:
        return usual_prefix(self.fft)

    def sending(self, prefix: int) -> int:
        """The cycles that an OFDM symbol's beats take."""
        return self.steps * (self.fft + prefix)

    def latency(self, prefix: int) -> int:
        """Of a lone OFDM symbol, from its last beat of s to its last beat of phases."""
        return self.pipeline + self.sending(prefix) + READ_CYCLES + 5

    @property
    def header_beats(self) -> int:
        """Its first word, CONTROL, and a PASS for each pass."""
        return 2 + self.passes

    @property
    def channel_beats(self) -> int:
        return self.subcarriers * self.B

    @cached_property
    def symbol_slots(self) -> int:
        """An OFDM symbol has one from its first beat to the end of its last pass's first step."""
        return max((self.last_pass + 2 * self.fft) // self.interval + 1, 2)

    @cached_property
    def queue(self) -> int:
        """Places for phases. Each is held from a launch until the last of them is on the port.

        That leaves a whole interval for sending, or two with one pass.
        """
        chosen = self.last_pass + (self.B + 2) * self.fft
        return chosen // self.interval + 2 + (self.passes == 1)

    @property
    def least_block(self) -> int:
        """The OFDM symbols that each channel must serve, for its loading to cost no time.

        A bank is free when the last of them has its phases. The next channel but one must then be
        loaded, with its header, and its first OFDM symbol must be in before its launch is due.
        """
        loading = self.header_beats + self.channel_beats + self.subcarriers + 8
        return -(-(self.pipeline + loading) // self.interval) - 1
