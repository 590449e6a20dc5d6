"""The bench of `c3po_chain`."""

from dataclasses import replace

from typing_extensions import override

from c3po.designs.chain.hardware import ChainHardware

from ..bench import Bench
from ..cases import made_by
from ..jobs import Case, scripted
from ..streaming import pairing
from ..streaming.reset_pairs import reset_pairs
from . import cases, reset_sweeps, scripts
from .host import ChainHost
from .knife_edges import knife_edges


class ChainBench(Bench):
    SOAKED = ("soak", "resets", "reset_pairs", "magnitudes")

    design: ChainHardware

    @override
    def directed_cases(self, seed: int) -> list[Case]:
        return made_by(self._for_any_symbols, seed, cases.extremes, cases.uniform, cases.idle_users)

    @override
    def scripted_cases(self) -> list[Case]:
        own = *scripts.SCRIPTS, knife_edges, pairing.missing_headers
        return scripted(*own, *pairing.SCRIPTS, reset_sweeps.resets, reset_pairs)

    @override
    def host(self, case: Case, seed: int, soak: int = 1) -> ChainHost:
        return ChainHost(self._for_any_symbols, self.design.cycle_model(), case, seed, soak)

    @override
    def probe_widths(self) -> dict[str, int]:
        plan = self.design.model.plan
        sizes = {"PASSES": plan.passes, "STAGES": plan.stages}
        return sizes | {
            "R_BITS": self.design.model.words.r.bits,
            "X_BITS": 2,
        }  # a phase fits two such parts

    @property
    def _for_any_symbols(self) -> ChainHardware:
        """These cases draw symbols of their own, whichever modulation the user has named."""
        return self.design.with_model(plan=replace(self.design.model.plan, symbols=None))


BENCH = ChainBench
