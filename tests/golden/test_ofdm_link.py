"""Link simulations with OFDM: their channels, their shortcut, and what they report."""

import numpy as np
import pytest
from scipy import signal
from scipy.special import ndtr

import c3po
from c3po.arrays import complex_normal
from c3po.link import simulate, tdl
from c3po.link.channels import ChannelModel
from c3po.modulation import draw_symbols
from c3po.multipath import on_subcarriers
from c3po.waveform import Carrier
from support import DATA

SMALL = {"B": 16, "U": 2, "mod": "qpsk", "trials": 40, "fft": 64, "spacing": 120e3}
SMALL["delay_spread"] = 50e-9
OWN = {key: value for key, value in SMALL.items() if key != "delay_spread"}
TDL_C = {"profile": "tdl-c", "delay_spread": 300e-9}


@pytest.mark.parametrize(
    ("B", "mod", "most"),
    [(64, "16qam", (5.1, 8.1)), (128, "64qam", (7.8, 11.0)), (32, "qpsk", (2.05, 4.85))],
)
def test_the_error_rates_on_tdl_c(B, mod, most):
    (curve,) = c3po.ber(B, 8, mod, 60, "ofdm", seed=11, **TDL_C)
    assert curve.power_at_1pct_db <= most[0] and curve.power_at_0p1pct_db <= most[1]
    assert curve.out_of_band == pytest.approx(0.11, abs=0.025)


def test_the_error_rates_on_a_panel():
    with pytest.warns(UserWarning, match="outlasts the cyclic prefix"):
        H = c3po.load_channels(DATA / "inputs/uma_panel.npz", fft=512)
    (curve,) = c3po.ber(64, 8, "16qam", 60, "ofdm", channels=H, fft=512, seed=11)
    assert curve.power_at_1pct_db <= 9.1 and curve.power_at_0p1pct_db <= 13.5


@pytest.mark.parametrize(("last_tap", "is_exact"), [(9, True), (10, False)])
def test_the_shortcut_in_frequency_is_a_stream_with_a_prefix_in_time(rng, last_tap, is_exact):
    waveform, prefix = Carrier(128, 75).waveform(), 9
    taps = complex_normal(rng, (last_tap + 1, 2, 8))
    delays = np.arange(len(taps))[:, None, None] * np.ones((2, 1)) / (128 * 30e3)
    assert delays[9, 0, 0] == pytest.approx(waveform.prefix_seconds)
    H = on_subcarriers(taps, delays, waveform)
    x = c3po.precode_ofdm(H, draw_symbols(rng, "qpsk", (3, 75, 2)), fft=128).x
    stream = np.concatenate([x[:, -prefix:], x], axis=1).reshape(-1, 8)
    heard = [sum(np.convolve(stream[:, b], taps[:, u, b]) for b in range(8)) for u in range(2)]
    windows = np.transpose(heard)[: len(stream)].reshape(3, -1, 2)[:, prefix:]
    y = np.fft.fft(windows, axis=1, norm="ortho")[:, np.arange(-37, 38)]
    assert np.allclose(y, waveform.receive(H[None], x)) == is_exact


def test_the_power_is_that_of_a_sample_over_the_noise_in_a_sample():
    """One user on equal antennas gets B^2 N / K of signal on each subcarrier."""
    H, power = np.ones((24, 1, 4)), np.array([-8.0, -4.0])
    (curve,) = c3po.ber(4, 1, "qpsk", 3000, "zf", channels=H[None], fft=64, power_db=power)
    assert curve.ber == pytest.approx(ndtr(-np.sqrt(4 * 10 ** (power / 10) * 64 / 24)), rel=0.05)
    assert curve.noiseless_evm < 1e-12 and curve.out_of_band < 1e-20


