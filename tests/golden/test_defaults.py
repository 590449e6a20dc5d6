"""With default settings a result is right, or is refused with the cause and the fix."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import c3po
from c3po import registry
from c3po.arrays import complex_normal, from_pairs
from c3po.modulation import CONSTELLATIONS, draw_symbols, mean_energy
from support import DATA

pytestmark = pytest.mark.filterwarnings("error")

FLAT = [f"{algo}:float" for algo in registry.FLOATING]
FLAT += [name for name, model in registry.BIT_ACCURATE.items() if not model.WIDEBAND]
WIDEBAND = [*(f"{algo}:float" for algo in registry.WIDEBAND), "ofdm:fixed"]
EVERY = [(name, ()) for name in FLAT] + [(name, (36,)) for name in WIDEBAND]


def precode(name, H, s, **options):
    if s.ndim == 3:
        return c3po.precode_ofdm(H, s, *name.split(":"), fft=64, **options)
    return c3po.precode(H, s, *name.split(":"), **options)


def estimates(H, result):
    """What the users make of what they receive through the caller's own H."""
    if H.ndim < 4:
        return result.beta * (H @ result.x[..., None])[..., 0]
    on_bins = np.fft.fft(result.x, axis=1, norm="ortho")[:, np.arange(36) - 18]
    return result.beta[:, None] * (H @ on_bins[..., None])[..., 0]


def wrong_share(H, s, result):
    """Of QPSK symbols."""
    got = estimates(H, result)
    return np.mean((got.real * s.real <= 0) | (got.imag * s.imag <= 0))


@pytest.mark.parametrize("scale", [1e-9, 0.1, 0.5, 3, 1e4])
def test_path_loss_costs_no_symbols(rng, scale):
    H, s = scale * complex_normal(rng, (200, 16, 32)), draw_symbols(rng, "qpsk", (200, 16))
    assert wrong_share(H, s, c3po.precode(H, s)) < 0.015


@pytest.mark.parametrize("name", ["c3po:fixed", "c3po:float", "c3po:axis", "c2po:fixed"])
def test_users_who_are_alike_are_served(rng, name):
    H, s = np.load(DATA / "inputs/clustered.npz")["H"], draw_symbols(rng, "qpsk", (50, 4))
    result = precode(name, H, s)
    by_hand = precode(name, H * c3po.safe_scale(H), s, normalize="none")
    assert wrong_share(H, s, result) < 0.03 and np.array_equal(result.phases, by_hand.phases)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "band"), EVERY)
def test_a_channel_of_unit_power_is_taken_as_it_is(rng, name, band):
    count = 3 if band else 200
    H, s = (
        complex_normal(rng, (count, *band, 16, 32)),
        draw_symbols(rng, "qpsk", (count, *band, 16)),
    )
    H *= rng.uniform(0.9, 1.1, (count, *[1] * (H.ndim - 1)))
    assert np.array_equal(precode(name, H, s).x, precode(name, H, s, normalize="none").x)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "band"), EVERY)
@pytest.mark.filterwarnings("ignore:.*(wrapped|saturated):c3po.QuantizationWarning")
@settings(max_examples=12)
@given(st.sampled_from(list(CONSTELLATIONS)), st.booleans(), st.integers(0, 2**32))
def test_splitting_a_batch_changes_no_phase(name, band, mod, stated, seed):
    """Nor does leaving the modulation unsaid, wherever that is not refused."""
    rng, N, U = np.random.default_rng(seed), 2 if band else 5, 2 if seed % 2 else 4
    H, s = complex_normal(rng, (N, *band, U, 8)), draw_symbols(rng, mod, (N, *band, U))
    H[0] *= 10 ** rng.uniform(-6, 3, (U, 1))
    H[-1] += 2 * complex_normal(rng, (8,))  # users who are alike
    s *= mean_energy(CONSTELLATIONS[mod]) ** -0.5 if seed % 3 else 1

    def x(part):
        try:
            return precode(name, H[part], s[part], mod=mod if stated else None).x
        except c3po.InputError as error:
            assert not stated and "give mod" in str(error)

    whole = x(slice(N))
    for part in [slice(1, N), *(slice(n, n + 1) for n in range(N))]:
        if (alone := x(part)) is not None and whole is not None:
            np.testing.assert_allclose(alone, whole[part], atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "band"), EVERY)
