"""The cycle model of `c3po_axis`: every output on every clock, from the inputs alone.

It follows each vector through the core, and takes its values from the bit-accurate model.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from typing_extensions import override

from ...arrays import Ints
from ..cycle import Pins
from ..engine.model import EngineModel
from ..streaming.cycle import Framing, StreamCycles
from ..streaming.frames import Frame, pairs
from ..streaming.symbol_frames import WholeJob
from .datapath import LEAST_NORM
from .products import PROJECTION_CYCLES, Product, Work, work_for
from .register_file import RegisterFile

QUEUE_DEPTH = 4  # vectors, between their first slot and their last beat
# Cycles from a vector's last symbol until its norm is known, and then beside U until it is offered.
NORM_CYCLES, SCALING_CYCLES = 40, 4
# The places of the vectors that need a bank.
_HOLDERS = {
    "normalising": "the vector that is being normalised",
    "offered": "the vector that waits for its first slot",
    "running": "the vector in the arrays",
    "waiting": "the vector that waits for its next slot",
}
PLACES = tuple(_HOLDERS)


class Slots(NamedTuple):
    """The cycles of a vector's turn at the arrays."""

    empty: int
    first_product: int
    second_product: int


@dataclass
class _Vector:
    s: Frame
    h: Frame
    bank: int
    accepted: int
    scaled: int | None = None  # the cycle in which the last of s / |s| is stored
    products: deque[Product] = field(default_factory=deque)  # from the present slot on


class AxisCycles(StreamCycles):
    registers: RegisterFile

    def __init__(self, model: EngineModel, slots: Slots) -> None:
        self._model, self._slots = model, slots
        super().__init__(Framing(1, model.U**2, model.U, banks=2))

    @override
    def _reset(self) -> None:
        super()._reset()
        self.xs: dict[int, Ints] = {}  # each new x that the antennas hold, by cycle
        self.started: Work | None = None  # of the vector that got its first slot last
        self.needs_old_bank: dict[str, bool] = {}  # for each of the PLACES that had a vector
        self._endings: deque[bool] = deque()  # of the vectors that are not yet in the queue
        self._normalising: _Vector | None = None
        self._offered: _Vector | None = None
        self._running: _Vector | None = None
        self._waiting: _Vector | None = None
        self._slot_end = 0
        self._projecting: deque[Ints] = deque()

    @override
    def _registers_after_reset(self) -> RegisterFile:
        return RegisterFile(self._model)

    @property
    @override
    def _can_store(self) -> bool:
        return self._normalising is None and not self.registers.paused

    @override
    def _why_no_place(self) -> str:
        if self.registers.paused:
            return "PAUSE is set"
        return "the vector before is still being normalised"

    @override
    def _jobs_that_need(self, bank: int) -> list[str]:
        vectors = self._normalising, self._offered, self._running, self._waiting
        places = zip(PLACES, vectors, strict=True)
        self.needs_old_bank = {place: vector.bank == bank for place, vector in places if vector}
        return [_HOLDERS[place] for place, holds in self.needs_old_bank.items() if holds]

    @override
    def _step(self, pins: Pins, job: WholeJob | None) -> None:
        self.xs.pop(self.now, None)
        offered = self._offered
        room, self._room = self._room, self.reserved < QUEUE_DEPTH
        self._send(pins)
        if "phases queued" in self.events:
            self._enqueue(self._projecting.popleft(), self._endings.popleft())
        if self.now >= self._slot_end:
            self._next_slot(offered if room else None)
        self._normalise(may_scale=offered is None)
        if job:
            self._take(job)

    def _next_slot(self, offered: _Vector | None) -> None:
        """The other vector gets its turn. With neither, a new one may start in any cycle."""
        ended, following = self._running, self._waiting
        if not (ended or following or offered):
            return
        if ended:
            self._end_product(ended.products.popleft())
        if offered and not following:
            self.started = work_for(self._model, offered.h, offered.s, *self.registers.schedule())
            following, self._offered, offered.products = offered, None, deque(self.started.products)
            self.reserved += 1
        self._running, self._waiting = following, ended if ended and ended.products else None
        empty, first, second = self._slots
        length = (second if following.products[0].second else first) if following else empty
        self._slot_end = self.now + length
        self.due[self._slot_end].append("end of a slot")

    def _end_product(self, product: Product) -> None:
        for delay in product.wraps:
            self.due[self.now + delay].append("OVERFLOW")
        if product.x is not None:
            self.xs[self.now + product.x_after + 1] = product.x
        if product.beats is not None:
            self._projecting.append(product.beats)
            self.due[self.now + PROJECTION_CYCLES + self._model.U].append("phases queued")

    def _normalise(self, may_scale: bool) -> None:
        if not (vector := self._normalising):
            return
        if vector.scaled is None and may_scale and self.now > vector.accepted + NORM_CYCLES:
            # This cycle and the one that offers it are two of the SCALING_CYCLES.
            vector.scaled = self.now + self._model.U + SCALING_CYCLES - 2
            self.due[vector.scaled].append("s scaled")
        if vector.scaled == self.now:
            self._normalising, self._offered = None, vector

    def _take(self, job: WholeJob) -> None:
        self._normalising = _Vector(job.s, job.channel.h, job.channel.bank, self.now)
        self._endings.append(job.ends_frame)
        self.in_flight += 1
        if (pairs(job.s, 1) ** 2).sum() < LEAST_NORM**2:
            self.due[self.now + NORM_CYCLES].append("SMALL_S")
