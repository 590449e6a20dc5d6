"""What the cycle models of the streaming tops share: the buses, and the queue of phases."""

from abc import abstractmethod
from collections import defaultdict, deque
from typing import NamedTuple

from typing_extensions import override

from ...arrays import Ints
from ..cycle import CycleModel, Pins
from .channels_in import ChannelsIn
from .lite import OKAY, LitePort

# A driver reads STATUS all the time, so reads would crowd out the rest.
_ON_THE_PORTS = ("reset", "start of s", "end of H", "end of s", "end of phases", "BAD_", "write to")


class Beat(NamedTuple):
    phases: Ints
    last: bool
    ends_vector: bool


class StreamCycles(CycleModel):
    """`due` names the events that are bound to happen, by cycle."""

    registers: LitePort
    channels: ChannelsIn

    def __init__(self, U: int) -> None:
        super().__init__()
        self._U, self.now = U, 0
        self._reset()

    def _reset(self) -> None:
        self.due: defaultdict[int, list[str]] = defaultdict(list)
        self.in_flight = self.reserved = 0
        self._room = True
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

    @abstractmethod
    def _why_symbols_wait(self) -> str:
        """While `_s_ready` is false."""

    @abstractmethod
    def _note_bank_holders(self) -> bool:
        """At the start of a cycle: whether anything needs the bank that the next H goes to."""

    @abstractmethod
    def _bank_holders(self) -> list[str]:
        """Those that were noted last."""

    @override
    def port_events(self) -> list[str]:
        return [event for event in self.events if event.startswith(_ON_THE_PORTS)]

    @override
    def why(self, output: str, actual: int) -> str:
        if output.startswith("s_axil_"):
            return self.registers.why(output, actual)
        if not self.now or "reset" in self.events:
            return "a reset has just dropped the channel and every vector"
        if output == "s_axis_h_tready":
            return self._why_h_ready()
        if output == "s_axis_s_tready":
            room = "a channel is loaded, and there is room for the next symbol"
            return room if self._s_ready else self._why_symbols_wait()
        return self._why_phases()

    def _why_phases(self) -> str:
        if not self.beat:
            return f"none of the {self.in_flight} vectors in flight has its phases ready to leave"
        place = self._U - len(self._queue) % self._U
        frame = "ends" if self.beat.last else "does not end"
        return f"beat {place} of a vector's {self._U} is on offer, and it {frame} a frame"

    def _why_h_ready(self) -> str:
        if "end of H" in self.events:
            return "a frame of H has just ended, and the stream rests for a cycle after each"
        if self.channels.held_back:
            return "the mode is ordered, and a whole H was still waiting for its turn"
        bank, holders = self.channels.next_bank, self._bank_holders()
        state = f"held by {' and '.join(holders)}" if holders else "free"
        return f"bank {bank}, which the next H goes to, is {state}"

    @override
    def outputs(self) -> dict[str, int | Ints | None]:
        lite, (phases, last, _) = self.registers, self.beat or (None, None, None)
        return {
            "s_axis_h_tready": self.channels.ready,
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
            channels, busy, in_use = self.channels, self.busy, self._note_bank_holders()
            loaded = bool(channels.current or channels.waiting)
            self.registers.clock_reads(pins, busy, loaded, self.events)
            self._step(pins)
            # Symbols came first: a channel that ends in the same cycle is too late for them.
            channels.clock(pins, in_use, self.events)
            self.registers.clock_writes(pins, busy, self.events)
            if "write to ORDER" in self.events:
                channels.restart()
        else:
            self._reset()
            self.events = ["reset"]
        self.now += 1

    @abstractmethod
    def _step(self, pins: Pins) -> None:
        """From s to the phases. Later stages go first, so each reads old values."""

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
