"""The wideband precoders, on a caller's own arrays."""

import csv
import tracemalloc

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import CONSTELLATIONS, draw_symbols, mean_energy
from c3po.precoders.ofdm import antenna_order
from c3po.precoders.ofdm_schedule import default_schedule
from support import DATA

REFERENCE = DATA / "reference" / "ofdm"
TURN = np.exp(1j * np.pi / 8)  # the phases of SQUID-OFDM's authors lie between ours


def fading(rng, K, U, B, fft=64, taps=4):
    return np.fft.fft(complex_normal(rng, (taps, U, B)) / taps**0.5, fft, axis=0)[
        np.arange(K) - K // 2
    ]


def received(H, x, bins=None):
    bins = np.arange(len(H)) - len(H) // 2 if bins is None else bins
    return np.einsum("kub,nkb->nku", H, np.fft.fft(x, axis=1, norm="ortho")[:, bins])


def evm(H, s, result):
    error = result.beta[:, None] * received(H, result.x) - s
    return np.linalg.norm(error) / np.linalg.norm(s)


@pytest.mark.parametrize("name", ["b16_u4_n64_qpsk", "b32_u4_n64_16qam_high_snr"])
@pytest.mark.parametrize(("algo", "theirs"), [("squid", "squid"), ("zfq", "zf")])
def test_every_phase_is_that_of_the_authors_simulator(name, algo, theirs):
    case = np.load(REFERENCE / f"{name}.npz")
    bins, fft = case["occupied"], len(case["symbols"])
    H = np.fft.fft(TURN * case["taps"], fft, axis=0)[bins]
    power = {"power_db": 10 * np.log10(len(bins) / fft / case["N0"])} if algo == "squid" else {}
    ours = c3po.precode_ofdm(H, case["symbols"][bins], algo, fft=fft, bins=bins, **power)
    assert np.array_equal(ours.phases, case[f"{theirs}_phase"])


def authors_rows(fft):
    rows = csv.DictReader((REFERENCE / "ber.csv").read_text().splitlines())
    return [row for row in rows if int(row["N"]) == fft and row["precoder"] != "WF"]


def bit_errors_with_their_receiver(rng, row, H, bins, labels):
    """For each draw of noise. Users divide by the root of their received power less the noise."""
    points = CONSTELLATIONS[row["mod"].lower()]
    points, fft = points / mean_energy(points) ** 0.5, int(row["N"])
    N0, (K, _, B) = 10 ** (-float(row["snr_db"]) / 10), H.shape
    algo = {"ZF": "zfq", "ZF_inf": "zf", "SQUID": "squid"}[row["precoder"]]
    power = {"power_db": 10 * np.log10(K / fft / N0)} if algo == "squid" else {}
    x = c3po.precode_ofdm(H, points[labels][None], algo, fft=fft, bins=bins, **power).x
    y = received(H, x, bins) * np.sqrt(K / (B * fft))
    y = y + complex_normal(rng, (8, *labels.shape)) * N0**0.5
    y /= np.sqrt(np.mean(np.abs(y) ** 2, axis=1, keepdims=True) - N0)
    return np.bitwise_count(np.abs(y[..., None] - points).argmin(-1) ^ labels).sum(axis=(1, 2))


