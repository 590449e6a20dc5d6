"""The bench of `c3po_mrtq`."""

from typing_extensions import override

from c3po.designs.mrtq.hardware import MrtqHardware

from ..bench import Bench
from ..cases import extremes, made_by, uniform
from ..job_host import ignored_strobes, reset_pairs, resets, soak
from ..jobs import Case, scripted
from .host import MrtqHost, adders_at_bounds


class MrtqBench(Bench):
    design: MrtqHardware

    @override
    def directed_cases(self, seed: int) -> list[Case]:
        return made_by(self.design, seed, extremes, uniform)

    @override
    def scripted_cases(self) -> list[Case]:
        return scripted(ignored_strobes, resets, adders_at_bounds, soak, reset_pairs)

    @override
    def host(self, case: Case, seed: int, soak: int = 1) -> MrtqHost:
        return MrtqHost(self.design, case, seed, soak)

    @override
    def probe_widths(self) -> dict[str, int]:
        return {"X_BITS": self.design.sum_bits}


BENCH = MrtqBench