@settings(max_examples=8)
@given(st.floats(-6, 3) | st.floats(-0.5, 0.5), st.integers(0, 7))
def test_scaling_a_users_row_keeps_the_error_rate(name, band, exponent, user):
    rng, N = np.random.default_rng(5), 2 if band else 60
    H, s = complex_normal(rng, (N, *band, 8, 32)), draw_symbols(rng, "qpsk", (N, *band, 8))
    lossy = H * np.where(np.arange(8) == user, 10**exponent, 1)[:, None]
    before, after = (wrong_share(h, s, precode(name, h, s, mod="qpsk")) for h in (H, lossy))
    assert after <= 1.25 * before + 0.005


@pytest.mark.parametrize("name", ["c3po:fixed", "c3po:float", "c3po:axis", "mrtq2:fixed"])
@pytest.mark.parametrize("scale", [2.0**-20, 2.0**-6, 2.0**4, 2.0**20])
def test_the_size_of_a_vector_does_not_count_where_only_its_direction_should(rng, name, scale):
    H, s = complex_normal(rng, (20, 4, 32)), draw_symbols(rng, "qpsk", (20, 4))
    usual, scaled = precode(name, H, s), precode(name, H, scale * s)
    assert np.array_equal(scaled.phases, usual.phases)
    assert scaled.beta == pytest.approx(scale * usual.beta)


@pytest.mark.long
def test_a_vector_whose_sums_would_wrap_is_halved_and_no_other(rng):
    H, s = complex_normal(rng, (120, 32, 256)), draw_symbols(rng, "64qam", (120, 32))
    with pytest.warns(c3po.QuantizationWarning, match="sums wrapped"):
        papers, as_it_is = (run(H, s, normalize="none") for run in (c3po.trace, c3po.precode))
    ours, kept = c3po.precode(H, s), ~papers.overflows.wrapped
    assert 0 < kept.sum() < 100 and np.array_equal(ours.phases[kept], papers.phases[kept])
    wrong, in_floats, with_wraps = (
        np.sum(np.abs((estimates(H, result) - s).view(float)) > 1)
        for result in (ours, c3po.precode(H, s, model="float"), as_it_is)
    )
    assert wrong < 1.5 * in_floats < with_wraps / 3
    assert np.array_equal(c3po.trace(H, s).phases, ours.phases)


def test_delays_far_beyond_the_prefix_are_refused():
    with pytest.raises(c3po.InputError, match=r"outlasts the cyclic prefix.*smaller spacing"):
        c3po.ber(8, 2, precoders="zf", delay_spread=3e-6)


def test_a_user_that_c3po_cannot_reach_is_refused(rng):
    with pytest.raises(c3po.InputError, match="user 1 of channel 0 is all zero"):
        c3po.precode(complex_normal(rng, (2, 8)) * [[1], [0]], [1, 1])


@pytest.mark.parametrize("name", ["chain:fixed", "chain:float", "steered:fixed"])
def test_one_vector_a_call_gets_the_phases_of_the_batch_or_is_refused(rng, name):
    H, s = complex_normal(rng, (4, 32)), draw_symbols(rng, "16qam", (20, 4))
    s[0] = [1 + 1j, -1 + 1j, 1 - 1j, 1 + 1j]  # these could be QPSK
    batch = precode(name, H, s, mod="16qam").phases
    assert np.array_equal([precode(name, H, one, mod="16qam").phases for one in s], batch)
    for unsaid in (s[0], s[1], s):
        with pytest.raises(c3po.InputError, match="give mod"):
            precode(name, H, unsaid)


