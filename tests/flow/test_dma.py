"""The C driver, linked to each Verilated streaming core, behind a model of real DMAs."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np
import pytest

from c3po import registry
from c3po.arrays import band_rms, complex_normal, rms
from c3po.modulation import CONSTELLATIONS, Symbols, draw_symbols
from c3po.precoders.stability import safe_factors
from c3po.registry import settings_for
from c3po.waveform import Carrier
from c3po_flow.sim.simulators import Verilator
from c3po_flow.verilog import Hierarchy, rtl_sources
from c_driver import export_and_compile
from support import ROOT, shell

HERE = ROOT / "tests" / "flow"
ANY_FIFO = -1


@dataclass
class Traffic:
    file: object
    phases: list  # for each block
    overflow: bool
    scaled: int  # channels


class System:
    def __init__(self, folder, top, algo, B, U, **own):
        self.folder, self.top, self.algo, self.B, self.U, self.own = folder, top, algo, B, U, own
        bundle, padded = folder / "bundle", B == 3 * U or U == 3
        words = [f"--{name}={value}" for name, value in own.items()] + ["--pad-streams"] * padded
        objects = export_and_compile(
            bundle, f"-B{B}", f"-U{U}", f"--top={top}", f"--algo={algo}", *words
        )
        # The cache does not look into linked files.
        digest = hashlib.sha256(b"".join(f.read_bytes() for f in sorted(bundle.glob("driver/*"))))
        model = (HERE / "dma_model.h").read_text()
        main = (HERE / "driver_bench.cpp").read_text().replace('#include "dma_model.h"', model)
        sources = rtl_sources(bundle / "rtl")
        sources["main.cpp"] = f"// {digest.hexdigest()}\n{main}".encode()
        assert shell("ld", "-r", "-o", bundle / "driver" / "all.o", *objects).returncode == 0
        verilog = Hierarchy("c3po_dma_top" if padded else "c3po_top", sources)
        links = {"driver": bundle / "driver"}
        self.bench = Verilator().build(verilog, ["-LDFLAGS", "driver/all.o"], links)

    def traffic(self, rng, blocks):
        """`blocks` has the vectors in each frame of each channel. The channels have path loss, and
        every other one is so correlated that C3PO needs it scaled down.
        """
        B, U, given = self.B, self.U, []
        options = {name.replace("-", "_"): value for name, value in self.own.items()}
        waveform = Carrier(options.pop("fft", None), options.pop("subcarriers", None))
        waveform = waveform.waveform_if_given()
        band = waveform.band_axis
        found = Traffic(self.folder / "in", [], False, 0)
        for n, lengths in enumerate(blocks):
            mod = list(CONSTELLATIONS)[n % 5]
            settings = replace(settings_for(mod, **options), waveform=waveform)
            model = registry.design(self.top, self.algo, B, U, settings).model
            H = complex_normal(rng, (*band, U, B)) + 3 * (n % 2) * complex_normal(rng, (1, B))
            H[..., 0, :] *= not (model.IDLE_USERS and n % 4 == 3)
            H *= 10.0 ** rng.uniform(-6, -3, (U, 1))
            if band:
                H[n % len(H)] = 0  # an empty subcarrier
            sizes = rms(band_rms(H[None])[0])
            unit = (H / np.where(sizes > 0, sizes, 1)[:, None])[None]
            s = draw_symbols(rng, mod, (sum(lengths), *band, U)) * unit[0].any(axis=-1)
            given += [[n % 5, Symbols.nominal(mod).energy, len(lengths)], H.view(np.float64)]
            for frame in np.split(s, np.cumsum(lengths, dtype=int))[:-1]:
                given += [[len(frame)], frame.view(np.float64)]
            if lengths:
                factor = 1 if band else safe_factors(unit, model.eigenvalue_limit())[0]
                phases, count = model.precode(unit * factor, s)
                found.phases.append(phases.reshape(-1, B))
                found.scaled += factor < 1
                found.overflow |= (count.saturations.get("r", count.wrapped)).any()
        np.concatenate([np.ravel(part) for part in given]).tofile(found.file)
        return found

    def run(self, traffic, host, fifo, delay, stalls):
        """The blocks that came out wrong, the flags, and the cycles that the phases took."""
        output, words = self.folder / "out", map(str, (host, fifo, delay, stalls))
        done = shell(self.bench, traffic.file, output, *words, "+verilator+rand+reset+2")
        assert done.returncode == 0, done.stdout
        flags, short_frame, again, cycles = map(int, done.stdout.split())
        assert (short_frame, again) == (2, 0)
        phases = np.fromfile(output, np.uint8).reshape(-1, self.B)
        *blocks, spare = np.split(phases, np.cumsum([len(block) for block in traffic.phases]))
        pairs = zip(blocks, traffic.phases, strict=True)
        assert not len(spare)
        return sum(not np.array_equal(*pair) for pair in pairs), flags, cycles


def assert_full_rate(system, rng):
    """A FIFO hides the time that software takes to start the next transfer."""
    traffic = system.traffic(rng, [[256], [255, 1], [256], [128, 128]] * 2)
    for fifo, delay in ((0, 0), (512, 100), (2048, 100)):
        wrong, _, cycles = system.run(traffic, "ordered", fifo, delay, stalls=0)
        assert (wrong, cycles) == (0, 8 * 256 * system.U)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("top", "algo", "B", "own"),
    [
        ("axis", "c3po", 12, {"iterations": 3, "rho": 1.5}),
        ("chain", "chain", 8, {"passes": 3, "stages": 2}),
        ("chain", "steered", 12, {"stages": 2}),
    ],
)
def test_overlapped_blocks_are_bit_exact_in_the_ordered_mode_alone(
    tmp_path, rng, top, algo, B, own
):
    system = System(tmp_path, top, algo, B, 4, **own)
    shapes = [[8], [1], [1, 1, 2], [20, 3], [5], [], [2], [40]]
    traffic = system.traffic(rng, [shapes[n] for n in rng.integers(len(shapes), size=1200)])
    assert len(traffic.phases) >= 1000 and (top == "chain" or traffic.scaled)
    for fifo in (0, 2048, ANY_FIFO):
        assert system.run(traffic, "ordered", fifo, 200, 20)[:2] == (0, traffic.overflow)
    assert system.run(traffic, "lossy", 16, 20, 20)[0] == 0

    # In the mode after a reset, a host that goes by its DMAs is right only if they have no FIFO.
    traffic = system.traffic(rng, [[256, 1], [64], [1, 1, 2], [300, 17]] * 8)
    for host in ("logic", "dma"):
        assert system.run(traffic, host, 0, 0, 15)[:2] == (0, traffic.overflow)
    wrong, flags, _ = system.run(traffic, "dma", 512, 0, 15)
    assert wrong > 10 and flags <= 1
    if top == "chain":
        assert_full_rate(system, rng)


@pytest.mark.slow
def test_the_ofdm_core_is_bit_exact_behind_dmas_and_keeps_its_rate(tmp_path, rng):
    own = {"fft": 64, "subcarriers": 37, "engines": 2, "w-share": 4}
    system = System(tmp_path, "ofdm", "ofdm", 6, 3, **own)
    shapes = [[8], [1], [1, 1, 2], [15, 3], [], [2]]
    traffic = system.traffic(rng, [shapes[n] for n in rng.integers(len(shapes), size=40)])
    for fifo in (0, 2048, ANY_FIFO):
        assert system.run(traffic, "ordered", fifo, 200, 20)[0] == 0
    assert system.run(traffic, "lossy", 16, 20, 20)[0] == 0

    # 55 intervals, and then a beat every 3 cycles for the last OFDM symbol and its prefix of 4.
    traffic = system.traffic(rng, [[14], [7, 7]] * 2)
    wrong, _, cycles = system.run(traffic, "ordered", 512, 100, stalls=0)
    assert (wrong, cycles) == (0, 55 * 2 * 3 * 64 + 3 * (64 + 4 - 1) + 1)


@pytest.mark.long
@pytest.mark.parametrize("algo", ["chain", "steered"])
def test_the_chain_core_stays_at_full_rate_at_its_default_size(tmp_path, rng, algo):
    assert_full_rate(System(tmp_path, "chain", algo, 32, 16), rng)
