"""The host of a core whose jobs carry the settings of their channel."""

from abc import abstractmethod
from itertools import groupby

import numpy as np
from typing_extensions import override

from c3po.designs.descent.codes import GAIN_BITS, KEEP_BITS
from c3po.designs.descent.registers import CONTROL, PASS, program
from c3po.designs.load import Writes

from ..jobs import Job, Script
from ..streaming.host import StreamHost


class DescentHost(StreamHost):
    SETTINGS = PASS
    clears_what_it_reads = False
    _settings: Writes = ()
    _frame_beats = 1  # of the frame that was queued last

    @property
    @abstractmethod
    def banks(self) -> int: ...

    @property
    @abstractmethod
    def pipeline(self) -> int:
        """For about how many cycles a job holds its bank."""

    def how_many(self, count: int) -> int:
        """Of so many jobs, those that there is time for."""
        return count

    def usual_settings(self) -> Writes:
        """Those of some channel."""
        return self.jobs(1)[0].registers

    @override
    def cycle(self, aresetn: int = 1) -> Script:
        read = (
            self.cycle_model.registers.read_data
            if "read of STATUS" in self.cycle_model.events
            else 0
        )
        if self.clears_what_it_reads and (read or 0) & 0xFF and not self.aw.beats:
            self.clear_flags()
        return super().cycle(aresetn)

    def random_settings(self) -> Writes:
        """Any bit may be a value's highest."""
        bits, passes = self.random.getrandbits, range(self.design.iterations)
        gains, keeps = (
            [bits(width) >> self.random.randrange(width) for _ in passes]
            for width in (GAIN_BITS, KEEP_BITS)
        )
        return program(gains, keeps, bool(bits(1)))

    @override
    def header_settings(self) -> Writes:
        """Near the usual ones, so that the phases depend on H. Bits of no field carry noise."""
        usual, bits, passes = self.usual_settings(), self.random.getrandbits, self.design.iterations
        gains = [PASS.values(word)["GAIN"] ^ bits(6) for _, word in usual[1:]]
        writes = program(gains, [bits(7) for _ in range(passes)], bool(bits(1)))
        fields = [sum(field.mask for field in r.fields) for r in (CONTROL, *[PASS] * passes)]
        pairs = zip(writes, fields, strict=True)
        return tuple((address, word | bits(32) & ~mask) for (address, word), mask in pairs)

    @override
    def any_settings(self, length: int) -> Script:
        yield from self._program(self.random_settings())

    @override
    def offer_channel(self, job: Job) -> None:
        for address, data in job.registers:
            self.write(address, data)
        self.frame(self.h, job.matrix)

    @override
    def prepare_race(self, job: Job) -> Script:
        return self.load(job)

    @override
    def new_value(self, register: str, offset: int) -> int:
        if register == "CONTROL":
            return CONTROL.word(SIGNS_ONLY=offset % 2)
        return PASS.word(GAIN=(3 + offset) * 5 * self.design.B, KEEP=9 + offset)

    def _program(self, settings: Writes) -> Script:
        for address, data in settings:
            self.write(address, data)
        yield from self.sent(self.aw, self.w)

    def load(self, job: Job) -> Script:
        """As a driver with a DMA would: once the frame before has begun."""
        self._channel, self._settings = job.matrix, job.registers
        yield from self.until(lambda: len(self.s.beats) < self._frame_beats and not self.h.beats)
        yield from self._program(job.registers)
        self.frame(self.h, job.matrix)
        yield from self.sent(self.h)

    @override
    def send(self, job: Job, *more: Job) -> Script:
        """As one frame, on the channel of the first."""
        loaded = self._channel is not None and np.array_equal(self._channel, job.matrix)
        if not loaded or job.registers != self._settings:
            yield from self.load(job)
        self.frame(self.s, np.array([one.vector for one in (job, *more)]))
        self._frame_beats = self.design.symbol_beats * (1 + len(more))
        if job.pause is not None:
            yield from self.drain(job.pause)

    @override
    def send_all(self, jobs: list[Job]) -> Script:
        self.stall(0.3, 0.3)
        self.clearing = 0.05
        for _, frame in groupby(jobs, lambda job: (job.channel, job.pause)):
            yield from self.send(*frame)
