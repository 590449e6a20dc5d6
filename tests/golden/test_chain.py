import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import c3po
import fxp_chain_reference
from c3po.arrays import complex_normal, from_pairs, to_pairs
from c3po.designs.chain.hardware import ChainHardware
from c3po.designs.chain.model import ChainModel
from c3po.designs.descent.codes import Codes
from c3po.modulation import CONSTELLATIONS, draw_symbols
from c3po.precoders import chain_channel
from c3po.registry import settings_for
from support import DATA

BLOCK = {"receiver": "block"}
ALGOS = ("chain", "steered")


def chain(B, U, algo="chain", **options):
    return ChainModel.configure(B, U, algo, settings_for(**options))


def manuals_steering(H, ridge):
    energy, active = np.linalg.norm(H) ** 2, H.any(axis=1).sum()
    W = np.linalg.solve(H @ H.conj().T + ridge * energy / active * np.eye(len(H)), H)
    return W * energy / np.vdot(W, H).real


@pytest.mark.parametrize(
    ("B", "U", "passes", "stages", "mod", "size"),
    [
        (32, 16, 2, 16, "bpsk", 1),
        (20, 5, 3, 3, "qpsk", 3),
        (64, 4, 1, 7, "8psk", 1),
        (6, 2, 4, 6, "64qam", 1),
        (4, 4, 2, 2, "16qam", 9),
    ],
)
@pytest.mark.parametrize("algo", ALGOS)
def test_the_model_equals_the_manual_in_fxpmath_at_every_stage(
    rng, algo, B, U, passes, stages, mod, size
):
    design = chain(B, U, algo, passes=passes, stages=stages, mod=mod)
    H, s = size * complex_normal(rng, (1, U, B)), draw_symbols(rng, mod, (1, U))
    aim = design.plan.aim(H)
    aim.gain[:] *= size
    h = design.formats.h.quantize(to_pairs(design.matrices(H)))
    symbols = design.SYMBOLS.quantize(to_pairs(s))
    W = manuals_steering(H[0], design.plan.schedule_for(mod).ridge) if algo == "steered" else None
    trace = design.run(Codes.of(aim, design.words.later_range), h, symbols)
    log = fxp_chain_reference.chain(H[0], s[0], aim.gain[0], aim.keep[0], aim.signs_only, stages, W)
    assert np.array_equal(from_pairs(trace.r[0]) / 32, [r for r, _ in log])
    assert trace.phases[0].tolist() == [phases for _, phases in log]
    assert trace.saturated.any() == (size > 1)


def test_the_gain_is_the_manuals_formula(rng):
    H, design = complex_normal(rng, (1, 4, 16)), chain(16, 4, mod="16qam")
    schedule = design.plan.schedule_for("16qam")
    inverse = np.linalg.solve(
        H[0] @ H[0].conj().T + 0.01 * np.linalg.norm(H) ** 2 / 16 * np.eye(4), H[0]
    )
    aim = design.plan.aim(H)
    assert aim.gain[0] == pytest.approx(
        np.array(schedule.c) * (16 / 10) ** 0.5 / np.linalg.norm(inverse)
    )
    assert aim.keep[0] == pytest.approx(np.array(schedule.keep) * np.linalg.norm(H) ** 2 / 16)


@pytest.mark.parametrize("threads", [0, 1, 2])
@pytest.mark.parametrize(("B", "U"), [(2, 2), (15, 5), (64, 16), (64, 32)])
@pytest.mark.parametrize("eps", [1e-3, 0.5])
def test_the_cholesky_factor_gives_what_the_eigenvalues_do(rng, B, U, eps, threads):
    H = complex_normal(rng, (40, U, B))
    H[10:20] += 20 * complex_normal(rng, (10, 1, B))  # users who are much alike
    H[20:30, 0] = H[20:30, 1]  # two who are the same
    H[25:] *= rng.random((15, U, 1)) < 0.5  # idle users
    H[-1] = 0
    values = np.linalg.svd(H, compute_uv=False) ** 2
    n = values.sum(axis=1) / B
    expected = np.sum(values / (values + eps * np.where(n > 0, n, 1)[:, None]) ** 2, axis=1)
    found = chain_channel.powers(H, eps, threads)
    assert found.column == pytest.approx(n) and found.inverse == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("threads", [0, 1])
def test_equal_users_and_a_tiny_eps_still_have_a_factor(rng, threads):
    H = np.repeat(complex_normal(rng, (20, 1, 8)), 4, axis=1)
    assert np.isfinite(chain_channel.powers(H, 1e-300, threads)).all()


