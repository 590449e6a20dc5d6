"""What the cycle models of the streaming tops share: the buses, and the queue of phases."""

from abc import abstractmethod
from collections import defaultdict, deque
from typing import NamedTuple

from typing_extensions import override

from ...arrays import Ints
from ..cycle import CycleModel, Pins
from .frames import Framer
from .lite import OKAY, LitePort


class Beat(NamedTuple):
    phases: Ints
    last: bool
    ends_vector: bool


class StreamCycles(CycleModel):
    """`events` names what happened in the cycle before, and `due` what is bound to happen."""

    registers: LitePort

    def __init__(self, U: int) -> None:
        super().__init__()
        self._U, self.now = U, 0
        self.events: list[str] = []
        self._reset()

    def _reset(self) -> None:
        self.due: defaultdict[int, list[str]] = defaultdict(list)
        self.in_flight = self.reserved = 0
        self._h_in = Framer("s_axis_h_t", self._U**2, "end of H", "BAD_H_FRAME")
        self._h_ready, self._bank, self._room = False, 0, True
        self._queue: deque[Beat] = deque()
        self.beat: Beat | None = None  # on the output

    @property
    @override
    def busy(self) -> bool:
        return self.in_flight > 0

    @property
    @override
    def stage(self) -> str:
        return f"{self.finished} vectors out and {self.in_flight} in flight"

    @property
    @abstractmethod
    def _s_ready(self) -> bool: ...

    @override
    def outputs(self) -> dict[str, int | Ints | None]:
        lite, (phases, last, _) = self.registers, self.beat or (None, None, None)
        return {
            "s_axis_h_tready": self._h_ready,
            "s_axis_s_tready": self._s_ready,
            "m_axis_phases_tvalid": self.beat is not None,
            "m_axis_phases_tlast": last,
            "m_axis_phases_tdata": phases,
            "s_axil_awready": lite.writing,
            "s_axil_wready": lite.writing,
            "s_axil_bvalid": lite.response is not None,
            "s_axil_bresp": lite.response,
            "s_axil_arready": lite.read_data is None,
            "s_axil_rvalid": lite.read_data is not None,
            "s_axil_rdata": lite.read_data,
            "s_axil_rresp": None if lite.read_data is None else OKAY,
        }

    @override
    def clock(self, pins: Pins) -> None:
        self.events = self.due.pop(self.now, [])
        if pins["aresetn"]:
            self._step(pins)
        else:
            self._reset()
            self.events = ["reset"]
        self.now += 1

    @abstractmethod
    def _step(self, pins: Pins) -> None:
        """Later stages go first, so each reads the old values of those before it."""

    def _send(self, pins: Pins) -> None:
        if self.beat and pins["m_axis_phases_tready"]:
            if self.beat.ends_vector:
                self.in_flight, self.finished = self.in_flight - 1, self.finished + 1
                self.events.append("end of phases")
            self.beat = None
        if self._queue and not self.beat:
            self.beat = self._queue.popleft()
            if self.beat.ends_vector:
                self.reserved -= 1
                self.events.append("last beat fetched")

    def _enqueue(self, beats: Ints, ends_frame: bool = True) -> None:
        *early, final = beats
        self._queue += [*(Beat(b, False, False) for b in early), Beat(final, ends_frame, True)]
