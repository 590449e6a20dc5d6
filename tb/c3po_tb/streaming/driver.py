"""Drives a streaming top with cocotbext-axi, in a user's own bench."""

import logging
import random
from collections.abc import Coroutine
from itertools import count
from typing import Any, ClassVar

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, First, RisingEdge
from numpy.typing import ArrayLike

from c3po.arrays import Ints
from c3po.designs.hardware import Hardware
from c3po.designs.streaming.hardware import StreamHardware
from c3po.designs.streaming.register_map import Register, header
from c3po.errors import InputError

from ..compare import Mismatch, check_equal
from ..jobs import Job, by_channel
from ..scoreboard import require_ports
from ..user_jobs import user_jobs


class StreamDriver:
    """Drives every input of the core but the clock. Each channel's jobs are one frame of s."""

    KIND: ClassVar[type[StreamHardware]]
    STATUS: ClassVar[Register]
    _design: StreamHardware

    def __init__(self, dut: Any, design: Hardware, seed: int = 1, *, stalls: float = 0.0) -> None:
        """Take over all of a core's inputs but the clock.

        Args:
            dut: The core's instance, such as ``dut.u_precoder``, or ``dut`` if the core is the top.
            design: What `configure` returned for it.
            seed: Of the random pauses. The default is 1.
            stalls: The share of cycles in which each stream pauses, from 0 (the default) to 0.9.

        Raises:
            InputError: The instance's ports are not those of `design`.
        """
        from cocotbext import axi  # the regression does not need it, and starts sooner without

        require_ports(dut, design, self.KIND)
        if not 0 <= stalls <= 0.9:
            raise InputError(f"stalls is {stalls!r}; give a share from 0 to 0.9")
        assert isinstance(design, StreamHardware)
        self._jobs_done = self._channels_sent = 0  # since the reset
        self._dut, self._design, chance = dut, design, random.Random(seed).random
        dut.aresetn.value = 0
        timing = dut.aclk, dut.aresetn, False
        for prefix in ("s_axis_h", "s_axis_s", "m_axis_phases", "s_axil"):
            logging.getLogger(f"cocotb.{dut._name}.{prefix}").setLevel(logging.WARNING)
        self._h = axi.AxiStreamSource(axi.AxiStreamBus.from_prefix(dut, "s_axis_h"), *timing)
        self._s = axi.AxiStreamSource(axi.AxiStreamBus.from_prefix(dut, "s_axis_s"), *timing)
        self._phases = axi.AxiStreamSink(
            axi.AxiStreamBus.from_prefix(dut, "m_axis_phases"), *timing
        )
        self._lite = axi.AxiLiteMaster(axi.AxiLiteBus.from_prefix(dut, "s_axil"), *timing)
        for stream in (self._h, self._s, self._phases) if stalls else ():
            stream.set_pause_generator(chance() < stalls for _ in count())

    async def reset(self) -> None:
        """Reset the core, and write any schedule or prefix. Await it once before `precode`."""
        self._dut.aresetn.value = self._jobs_done = self._channels_sent = 0
        await ClockCycles(self._dut.aclk, 2)
        for stream in (self._h, self._s, self._phases):
            stream.clear()
        self._dut.aresetn.value = 1
        await RisingEdge(self._dut.aclk)
        for address, data in self._design.setup_writes:
            answer = await self._in_time(self._lite.write(address, data.to_bytes(4, "little")))
            check_equal(f"the answer to a write to {address:#x}", int(answer.resp), 0)

    async def precode(
        self, H: ArrayLike, s: ArrayLike, *, normalize: str = "auto", energy: float | None = None
    ) -> Ints:
        """Run symbols through the core.

        Args:
            H: The channel, as for `c3po.precode`, or for the OFDM core `c3po.precode_ofdm`.
            s: The symbols, likewise.
            normalize: Likewise. The default is "auto", and "none" loads H and s as they are.
            energy: Likewise, for the cores that have a gain.

        Returns:
            The RTL's phases, in the shape that the model gives them.

        Raises:
            InputError: H or s does not have the core's size.
            AssertionError: The core does not answer in time.
        """
        jobs, batched = user_jobs(self._design, H, s, normalize, energy)
        frames = by_channel(jobs)
        for frame in frames:
            self._send(frame)
        received = [(await self._in_time(self._phases.recv(), len(f))).tdata for f in frames]
        design, first = self._design, self._jobs_done
        beats = np.frombuffer(b"".join(received), np.uint8).reshape(-1, design.phase_lanes)
        check_equal("beats of phases", len(beats), design.beats_of_phases(first, len(jobs)))
        phases, self._jobs_done = design.without_prefixes(beats, first), first + len(jobs)
        if phases is None:
            raise Mismatch("a cyclic prefix differs from the end of its OFDM symbol")
        return phases.astype(np.int64)[slice(None) if batched else 0]

    async def status(self) -> dict[str, int]:
        """Read the register STATUS.

        Returns:
            Its fields by name, such as ``{"OVERFLOW": 0, ...}``.
        """
        return self.STATUS.values(await self._in_time(self._lite.read_dword(self.STATUS.address)))

    def _send(self, jobs: list[Job]) -> None:
        words = header(self._channels_sent, 1, jobs[0].settings)
        beats = b"".join(word.to_bytes(4 * self._design.lanes, "little") for word in words)
        self._h.send_nowait(beats + jobs[0].matrix.astype("<i2").tobytes())
        self._s.send_nowait(np.array([job.vector for job in jobs], "<i2").tobytes())
        self._channels_sent += 1

    async def _in_time(self, transfer: Coroutine[Any, Any, Any], vectors: int = 1) -> Any:
        design, task = self._design, cocotb.start_soon(transfer)
        beats = design.frame_beats + design.cycles_per_vector * vectors
        patience = 30 * (beats + design.latency(design.iterations))
        await First(task.complete, ClockCycles(self._dut.aclk, patience))
        if not task.done():
            raise Mismatch(f"the core did not answer for {patience} cycles; was it reset?")
        return task.result()
