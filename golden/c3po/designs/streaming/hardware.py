"""What the hardware of every streaming top has: its ports, and a register map."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from typing_extensions import override

from ..hardware import Hardware, Port, ports
from ..load import Load, Writes
from .cycle import StreamCycles
from .register_map import CONSTANTS_ADDRESS, HEADER, Register, Word


def _channel(prefix: str, direction: str, **payload: int) -> list[Port]:
    back = "output" if direction == "input" else "input"
    forward = {prefix + name: bits for name, bits in (payload | {"valid": 1}).items()}
    return [*ports(direction, **forward), Port(back, prefix + "ready")]


class StreamHardware(Hardware):
    RESET = ("aresetn", 0)
    REGISTERS: ClassVar[Sequence[Register]]
    SETTINGS: ClassVar[Sequence[Word]] = ()  # the kinds of words in a header, after its first

    @override
    def ports(self) -> list[Port]:
        return [
            *ports("input", aclk=1, aresetn=1),
            *_channel("s_axis_h_t", "input", data=32 * self.lanes, last=1),
            *_channel("s_axis_s_t", "input", data=32 * self.symbol_lanes, last=1),
            *_channel("m_axis_phases_t", "output", data=8 * self.phase_lanes, last=1),
            *_channel("s_axil_aw", "input", addr=7),
            *_channel("s_axil_w", "input", data=32, strb=4),
            *_channel("s_axil_b", "output", resp=2),
            *_channel("s_axil_ar", "input", addr=7),
            *_channel("s_axil_r", "output", data=32, resp=2),
        ]

    @classmethod
    def words(cls) -> list[Word]:
        """All that a host reads or writes: the registers, and the words of a header."""
        return [*cls.REGISTERS, HEADER, *cls.SETTINGS]

    @property
    def symbol_lanes(self) -> int:
        """The symbols in one beat."""
        return 1

    @property
    def phase_lanes(self) -> int:
        """The phases in one beat."""
        return self.lanes

    def phase_beats(self, number: int) -> tuple[int, int]:
        """Of the job with this number since `setup_writes`: any cyclic prefix, and the rest."""
        return 0, self.U

    def beats_of_phases(self, first: int, count: int) -> int:
        """Of so many jobs, from the one with the number `first`."""
        return sum(sum(self.phase_beats(number)) for number in range(first, first + count))

    def without_prefixes(self, beats: NDArray[np.uint8], first: int) -> NDArray[np.uint8] | None:
        """From (beats, lanes) to a new array (jobs, ..., B), or None if a job is cut short."""
        return None if len(beats) % self.U else beats.reshape(-1, self.B).copy()

    def why_not_whole(self, frame_bytes: int, job_bytes: int) -> str:
        """The message for a frame of phases in which `without_prefixes` finds no whole jobs."""
        return f"the frame has {frame_bytes} bytes; give {job_bytes} for each vector"

    @property
    def identity_addresses(self) -> tuple[int, ...]:
        """Of the constant registers beside ID, by which a host knows the core."""
        return (CONSTANTS_ADDRESS,)

    @property
    def symbol_beats(self) -> int:
        """Of one job in a frame of s."""
        return self.U

    @property
    def channel_beats(self) -> int:
        """In a frame of H, without a header."""
        return self.channel_rows * self.U

    @property
    def frame_beats(self) -> int:
        """In a frame of H, with its header."""
        return 1 + self.channel_settings + self.channel_beats

    def beat_bytes(self, padded: bool) -> tuple[int, int, int]:
        """Of H, of s and of the phases. `padded` streams are as wide as the next power of two."""
        sizes = 4 * self.lanes, 4 * self.symbol_lanes, self.phase_lanes
        h, s, phases = (1 << (size - 1).bit_length() if padded else size for size in sizes)
        return h, s, phases

    @property
    def rms_limits(self) -> tuple[float, float]:
        """Of a row of H. Beyond these it is lost in the format's steps, or much of it saturates."""
        h = self.model.formats.h
        return 8 * 2.0**-h.frac, 0.6 * 2.0 ** (h.bits - 1 - h.frac)

    @property
    def setup_writes(self) -> Writes:
        """What a host writes once, after a reset."""
        return ()

    @property
    def channel_settings(self) -> int:
        """How many words follow the first in a channel's header."""
        return 0

    def unfit_settings(self, load: Load) -> str | None:
        """Why those words cannot hold what this load needs, if they cannot."""
        return None

    @property
    @abstractmethod
    @override
    def cycles_per_vector(self) -> int: ...

    @abstractmethod
    @override
    def cycle_model(self) -> StreamCycles: ...