@st.composite
def chain_formats(draw):
    def one(most_bits, most_frac):
        bits = draw(st.integers(4, most_bits))
        return c3po.Format(bits, draw(st.integers(0, min(bits - 1, most_frac))))

    h = one(16, 15)
    hr, hz = one(16, h.frac), one(10, h.frac)
    f, r = one(10, hr.frac + 2), c3po.Format(draw(st.integers(hr.bits, 24)), hr.frac)
    assume(hz.frac + f.frac >= 5)
    return c3po.Formats(h=h, hr=hr, hz=hz, r=r, f=f)


@settings(max_examples=300)
@given(
    st.integers(2, 32),
    st.integers(1, 9),
    st.integers(1, 4),
    st.integers(1, 20),
    st.just(c3po.Formats()) | chain_formats(),
    st.sampled_from(list(CONSTELLATIONS)),
    st.sampled_from([0.05, 1, 1, 3, 1e6]),
    st.integers(0, 2**32),
)
def test_the_kernel_equals_the_readable_model(U, A, passes, stages, formats, mod, gain, seed):
    rng, B = np.random.default_rng(seed), A * U
    algo = ALGOS[seed // 6 % 2]
    design = chain(B, U, algo, passes=passes, stages=min(stages, B), formats=formats, mod=mod)
    H, s = gain * complex_normal(rng, (1 + 2 * (seed % 2), U, B)), draw_symbols(rng, mod, (3, U))
    expected, actual = design.precode(H, s), design.precode(H, s, 1 + seed % 3)
    assert np.array_equal(actual[0], expected[0])
    assert np.array_equal(actual[1].table, expected[1].table)


@pytest.mark.parametrize(
    ("B", "mod", "most"),
    [
        (32, "bpsk", (5.3, 9.3)),
        (64, "qpsk", (5.15, 8.8)),
        (256, "16qam", (4.4, 7.7)),
        (256, "64qam", (11.4, 15.5)),
    ],
)
def test_it_reaches_its_error_rates_with_a_real_receiver(B, mod, most):
    (curve,) = c3po.ber(B, 16, mod, 76_800, "chain:fixed", seed=7, **BLOCK)
    assert curve.power_at_1pct_db <= most[0] and curve.power_at_0p1pct_db <= most[1]
    assert "r" not in curve.saturations


@pytest.mark.parametrize(("B", "mod"), [(32, "bpsk"), (128, "16qam")])
def test_fixed_point_loses_little(B, mod):
    curve = c3po.ber(B, 16, mod, 10_000, "chain,chain:fixed", **BLOCK)["chain:fixed"]
    assert curve.loss_against == "chain" and abs(curve.loss_at_1pct_db) < 0.15


@pytest.mark.parametrize(
    ("B", "U", "mod"),
    [
        (2, 2, "bpsk"),
        (8, 4, "qpsk"),
        (60, 12, "8psk"),
        (64, 32, "bpsk"),
        (96, 3, "64qam"),
        (1024, 2, "64qam"),
        (1024, 32, "16qam"),
    ],
)
@pytest.mark.parametrize("passes", [1, 2, 4])
def test_the_defaults_work_at_any_size(B, U, mod, passes):
    """Against quantised zero forcing, at the power where that is nearest to 3% BER."""
    names = "chain:fixed,steered:fixed,zfq"
    *both, theirs = c3po.ber(B, U, mod, 960, names, passes=passes, block=32, **BLOCK)
    at = np.abs(np.log((np.array(theirs.ber) + 1e-9) / 0.03)).argmin()
    for ours in both:
        assert ours.ber[at] < 1.25 * theirs.ber[at] and "r" not in ours.saturations


def test_tuned_for_clustered_users_it_serves_them(tmp_path):
    H, file = c3po.load_channels(DATA / "inputs/clustered.npz"), tmp_path / "tuned.json"
    link = {"channels": H, "receiver": "block", "block": 128}
    untuned, tuned = c3po.tune(32, 4, "qpsk", 12_800, top="chain", output=file, **link)
    assert tuned.power_at_1pct_db <= 7.5 and tuned.power_at_1pct_db < untuned.power_at_1pct_db
    rates = c3po.ber(32, 4, "qpsk", 12_800, schedule=file, **link)
    assert rates["chain:fixed"].ber == tuned.ber and "c3po:axis" not in rates
    assert list(rates.settings["chain_schedule"]["c"]) == json.loads(file.read_text())["c"]


@pytest.mark.parametrize("scale", [1, 10**-0.5, 0.37, 2])
def test_precode_serves_scaled_symbols(rng, scale):
    H, s = complex_normal(rng, (4, 64)), draw_symbols(rng, "16qam", (50, 4))
    received = c3po.precode(H, scale * s, "chain", mod="16-QAM", energy=10 * scale**2).x @ H.T
    gain = np.vdot(s, received).real / np.vdot(s, s).real
    assert np.abs((received / gain - s).view(float)).max() < 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", ["fixed", "float"])
@pytest.mark.parametrize("mod", ["qpsk", "16qam"])
@pytest.mark.parametrize("algo", ALGOS)
def test_idle_users_and_silence_work(rng, algo, model, mod):
    H, s = complex_normal(rng, (8, 64)), draw_symbols(rng, mod, (20, 8))
    H[4:], s[0] = 0, 0
    received = c3po.precode(H, s, algo, model, mod=mod).x @ H[:4].T
    gain = np.vdot(s[:, :4], received).real / np.vdot(s[:, :4], s[:, :4]).real
    wrong_way = (received.view(float) * s[:, :4].view(float) < 0).any()
    assert not wrong_way and gain > 3
    assert mod == "qpsk" or np.abs((received / gain - s[:, :4]).view(float)).max() < 1
    assert c3po.precode(0 * H, s, algo, model, mod=mod).phases.shape == (20, 64)


def test_what_the_formats_cannot_hold_is_warned_of(rng):
    H, s = complex_normal(rng, (4, 64)), draw_symbols(rng, "qpsk", (3, 4))
    with pytest.warns(c3po.QuantizationWarning, match="r saturated in format 9/5 for 3 of 3"):
        c3po.precode(H, s, "chain", mod="qpsk", formats=c3po.Formats(r=c3po.Format(9, 5)))
    with pytest.warns(c3po.QuantizationWarning, match="beyond what its register holds"):
        c3po.precode(H, s / 100, "chain", mod="qpsk", energy=2e-4, normalize="none")
    with pytest.warns(c3po.QuantizationWarning, match="lost in the steps of format 6/3"):
        c3po.precode(H / 10, s, "chain", mod="qpsk", normalize="none")
    weak, usual = (
        c3po.precode(h, s, "chain", "float", mod="qpsk", normalize="none").phases
        for h in (H / 1024, H)
    )
    assert np.array_equal(weak, usual)


GOOD = {"format": "c3po-chain-schedule", "format_version": 1, "B": 8, "U": 2, "stages": 4}
GOOD |= {"mod": "qpsk", "c": [1, 0.7], "keep": [0, 1], "eps": 0.5}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"c": [1]}, "one for each c"),
        ({"c": [1] * 5}, "from 1 to 4"),
        ({"c": [1, "2"]}, "c has '2'"),
        ({"c": [1, float("nan")]}, "c has nan"),
        ({"c": [1, 0]}, "must not be 0"),
        ({"keep": [1, 1]}, "0 as the first"),
        ({"eps": -1}, "eps has -1"),
        ({"mod": "qam"}, "choose one of"),
        ({"stages": 9}, "stages is 9"),
        ({"B": 16}, "is for 16x2"),
        ({"format_version": 2}, "upgrade"),
        ({"format": "other"}, "not a c3po-chain-schedule"),
        ({"c": None}, "not a schedule"),
    ],
)
def test_bad_schedules_are_refused(tmp_path, change, cause):
    (tmp_path / "s.json").write_text(json.dumps(GOOD | change))
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(8, 2, "qpsk", 10, "chain:fixed", schedule=tmp_path / "s.json")


def test_a_schedule_sets_passes_and_stages_and_is_for_one_modulation(tmp_path):
    (file := tmp_path / "s.json").write_text(json.dumps(GOOD))
    assert c3po.ber(8, 2, "qpsk", 10, "chain", schedule=file).settings["stages"] == 4
    with pytest.raises(c3po.InputError, match="has 2 passes"):
        c3po.ber(8, 2, "qpsk", 10, "chain", schedule=file, passes=3)
    with pytest.raises(c3po.InputError, match="only chain:fixed follows it"):
        c3po.ber(8, 2, "qpsk", 10, "c3po:axis", schedule=file)
    with pytest.warns(UserWarning, match="tuned for qpsk"):
        c3po.ber(8, 2, "16qam", 10, "chain", schedule=file)


def test_the_latency_is_the_manuals_formula_and_within_its_bound():
    for B, U, P, S in [(32, 16, 2, 16), (256, 16, 2, 16), (60, 12, 3, 7), (2, 2, 1, 1)]:
        assert (
            ChainHardware(chain(B, U, passes=P, stages=S)).timing.latency
            == P * (S * (U + 15) + B + 4) + 2 * U + 4
        )
    assert ChainHardware(chain(256, 16)).timing.latency <= 1700