@pytest.mark.parametrize(("profile", "count"), [("tdl-a", 23), ("tdl-b", 23), ("tdl-c", 24)])
def test_a_delay_line_has_unit_power_and_its_delay_spread(rng, profile, count):
    waveform = Carrier(64, 2, 30e3).waveform()
    channel = tdl.TdlChannels.of(ChannelModel(csi_error=0.2), waveform, profile, 200e-9)
    believed, H = channel.draw(rng, 0, 20, 20, 100)
    assert len(tdl.taps(profile)[0]) == count and np.mean(abs(H) ** 2) == pytest.approx(1, abs=0.02)
    assert np.mean(H * believed.conj()) == pytest.approx(0.8**0.5, abs=0.02)
    # Close by, the correlation is 1 - (2 pi f spread)^2 / 2, and it turns with the mean delay.
    alike = np.vdot(H[:, 0], H[:, 1]) / np.linalg.norm(H[:, 0]) / np.linalg.norm(H[:, 1])
    assert np.sqrt(2 - 2 * abs(alike)) / (2 * np.pi * 30e3) == pytest.approx(200e-9, rel=0.02)
    assert np.angle(alike) < 0


def test_delays_beyond_the_prefix_are_told_of(caplog):
    link = {"B": 4, "U": 1, "trials": 30, "precoders": "zf", "fft": 64}
    c3po.ber(**link, delay_spread=270e-9)
    assert not caplog.text
    c3po.ber(**link, delay_spread=300e-9)
    assert "2.6 us, outlasts the cyclic prefix of 2.34 us" in caplog.text
    with pytest.warns(UserWarning, match="8.65 us, outlasts the cyclic prefix .* about -2. dB"):
        c3po.ber(**link, delay_spread=1e-6)


@pytest.mark.parametrize("algo", ["zf", "ofdm"])
def test_the_spectrum_is_that_of_the_oversampled_stream(algo):
    sent = []

    def recording(H, s):
        sent.append(c3po.precode_ofdm(H, s, algo).x)
        return sent[-1]

    (curve,) = c3po.ber(16, 4, "16qam", 30, recording, fft=512)
    x = np.concatenate(sent)
    stream = np.concatenate([x[:, -36:], x], axis=1).reshape(-1, 16).repeat(8, axis=0)
    hz, density = signal.welch(
        stream.T, 8 * 15.36e6, nperseg=2**14, return_onesided=False, detrend=False
    )

    def around(middle, width):
        return density[:, np.abs(hz - middle) < width / 2].mean()

    own, *beside = (around(middle - 15e3, 8.64e6) for middle in (0, -10e6, 10e6))
    assert curve.aclr_db == pytest.approx(10 * np.log10(own / max(beside)), abs=0.1)
    levels = [10 * np.log10(around(middle, 125e3) / own) for middle in curve.spectrum_hz]
    assert np.median(np.abs(np.subtract(levels, curve.spectrum_db))) < 0.2
    on_bins = np.abs(np.fft.fft(x, axis=1)) ** 2
    assert curve.out_of_band == pytest.approx(on_bins[:, 144:-144].sum() / on_bins.sum(), abs=1e-9)
    assert (curve.out_of_band > 0.05) == (algo == "ofdm")


def test_the_constellation_has_the_evm_that_is_reported():
    (curve,) = c3po.ber(**SMALL | {"mod": "64qam", "B": 32}, precoders="ofdm")
    points = np.array(curve.constellation)
    error = points - (2 * np.floor(points / 2) + 1)
    assert np.sqrt(2 * np.mean(error**2) / 42) == pytest.approx(curve.noiseless_evm, rel=0.1)
    assert len(points) == 1000 and curve.evm[-1] > curve.noiseless_evm > 0.005


def test_squid_gets_the_design_power_that_suits_it():
    link = {"B": 32, "U": 2, "mod": "qpsk", "trials": 40, "precoders": "squid", "fft": 64}
    (best,) = c3po.ber(**link, subcarriers=48)
    chosen = best.settings["design_power"]
    assert c3po.ber(**link, subcarriers=48, design_power=chosen)["squid"] == best
    for power in (chosen - 9, chosen + 9):
        (other,) = c3po.ber(**link, subcarriers=48, design_power=power)
        assert (other.power_at_1pct_db or np.inf) > best.power_at_1pct_db