@pytest.mark.parametrize("mod", CONSTELLATIONS)
@pytest.mark.parametrize("unit", [False, True])
def test_symbols_that_leave_no_doubt_need_no_mod(rng, mod, unit):
    energy = 1 if unit else mean_energy(CONSTELLATIONS[mod])
    H, s = complex_normal(rng, (16, 64)), draw_symbols(rng, mod, (3, 16))
    s *= (energy / mean_energy(CONSTELLATIONS[mod])) ** 0.5
    stated = c3po.precode(H, s, "chain", mod=mod, energy=energy).phases
    assert np.array_equal(c3po.precode(H, s, "chain").phases, stated)


def test_the_shipped_schedule_is_not_chosen_by_symbols_in_doubt(rng):
    H, s = complex_normal(rng, (16, 256)), draw_symbols(rng, "64qam", (2, 16))
    s[0] = draw_symbols(rng, "16qam", (16,))
    with pytest.raises(c3po.InputError, match="give mod"):
        c3po.precode(H, s, schedule="fast")
    both, one = (c3po.precode(H, v, schedule="fast", mod="64qam").phases for v in (s, s[:1]))
    assert np.array_equal(both[:1], one)


@pytest.mark.parametrize(("top", "band"), [("chain", ()), ("ofdm", (288,))])
@pytest.mark.parametrize("mod", ["qpsk", "16qam", "64qam"])
def test_a_driver_refuses_symbols_that_cannot_have_its_energy(rng, top, band, mod):
    energy = mean_energy(CONSTELLATIONS[mod])
    unit = draw_symbols(rng, mod, (8, *band, 4)) / energy**0.5
    with pytest.raises(c3po.InputError, match=f"not {mod} of energy {energy:g}; .* energy"):
        c3po.Driver(top, 8, 4, mod=mod).pack_symbols(unit)
    frame = c3po.Driver(top, 8, 4, mod=mod, energy=1).pack_symbols(unit)
    assert from_pairs(frame.view("<i2").reshape(-1, 2)) / 4096 == pytest.approx(
        unit.ravel(), abs=2e-4
    )


@pytest.mark.parametrize(
    ("scale", "stated", "cause"),
    [
        (0.5, {}, "not 16qam of energy 10"),
        (1, {"energy": 1}, "not 16qam of energy 1;"),
        (3, {"energy": 90}, "s saturates.*unit energy"),
        (1e-3, {"energy": 1e-5}, "the gain.*unit energy"),
        (1, {"energy": -1}, "energy is -1"),
    ],
)
def test_the_model_refuses_them_too(rng, scale, stated, cause):
    H, s = complex_normal(rng, (4, 32)), draw_symbols(rng, "16qam", (8, 4))
    with pytest.raises(c3po.InputError, match=cause):
        c3po.precode(H, scale * s, "chain", mod="16qam", **stated)


def test_the_ofdm_model_is_bit_accurate_wherever_there_is_hardware(rng, cli, tmp_path):
    H, s = complex_normal(rng, (1, 36, 2, 8)), draw_symbols(rng, "qpsk", (1, 36, 2))
    fixed, floating = (precode(f"ofdm:{model}", H, s).phases for model in ("fixed", "float"))
    assert np.array_equal(c3po.precode_ofdm(H, s, fft=64).phases, fixed)
    assert not np.array_equal(fixed, floating)

    np.savez(file := tmp_path / "data.npz", H=H[0], s=s[0])
    with_core, without = (
        cli("precode", file, "--layout=KUB", "--fft", n, "--json") for n in (64, 48)
    )
    assert with_core.json["phases"] == fixed.tolist()
    assert without.json["settings"]["model"] == "float" and "floating point" in without.err


def test_the_default_receiver_shows_the_floor_that_a_real_one_has():
    real, papers = (
        c3po.ber(256, 16, "64qam", 1000, "c3po:fixed", **receiver)["c3po:fixed"]
        for receiver in ({}, {"receiver": "vector"})
    )
    assert real.noiseless_ber > 0.005 and papers.noiseless_ber < 0.0005


