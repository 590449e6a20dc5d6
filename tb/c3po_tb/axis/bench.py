"""The bench of `c3po_axis`."""

from typing_extensions import override

from c3po.designs.axis.hardware import AxisHardware

from ..bench import Bench
from ..cases import extremes, made_by, uniform
from ..jobs import Case, scripted
from ..streaming import pairing
from ..streaming.races import races
from ..streaming.reset_pairs import reset_pairs
from . import pause_scripts, reset_sweeps, scripts
from .host import AxisHost
from .knife_edges import knife_edges


class AxisBench(Bench):
    SOAKED = ("soak", "resets", "reset_pairs")

    design: AxisHardware

    @override
    def directed_cases(self, seed: int) -> list[Case]:
        return made_by(self.design, seed, extremes, uniform)

    @override
    def scripted_cases(self) -> list[Case]:
        return scripted(
            *scripts.SCRIPTS,
            *pause_scripts.SCRIPTS,
            *pairing.SCRIPTS,
            pairing.missing_headers,
            knife_edges,
            races,
            scripts.soak,
            reset_sweeps.resets,
            reset_pairs,
        )

    @override
    def host(self, case: Case, seed: int, soak: int = 1) -> AxisHost:
        return AxisHost(self.design, self.design.cycle_model(), case, seed, soak)

    @override
    def probe_widths(self) -> dict[str, int]:
        return {"X_BITS": self.design.model.formats.x.bits}


BENCH = AxisBench
