import json
import math

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal, from_pairs
from c3po.designs.axis import datapath as stream
from c3po.designs.axis import schedule_files
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.model import AxisModel
from c3po.designs.axis.schedule import FIRST_XS, Schedule
from c3po.fixedpoint.overflow import Overflows
from c3po.modulation import CONSTELLATIONS, draw_symbols
from c3po.precoders import cxpo


def float_schedule(H, s, schedule):
    """The manual's equations, in floating point."""
    v = H.conj().T @ s / np.linalg.norm(s)
    Hbar, x = np.vstack([H, v.conj()]), schedule.first_x * v
    for tau, rho in zip(schedule.tau, schedule.rho, strict=True):
        w = Hbar @ (tau * x)
        w = w.real if schedule.real_only else w
        x = cxpo.octagon(rho * (x - H.conj().T @ w[:-1] + v * w[-1]))
    return x


@pytest.mark.parametrize("mod", CONSTELLATIONS)
@pytest.mark.parametrize("first_x", FIRST_XS)
def test_preprocessing_gives_v_and_the_first_x(rng, mod, first_x):
    H, s = complex_normal(rng, (1, 16, 64)), draw_symbols(rng, mod, (1, 16))
    trace = AxisModel(64, 16, schedule=Schedule((2**-7,), (1.25,), first_x)).trace(H, s)
    v = H[0].conj().T @ s[0] / np.linalg.norm(s)
    assert np.abs(from_pairs(trace.Hbar[0, 16]) / 256 - v.conj()).max() < 0.02
    assert np.abs(from_pairs(trace.first_x[0]) / 256 - first_x * v).max() < 0.01 + 0.01 * first_x
    assert not trace.overflows.table.any()


def test_the_norm_is_exact_at_every_magnitude(rng):
    s = rng.integers(-(2**15), 2**15, (64, 32, 2)) >> np.arange(64)[:, None, None] % 16
    s[0] = -(2**15)
    for vector, w in zip(s, stream.first_w(s, 2, Overflows(c3po.Formats(), 64)), strict=True):
        inverse = 2**27 // max(math.isqrt(int((vector**2).sum())), 2048)
        assert np.array_equal(w, vector * inverse >> 14)


@pytest.mark.parametrize(("word", "B", "mod"), [("fast", 256, "16qam"), ("fast-bpsk", 32, "bpsk")])
def test_the_model_follows_the_equations(rng, word, B, mod):
    H, s = complex_normal(rng, (16, B)), draw_symbols(rng, mod, (16,))
    schedule = schedule_files.choose(word, B, 16, mod)
    trace = AxisModel(B, 16, schedule=schedule).trace(H[None], s[None])
    error = from_pairs(trace.iterations[-1].x[0]) / 256 - float_schedule(H, s, schedule)
    assert np.median(np.abs(error)) < 0.05
    assert np.array_equal(c3po.precode(H, s, schedule=word).phases, trace.phases[0])


@pytest.mark.parametrize(
    ("B", "mod", "trials", "cycles"),
    [(32, "bpsk", 60_000, 189), (256, "16qam", 10_000, 135)],
)
def test_the_fast_schedules_keep_the_papers_error_rates(B, mod, trials, cycles):
    curve = c3po.ber(
        B, 16, mod, trials, "c3po,c3po:axis", schedule="fast", seed=77, receiver="vector"
    )["c3po:axis"]
    assert curve.loss_at_1pct_ci_db[1] <= 0.1 and curve.loss_at_0p1pct_ci_db[1] <= 0.3
    assert not curve.wraps
    schedule = schedule_files.choose("fast", B, 16, mod)
    assert AxisHardware(AxisModel(B, 16, schedule=schedule)).cycles_per_vector <= cycles


def test_dropping_im_w_gains_power_for_bpsk_and_is_refused_otherwise(rng):
    rates = c3po.ber(32, 16, "bpsk", 3000, "c3po,c3po:axis", schedule="fast-bpsk", seed=77)
    assert rates["c3po:axis"].loss_at_1pct_db < -1.5
    H = complex_normal(rng, (16, 32))
    for s in (draw_symbols(rng, "qpsk", (16,)), complex_normal(rng, (16,))):
        with pytest.raises(c3po.InputError, match="BPSK alone"):
            c3po.precode(H, s, schedule="fast-bpsk")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 2}, "upgrade c3po"),
        ({"B": 64}, "is for 64x16"),
        ({"tau": [0.01] * 5}, "1 to 63 times 1/512"),
        ({"tau": ["a"] * 5}, "1 to 63 times 1/512"),
        ({"rho": [1.1] * 5}, "multiple of 1/4"),
        ({"rho": [1]}, "one of each"),
        ({"tau": [], "rho": []}, "from 1 to 16"),
        ({"first_x": 3}, "0.5, 1, 2 or 4"),
        ({"real_only": "no"}, "true or false"),
        ({"tau": 5}, "is not a schedule"),
    ],
)
def test_bad_schedule_files_are_refused(rng, tmp_path, change, cause):
    file = tmp_path / "s.json"
    schedule_files.save(schedule_files.choose("fast", 32, 16, None), {"B": 32, "U": 16}, file)
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(c3po.InputError, match=cause):
        c3po.precode(complex_normal(rng, (16, 32)), np.ones(16), schedule=file)
