"""`c3po_fft` by itself, against its model. Before and after the blocks it is fed X."""

import numpy as np
import pytest

from c3po.arrays import to_pairs
from c3po.designs.ofdm.timing import Timing
from c3po.designs.ofdm.transform import Transform, bit_reversed
from c3po.fixedpoint.formats import Format
from c3po.fixedpoint.memory import Memory
from c3po_flow.sim.simulators import Icarus
from c3po_flow.verilog import Hierarchy, rtl_sources
from support import ROOT, shell

BENCH = ROOT / "tests/flow/c3po_fft_bench.v"


def blocks(rng, N, number):
    """Noise at several levels, and square waves at full scale, which fill every adder."""
    noise = [rng.integers(number.min, number.max + 1, (N, 2)) >> shift for shift in (0, 2, 6)]
    tones = [np.exp(2j * np.pi * (f * np.arange(N) / N + 0.01)) for f in (0, N / 8, 3 * N / 8, 1)]
    waves = [np.where(to_pairs(tone) > 0, number.max, number.min) for tone in tones]
    return np.array([*noise, np.full((N, 2), number.min), *waves])[: max(2**12 // N, 2)]


@pytest.mark.slow
@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize(
    ("stages", "bits", "twiddle_frac"),
    [
        (6, 11, 6),
        (7, 4, 4),
        (8, 16, 10),
        *(pytest.param(*size, marks=pytest.mark.signoff) for size in [(9, 11, 6), (9, 10, 6)]),
        *(pytest.param(n, 12, n - 3, marks=pytest.mark.signoff) for n in (10, 11, 12)),
    ],
)
def test_the_rtl_is_bit_true(tmp_path, rng, inverse, stages, bits, twiddle_frac):
    N, number = 1 << stages, Format(bits, 0)
    values = blocks(rng, N, number)
    values = values if inverse else values[:, bit_reversed(np.arange(N), stages)]
    expected = Transform(N, inverse, number, Format(twiddle_frac + 1, twiddle_frac))(values)
    assert expected.spoiled.any() and not expected.spoiled.all()

    (tmp_path / "in.mem").write_bytes(Memory.complex("", number, values).hex_lines())
    sizes = {"STAGES": stages, "INVERSE": int(inverse), "BITS": bits, "TWIDDLE_FRAC": twiddle_frac}
    sizes |= {"WORDS": values.size // 2, "LATENCY": Timing(2, 2, N, 2, 1, 1).transform_cycles}
    bench = Hierarchy(BENCH.stem, rtl_sources() | {BENCH.name: BENCH.read_bytes()}, sizes)
    assert shell(*Icarus().bench_command(bench), cwd=tmp_path).returncode == 0

    words = np.array([int(word, 16) for word in (tmp_path / "out.txt").read_text().split()])
    found = Memory.complex("", Format(bits + 3, 0), values).with_words(words).values
    assert np.array_equal(found, expected.values.reshape(-1, 2))
    assert np.array_equal(words >> 2 * (bits + 3), expected.spoiled.ravel())