def test_every_interface_has_that_default(cli, tmp_path):
    link = "-B4", "-U2", "--trials=480", "--json"
    assert cli("ber", *link).json["settings"]["receiver"] == "block"
    tuned = cli("tune", *link, "--iterations=1", "-o", tmp_path / "a.json")
    assert tuned.json["receiver"] == "block"
    report = c3po.tune(4, 2, trials=480, iterations=1, output=tmp_path / "b.json")
    assert report.settings["receiver"] == "block"


@pytest.mark.parametrize(
    ("trials", "channels", "block"),
    [(10_000, None, 256), (1000, None, 32), (480, None, 16), (10_000, 100, 64)],
)
def test_a_short_run_or_a_long_file_gets_shorter_blocks(rng, trials, channels, block):
    H = channels and complex_normal(rng, (channels, 2, 8))
    rates = c3po.ber(8, 2, "qpsk", trials, "zf", channels=H)
    assert rates.settings["block"] == block and rates["zf"].power_at_1pct_ci_db


def test_a_run_that_cannot_take_all_channels_spreads_over_them(rng):
    H, seen = complex_normal(rng, (3000, 2, 8)), set()

    def mine(channels, s):
        seen.update(np.flatnonzero(np.isin(H[:, 0, 0], channels[:, 0, 0])))
        return np.ones((len(s), 8))

    c3po.ber(8, 2, "qpsk", 480, mine, channels=H)
    assert seen == set(range(0, 3000, 100))


def test_the_power_at_an_error_rate_is_the_same_on_any_grid(cli):
    def ber_of_zf(power):
        half_spacing = np.sqrt(10 ** (power / 10) * (32 - 4) / 4 / 5)
        return np.array([3, 2, -1]) @ stats.norm.sf(np.array([1, 3, 5]) * half_spacing) / 4

    words = "ber", "-B32", "-U4", "--mod=16qam", "--precoders=zf", "--json", "--power"
    coarse, *others = (
        cli(*words, *grid).json["curves"][0] for grid in ((0, 20, 10), (0.3, 19, 7), (4, 9, 0.1))
    )
    exact = optimize.brentq(lambda power: ber_of_zf(power) - 0.01, 0, 20)
    assert coarse["power_at_1pct_db"] == pytest.approx(exact, abs=0.1)
    assert coarse["power_db"] == [0, 10, 20] and len(coarse["ber"]) == len(coarse["evm"]) == 3
    for key in ("power_at_1pct_db", "power_at_1pct_ci_db", "power_at_0p1pct_db"):
        assert [curve[key] for curve in others] == [coarse[key]] * 2


def test_squid_designs_for_the_same_power_on_any_grid():
    low, high = (
        c3po.ber(8, 2, "qpsk", 30, "squid", fft=32, power_db=grid)["squid"]
        for grid in ([-20, 6], [0, 30])
    )
    assert (low.settings, low.power_at_1pct_db) == (high.settings, high.power_at_1pct_db)


def test_the_command_and_python_prepare_a_file_alike(rng, cli, tmp_path):
    H, s = complex_normal(rng, (3, 4, 16)), draw_symbols(rng, "16qam", (3, 4)) / 2
    H[1] *= 1e-3
    np.savez(file := tmp_path / "data.npz", H=H, s=s)
    for algo in ("c3po", "chain"):
        done = cli("precode", file, f"--algo={algo}", "--mod=16qam", "--energy=2.5", "--json")
        ours = c3po.precode(H, s, algo, mod="16qam", energy=2.5)
        assert done.json["phases"] == ours.phases.tolist() and "in 1 of 3 channels" in done.err
        assert np.array(done.json["beta"]) @ [1, 1j] == pytest.approx(ours.beta)


def test_a_trace_follows_precode_or_takes_h_as_it_is(rng):
    H, s = 0.3 * complex_normal(rng, (4, 16)), draw_symbols(rng, "qpsk", (4,))
    assert np.array_equal(c3po.trace(H, s).phases[0], c3po.precode(H, s).phases)
    loaded = from_pairs(c3po.trace(H, s, normalize="none").Hbar[0, :4]) / 256
    assert loaded == pytest.approx(H, abs=0.003)
