"""The bench of `c3po_ofdm`."""

from dataclasses import replace

from typing_extensions import override

from c3po.designs.hardware import Hardware
from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.options import Settings
from c3po.precoders.ofdm import antenna_order
from c3po.waveform import Carrier

from ..bench import Bench
from ..cases import made_by
from ..descent.scripts import long_frame, soak, sticky_flags
from ..jobs import Case, scripted
from ..streaming import pairing
from ..streaming.races import races
from ..streaming.reset_pairs import reset_pairs
from ..streaming.scripts import channel_changes, frames, malformed_frames, open_frames, registers
from . import cases, saturations, scripts, values
from .host import WHOLE_SWEEPS, OfdmHost, trial_cycles

AT_ANY_SIZE = scripted(
    scripts.throughput, scripts.lone_symbols, scripts.back_pressure, registers, scripts.resets
)
# What these test is the same in a small core, where an OFDM symbol takes fewer cycles than this.
SMALL_CORE_CYCLES = 20_000
IN_SMALL_CORES = scripted(
    *(values.magnitudes, values.deciding_bits, values.adders_at_bounds),
    *(saturations.each_saturation_alone, scripts.prefixes),
    *(scripts.launches, scripts.arrivals, scripts.scarce_room),
    *(scripts.freed_slots, frames, long_frame, malformed_frames, open_frames),
    *(channel_changes, sticky_flags, races, *pairing.SCRIPTS, reset_pairs, soak),
)
ALWAYS_WHOLE = scripted(scripts.busy_resets, pairing.missing_headers)  # also only in small cores


def _sized(B: int, U: int, subcarriers: int, passes: int) -> OfdmHardware:
    waveform = Carrier(64, subcarriers).waveform()
    return OfdmHardware.configure(B, U, "ofdm", Settings({"passes": passes}, waveform=waveform))


class OfdmBench(Bench):
    SOAKED = tuple(case.name for case in (*AT_ANY_SIZE[3:], *IN_SMALL_CORES))

    design: OfdmHardware

    @override
    def directed_cases(self, seed: int) -> list[Case]:
        makers = cases.extremes, cases.uniform, cases.idle_users, cases.lone_tones
        return made_by(self._for_any_symbols, seed, *makers)

    @override
    def scripted_cases(self) -> list[Case]:
        if trial_cycles(self.design) >= SMALL_CORE_CYCLES:
            return AT_ANY_SIZE
        return AT_ANY_SIZE + ALWAYS_WHOLE + IN_SMALL_CORES

    @override
    def small_designs(self) -> list[Hardware]:
        """One that plays every case with two passes, and one that plays every sweep whole."""
        cycles, designs = trial_cycles(self.design), list[Hardware]()
        if cycles >= SMALL_CORE_CYCLES:
            designs.append(_sized(8, 2, subcarriers=36, passes=2))
        if cycles > WHOLE_SWEEPS:
            designs.append(_sized(2, 2, subcarriers=5, passes=1))
        return designs

    @override
    def host(self, case: Case, seed: int, soak: int = 1) -> OfdmHost:
        return OfdmHost(self._for_any_symbols, self.design.cycle_model(), case, seed, soak)

    @override
    def probe_widths(self) -> dict[str, int]:
        timing, words = self.design.timing, self.design.model.words
        sizes = {"FFT": timing.fft, "ENGINES": timing.engines, "PASSES": timing.passes}
        sizes |= {"STATIONS": timing.stations, "STRIDE": antenna_order(timing.B)[1]}
        # A phase fits two parts of X_BITS.
        return sizes | {"R_BITS": words.r.bits, "W_BITS": words.hz.bits, "X_BITS": 2}

    @property
    def _for_any_symbols(self) -> OfdmHardware:
        """These cases draw symbols of their own, whichever modulation the user has named."""
        return self.design.with_model(plan=replace(self.design.model.plan, symbols=None))


BENCH = OfdmBench