@pytest.mark.parametrize("mod", ["QPSK", "16QAM"])
@pytest.mark.parametrize(
    ("fft", "trials"),
    [pytest.param(1024, 2, marks=pytest.mark.slow), pytest.param(4096, 1, marks=pytest.mark.long)],
)
def test_error_rates_are_those_of_the_authors_simulator(rng, fft, trials, mod):
    rows = [row for row in authors_rows(fft) if row["mod"] == mod]
    B, U, K, taps = (int(rows[0][key]) for key in ("B", "U", "occupied", "taps"))
    bins = [*range(fft - K // 2, fft), *range(1, K // 2 + 1)]
    channels = np.fft.fft(complex_normal(rng, (trials, taps, U, B)) / taps**0.5, fft, axis=1)
    labels = rng.integers(len(CONSTELLATIONS[mod.lower()]), size=(trials, K, U))
    assert len(rows) >= 9
    for row in rows:
        pairs = zip(channels[:, bins], labels, strict=True)
        errors = [bit_errors_with_their_receiver(rng, row, H, bins, sent) for H, sent in pairs]
        ours, theirs = np.mean(errors) * int(row["trials"]), int(row["bit_errors"])
        # Three deviations of a count, and 0.1 dB for the few channels that either side has.
        slope = -np.log(max(float(row["ber"]), 1e-5)) * np.log(10) / 10
        assert abs(ours - theirs) <= 3 * (ours + 1) ** 0.5 + 0.1 * slope * ours, (row, ours)


def by_the_equations(H, s, fft, mod, passes):
    """docs/ofdm.md, line by line. R is worked out afresh from the antennas that are seen."""
    (K, U, B), points = H.shape, CONSTELLATIONS[mod]
    plan, bins = default_schedule(B, U, passes, mod, K / fft), np.arange(K) - K // 2
    power, gram = np.sum(np.abs(H) ** 2) / K, H @ H.conj().swapaxes(1, 2)
    W = np.linalg.solve(gram + plan.ridge * power / U * np.eye(U), H)
    W *= np.sum(np.abs(H) ** 2) / np.sum(W.conj() * H).real
    inverse = np.linalg.solve(gram + plan.eps * power / B * np.eye(U), H)[::12]
    gain = np.sqrt(B * fft / (K * mean_energy(points)) / np.mean(np.sum(abs(inverse) ** 2, (1, 2))))
    x, order = np.zeros((fft, B), complex), antenna_order(B)
    for c, keep in zip(plan.c, plan.keep, strict=True):
        seen = x.copy()
        for turn, b in enumerate(order):
            if turn >= 3:
                seen[:, order[turn - 3]] = x[:, order[turn - 3]]
            R = c * gain * s - received(H, seen[None])[0]
            if mod in ("bpsk", "qpsk"):
                R = R.real * (R.real * s.real > 0) + 1j * R.imag * (R.imag * s.imag > 0)
            Z = np.zeros(fft, complex)
            Z[bins] = np.sum(W[:, :, b].conj() * R, axis=1)
            z = np.fft.ifft(Z, norm="ortho") + keep * power / B * x[:, b]
            x[:, b] = np.exp(1j * np.pi / 4 * np.round(np.angle(z) * 4 / np.pi))
    return x


@pytest.mark.parametrize(
    ("K", "U", "B", "mod", "passes"), [(36, 4, 16, "16qam", 2), (25, 3, 10, "qpsk", 3)]
)
def test_our_precoder_follows_its_equations(rng, K, U, B, mod, passes):
    H, s = fading(rng, K, U, B), draw_symbols(rng, mod, (K, U))
    ours = c3po.precode_ofdm(H, s, model="float", fft=64, passes=passes)
    np.testing.assert_allclose(ours.x, by_the_equations(H, s, 64, mod, passes), atol=1e-12)
    assert np.allclose(ours.x, np.exp(1j * np.pi / 4 * ours.phases))


def test_antennas_take_turns_far_apart():
    assert antenna_order(64)[:4] == [0, 25, 50, 11]
    assert all(sorted(antenna_order(B)) == list(range(B)) for B in range(1, 130))


@pytest.mark.parametrize("mod", CONSTELLATIONS)
@pytest.mark.parametrize(
    ("K", "fft", "U", "B"),
    [(36, 64, 4, 32), (64, 64, 2, 16), (5, 64, 2, 12), (75, 128, 5, 20), (27, 48, 1, 100)],
)
def test_the_defaults_beat_quantised_zero_forcing_at_any_size(mod, K, fft, U, B):
    link = {"fft": fft, "subcarriers": K, "block": -(-30 // K)}
    rates = c3po.ber(B, U, mod, 30 * link["block"], "zfq,ofdm", **link)
    ours, linear = (np.log(np.add(rates[name].ber, 1e-3)).mean() for name in ("ofdm", "zfq"))
    assert ours < linear + 0.03


@pytest.mark.parametrize("algo", ["ofdm", "squid", "zf", "zfq", "mrt", "mrtq"])
def test_a_batch_is_its_symbols_one_by_one(rng, algo):
    H = np.array([fading(rng, 20, 2, 8) for _ in range(3)])
    s = draw_symbols(rng, "16qam", (3, 20, 2))
    for channels in (H, H[:1]):
        whole = c3po.precode_ofdm(channels, s, algo, fft=64)
        assert whole.x.shape == (3, 64, 8) and whole.beta.shape == (3, 2)
        for n in range(3):
            alone = c3po.precode_ofdm(channels[n % len(channels)], s[n], algo, fft=64)
            np.testing.assert_allclose(alone.x, whole.x[n], atol=1e-12)
    assert np.mean(np.abs(whole.x) ** 2) == pytest.approx(1, rel=0.2)


@pytest.mark.parametrize(("algo", "most"), [("zf", 1e-9), ("ofdm", 0.09), ("squid", 0.15)])
def test_beta_scales_what_users_receive_to_their_symbols(rng, algo, most):
    H, s = (
        fading(rng, 36, 4, 32),
        draw_symbols(rng, "16qam", (300, 36, 4))[: 300 if most < 0.1 else 4],
    )
    assert evm(H, s, c3po.precode_ofdm(H, s, algo, fft=64)) < most


def test_the_scales_of_h_and_s_change_no_phase(rng):
    H, s = fading(rng, 36, 4, 16), draw_symbols(rng, "16qam", (2, 36, 4))
    as_it_is = {"model": "float", "fft": 64, "normalize": "none"}
    usual = c3po.precode_ofdm(H, s, **as_it_is).phases
    assert np.array_equal(c3po.precode_ofdm(H * 2.0**-20, s / 10**0.5, **as_it_is).phases, usual)


@pytest.mark.parametrize("algo", ["ofdm", "squid"])
def test_idle_users_and_empty_subcarriers_and_symbols(rng, algo):
    H, s = fading(rng, 36, 4, 32), draw_symbols(rng, "16qam", (3, 36, 4))
    H[:, 1] = H[::12] = s[:, :, 1] = s[:, ::12] = s[2] = 0
    result = c3po.precode_ofdm(H, s, algo, fft=64, mod="16qam")
    assert evm(H, s, result) < 0.15 and not result.beta[:, 1].any()


@pytest.mark.parametrize(("K", "U"), [(1, 4), (4, 4), (36, 2)])
def test_squids_usual_design_power_is_safe(rng, K, U):
    H, s = fading(rng, K, U, 32), draw_symbols(rng, "qpsk", (4, K, U))
    assert evm(H, s, c3po.precode_ofdm(H, s, "squid", fft=64)) < 0.15


def test_zero_forcing_passes_over_an_empty_subcarrier(rng):
    H, s = fading(rng, 9, 2, 8), draw_symbols(rng, "qpsk", (2, 9, 2))
    H[4] = s[:, 4] = 0
    assert evm(H, s, c3po.precode_ofdm(H, s, "zf", fft=64)) < 1e-9


H, S = np.ones((6, 2, 4)), np.ones((6, 2))


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((H, S), {"fft": 4}, "6 subcarriers do not fit the 4 bins"),
        ((H, S), {"fft": 8, "bins": [0, 1, 2, 3, 4, 1]}, "bin 1 is listed 2 times"),
        ((H, S), {"fft": 8, "bins": [0, 1, 2, 3, -1, 7]}, "bin -1, which is also 7 is listed"),
        ((H, S), {"fft": 8, "bins": [0, 1, 2, 3, 4, 8]}, "a bin is 8; .* from -4 to 7"),
        ((H, S), {"bins": [0.5] * 6}, "a bin is 0.5"),
        ((H, S), {"bins": 6}, "give a list"),
        ((H, S), {"bins": [1, 2]}, "the channel has 6, but bins lists 2"),
        ((H, S), {"fft": 8.0}, "fft is 8.0"),
        ((H, S.T), {}, r"s has shape \(2, 6\), but H has 6 subcarriers and 2 users"),
        ((H[0], S), {}, r"H has shape \(2, 4\); give \(K, U, B\)"),
        ((H.swapaxes(1, 2), S), {}, "U <= B"),
        (([H] * 2, [S] * 3), {}, "2 channels but s holds 3"),
        ((H * np.nan, S), {}, r"H\[0, 0, 0\] is NaN"),
        ((H * 0, S), {}, "H is all zero"),
        (([[1], [1, 2]], S), {}, "not a regular array"),
        ((H, S, "zf"), {}, "independent users"),
        ((H, S, "c3po"), {}, "c3po is for flat channels"),
        ((H, S, "wf"), {}, "choose one of"),
        ((H, S, "zfq", "fixed"), {}, "zfq has no fixed-point model"),
        ((H, S), {"passes": 5}, "passes is 5"),
        ((H, S, "squid"), {"power_db": [3, 4]}, "one number of dB"),
    ],
)
def test_bad_input_is_named(arguments, options, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.precode_ofdm(*arguments, **options)


def test_a_setting_of_another_precoder_is_warned_of():
    with pytest.warns(UserWarning, match="power_db has no effect on ofdm"):
        c3po.precode_ofdm(H, S, model="float", mod="bpsk", power_db=3)


def test_a_flat_call_points_to_the_wideband_one():
    with pytest.raises(c3po.InputError, match="use precode_ofdm"):
        c3po.precode(H[0], S[0], "squid")


@pytest.mark.parametrize(
    ("K", "U", "B", "symbols"), [(3276, 16, 256, 1), (8, 1, 512, 1), (3276, 8, 64, 1000)]
)
def test_too_much_is_refused_before_memory_is_taken(K, U, B, symbols):
    H, s = np.broadcast_to(1.0, (K, U, B)), np.broadcast_to(1.0, (symbols, K, U))
    tracemalloc.start()
    with pytest.raises(c3po.InputError, match="the limit is"):
        c3po.precode_ofdm(H, s, fft=4096)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2**20


def test_a_100_mhz_carrier_fits(rng):
    H, s = fading(rng, 3276, 8, 64, 4096), draw_symbols(rng, "16qam", (1, 3276, 8))
    assert evm(H, s, c3po.precode_ofdm(H, s, fft=4096)) < 0.09
