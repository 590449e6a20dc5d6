"""Drives jobs into a design with `start` and `done`, in a user's own bench."""

from typing import Any, ClassVar

import numpy as np
from cocotb.triggers import RisingEdge
from numpy.typing import ArrayLike

from c3po.arrays import Ints
from c3po.designs.hardware import Hardware
from c3po.fixedpoint.packing import unpack

from .bench import bench_for
from .compare import Mismatch
from .job_host import Beat, JobHost
from .jobs import Case
from .scoreboard import require_ports
from .user_jobs import user_jobs


class JobDriver:
    """Drives every input of the core but the clock. Pins that do not count carry noise."""

    KIND: ClassVar[type[Hardware]]

    def __init__(self, dut: Any, design: Hardware, seed: int = 1) -> None:
        """Take over all of a core's inputs but the clock.

        Args:
            dut: The core's instance, such as ``dut.u_precoder``, or ``dut`` if the core is the top.
            design: What `configure` returned for it.
            seed: Of the noise on pins that do not count. The default is 1.

        Raises:
            InputError: The instance's ports are not those of `design`.
        """
        require_ports(dut, design, self.KIND)
        host = bench_for(design).host(Case("driver"), seed)
        assert isinstance(host, JobHost)
        self._dut, self._design, self._host = dut, design, host
        self._present({})

    async def reset(self) -> None:
        """Reset the core. Await it once before `precode`."""
        await RisingEdge(self._dut.clk)
        self._present({"rst": 1})
        await RisingEdge(self._dut.clk)
        self._present({})

    async def precode(
        self, H: ArrayLike, s: ArrayLike, *, normalize: str = "auto", energy: float | None = None
    ) -> Ints:
        """Run symbols through the core.

        Args:
            H: The channel, as for `c3po.precode`.
            s: The symbols, likewise.
            normalize: Likewise. The default is "auto", and "none" loads H and s as they are.
            energy: Likewise, for the cores that have a gain.

        Returns:
            The RTL's phases, in the shape that the model gives them.

        Raises:
            InputError: H or s does not have the core's size.
            AssertionError: The core does not answer in time.
        """
        (jobs, batched), design, rows = (
            user_jobs(self._design, H, s, normalize, energy),
            self._design,
            [],
        )
        for job in jobs:
            for beat in self._host.beats(job):
                self._present(beat)
                await self._until("ready")
            self._present({})
            await self._until("done")
            rows.append(
                unpack(int(self._dut.phases.value), design.model.phase_bits, design.B, False)
            )
        return np.array(rows if batched else rows[0])

    def _present(self, beat: Beat) -> None:
        for name, value in self._host.pins(beat).items():
            getattr(self._dut, name).value = value

    async def _until(self, name: str) -> None:
        for _ in range(patience := 2 * self._design.latency(self._design.iterations)):
            await RisingEdge(self._dut.clk)
            if getattr(self._dut, name).value == 1:
                return
        raise Mismatch(f"{name} stayed low for {patience} cycles; was the core reset?")
