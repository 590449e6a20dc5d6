"""A Verilated core behind a model of real DMAs, with the C driver of its bundle."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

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