def test_squid_does_not_break_down_on_few_subcarriers():
    assert (
        c3po.ber(32, 4, "qpsk", 30, "squid", fft=256, subcarriers=16)["squid"].noiseless_evm < 0.1
    )


def test_workers_and_an_interruption_change_nothing(tmp_path, monkeypatch):
    def interrupt(done):
        if done > 200:
            raise KeyboardInterrupt

    link = SMALL | {"trials": 800, "precoders": "zfq,ofdm"}
    monkeypatch.setattr(simulate, "SAVE_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        c3po.ber(**link, checkpoints=tmp_path, progress=interrupt)
    other, seen = [], []
    c3po.ber(**link | {"spacing": 60e3}, checkpoints=tmp_path, progress=other.append)
    resumed = c3po.ber(**link, checkpoints=tmp_path, progress=seen.append)
    assert resumed == c3po.ber(**link, workers=1) and other[0] == 0 and seen[0] > 200
    assert resumed["ofdm"].power_at_1pct_ci_db


@pytest.mark.parametrize("block", [1, 3])
def test_a_callers_precoder_meets_the_same_trials(block):
    def mine(H, s):
        assert H.shape[1:] == (36, 2, 16) and s.shape == (len(H), 36, 2)
        assert np.array_equal(H[0], H[1]) == (block > 1)
        return c3po.precode_ofdm(H, s, model="float", fft=64, mod="qpsk").x

    rates = c3po.ber(**SMALL | {"trials": 90}, precoders=[mine, "ofdm"], block=block)
    assert rates["mine"].ber == rates["ofdm"].ber and rates.settings["block"] == block


def test_a_callers_channels_are_scaled_over_the_whole_band(rng):
    pool = complex_normal(rng, (5, 36, 4, 16)) * np.geomspace(1, 0.01, 36)[:, None, None]
    pool[:, :, 1] = 0
    lossy = pool * 10 ** rng.uniform(-5, -3, (5, 1, 4, 1))

    def mine(H, s):
        np.testing.assert_allclose(np.mean(np.abs(H) ** 2, axis=(1, 3)), 1)
        assert np.abs(H[:, 0]).mean() > 50 * np.abs(H[:, -1]).mean()
        return np.ones((len(s), 64, 16))

    for channels in (lossy, lossy[0], lambda rng, N: lossy[np.arange(N) % 5]):
        assert "mine" in c3po.ber(**OWN, precoders=mine, channels=channels, subcarriers=36)


def test_bins_move_the_subcarriers():
    rates = c3po.ber(**SMALL, precoders="zf", bins=range(4, 20))
    loudest = np.array(rates["zf"].spectrum_hz)[np.array(rates["zf"].spectrum_db) > -3]
    assert 3 * 120e3 < loudest.min() < loudest.max() < 20 * 120e3
    assert rates.settings["bins"] == list(range(4, 20)) and rates.settings["subcarriers"] == 16


def test_the_defaults_count_ofdm_symbols_and_yield_to_the_flat_ones():
    usual = c3po.ber(4, 1, precoders="zf", fft=32).settings
    assert [usual[key] for key in ("trials", "block", "subcarriers")] == [200, 1, 18]
    given = c3po.ber(4, 1, "bpsk", 10_000, "zf", fft=4, block=256, receiver="block").settings
    assert (given["trials"], given["block"]) == (10_240, 256)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"delay_spread": 300}, "it is in seconds; for 300 ns give 3e-07"),
        ({"delay_spread": -1e-7}, "give it in seconds"),
        ({"delay_spread": "300ns"}, "give it in seconds"),
        ({"spacing": 30}, "give it in Hz"),
        ({"profile": "cdl-a"}, "choose one of tdl-a"),
        ({"subcarriers": 600}, "600 subcarriers do not fit the 512 bins"),
        ({"fft": 8192, "subcarriers": 8000, "B": 128, "U": 16}, "the limit is 8,388,608"),
        ({"fft": 512, "block": 60_000}, "block is 60000"),
        ({"fft": 64, "receiver": "vector"}, "one gain for a channel"),
        ({"fft": 64, "precoders": "chain:fixed"}, "chain is for flat channels"),
        ({"precoders": "ofdm"}, "ofdm is for OFDM"),
        ({"channels": np.ones((3, 6, 2, 8))}, "with subcarriers, give fft"),
        ({"channels": np.ones((6, 2, 8)), "subcarriers": 8}, "the channel has 6, but you gave 8"),
        ({"channels": np.ones((2, 8)), "fft": 8}, r"give \(N, 5, 2, 8\), .* by subcarriers"),
        ({"channels": np.ones((1, 6, 2, 8)), "profile": "tdl-a"}, "their own delays"),
        ({"channels": np.ones((6, 2, 8)), "fft": 8}, "if this is one channel, add subcarriers=6"),
        ({"fft": 32, "precoders": lambda H, s: s}, r"return x as \(200, 32, 8\)"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(**{"B": 8, "U": 2} | options)


def test_each_kind_of_plot_shows_its_figures():
    rates = c3po.ber(**SMALL, precoders="zfq,ofdm")
    assert (
        c3po.plot(rates, kind="spectrum").lines[1].get_ydata().tolist() == rates["ofdm"].spectrum_db
    )
    panels = c3po.plot(rates, kind="constellation").figure.axes
    assert [p.collections[0].get_offsets().tolist() for p in panels] == [
        c.constellation for c in rates
    ]
    assert "TDL-C with 50 ns" in c3po.plot(rates).get_title()
    with pytest.raises(c3po.InputError, match="no curve has a spectrum"):
        c3po.plot(c3po.ber(4, 2, trials=9), kind="spectrum")


@pytest.mark.signoff
@pytest.mark.parametrize(
    ("spread", "evm", "floor"),
    [(0, 0.053, 0), (0.03, 0.056, 0), (0.1, 0.074, 0), (0.3, 0.12, 0), (1.25, 0.38, 0.09)],
)
def test_a_flat_precoder_floors_on_a_channel_with_delays(spread, evm, floor):
    """The chain, with sinc pulses timed to the strongest path. The spread is in symbols."""
    rng, errors = np.random.default_rng(1), []
    delays, powers = tdl.taps("tdl-c")
    late, main, wrong = spread * (delays - delays[powers.argmax()]), 8, []
    pulses = np.sinc(np.arange(-main, 24)[:, None] - late) * powers**0.5
    for _ in range(16):
        taps = np.tensordot(pulses, complex_normal(rng, (24, 16, 256)), 1)
        s = draw_symbols(rng, "16qam", (64, 16))
        x = c3po.precode(taps[main] / np.linalg.norm(pulses[main]), s, "chain", "float").x
        y = sum(np.roll(x, lag - main, axis=0) @ tap.T for lag, tap in enumerate(taps))
        parts, sent = (
            v.view(float) for v in (y / (np.vecdot(s.T, y.T).real / np.vecdot(s.T, s.T).real), s)
        )
        wrong += [np.sign(parts) != np.sign(sent), (abs(parts) > 2) != (abs(sent) > 2)]
        errors.append(np.mean((parts - sent) ** 2) / np.mean(sent**2))
    assert np.mean(errors) ** 0.5 == pytest.approx(evm, rel=0.03)
    assert np.mean(wrong) == pytest.approx(floor, abs=0.001 + floor / 6)


@pytest.mark.parametrize(("fft", "is_sparse"), [(32, False), (64, True)])
def test_channels_that_fill_few_bins_get_a_notice(rng, caplog, fft, is_sparse):
    c3po.ber(4, 2, trials=30, precoders="zf", channels=complex_normal(rng, (2, 18, 2, 4)), fft=fft)
    assert (f"fill only 18 of {fft} bins" in caplog.text) == is_sparse
