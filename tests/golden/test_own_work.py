"""Users' own precoders and channels in `ber`, and the public reader, tuner and plot."""

import functools
import json
import sys
import threading

import matplotlib.image
import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.link import simulate
from support import DATA, ROOT, shell

LINK = 16, 4, "qpsk", 3000
CLUSTERED = DATA / "inputs" / "clustered.npz"


def mrtq(H, s):
    matched = np.einsum("nub,nu->nb", H.conj(), s)
    return np.exp(1j * np.pi / 4 * np.round(np.angle(matched) * 4 / np.pi))


def zf(H, s, power=1):
    """With the power met on average over Rayleigh channels, like ours."""
    U, B = H.shape[1:]
    return (np.linalg.pinv(H) @ s[..., None])[..., 0] * np.sqrt(power * B * (B - U) / (2 * U))


def rayleigh(rng, N):
    return complex_normal(rng, (N, 4, 16))


@pytest.mark.parametrize(
    "receiver", [{"receiver": "vector"}, *({"receiver": "block", "block": n} for n in (20, 100))]
)
@pytest.mark.filterwarnings("error")
def test_a_function_meets_the_same_trials_as_its_built_in_twin(receiver):
    precoders = {"a": mrtq, "b": "mrtq", "c": zf, "d": "zf"}
    a, b, c, d = c3po.ber(*LINK, precoders, **receiver)
    assert (a.ber, c.ber) == (b.ber, d.ber) and a.ber != c.ber
    assert [curve.builtin for curve in (a, b, c, d)] == [None, "mrtq", None, "zf"]


def test_names_are_only_labels(tmp_path):
    precoders = {"zf": mrtq, "c3po": mrtq, "fixed": "c3po:fixed", "_$x^$": "c3po"}
    rates = c3po.ber(*LINK, precoders)
    assert rates["zf"].ber == c3po.ber(*LINK, "mrtq")["mrtq"].ber
    assert [curve.loss_against for curve in rates] == [None, None, "_$x^$", None]
    legend = c3po.plot(rates, tmp_path / "a.png").get_legend()
    assert [text.get_text().strip() for text in legend.texts] == [*list(precoders)[:3], r"_\$x^\$"]
    assert matplotlib.image.imread(tmp_path / "a.png").std() > 0.05


def test_results_iterate_and_print():
    rates = c3po.ber(*LINK, [mrtq, "c3po", functools.partial(zf, power=1)])
    assert [curve.precoder for curve in rates] == ["mrtq", "c3po", "zf"] and len(rates) == 3
    assert "c3po" in rates and "c2po" not in rates
    rows = [line.split() for line in str(rates).splitlines()]
    assert rows[3][:2] == ["c3po", f"{rates['c3po'].power_at_1pct_db:.2f}"]
    assert c3po.ber(*LINK, mrtq)["mrtq"] == rates["mrtq"]


def test_a_function_cannot_touch_the_link_and_runs_in_one_thread():
    threads = set()

    def vandal(H, s):
        threads.add(threading.get_ident())
        x = mrtq(H, s)
        H[:], s[:] = 0, 1
        return x

    vandalised, after = c3po.ber(*LINK, [vandal, "mrtq"])
    assert vandalised.ber == after.ber == c3po.ber(*LINK, "mrtq")["mrtq"].ber
    assert len(threads) == 1


@pytest.mark.parametrize(
    ("precoders", "cause"),
    [
        (lambda H, s: mrtq(H, s).T, r"returned shape \(16, 64\).*as \(64, 16\)"),
        (lambda H, s: mrtq(H, s)[0], "returned shape"),
        (lambda H, s: None, "x is not a regular array"),
        ([lambda H, s: mrtq(H, s) * np.nan, "zf"], r"<lambda>, x\[0, 0\] is NaN"),
        ([lambda H, s: 1.05 * mrtq(H, s), "zf"], r"mean \|x\|\^2 of 1.1 B"),
        (lambda H, s: 1e200 * mrtq(H, s), r"sends 1e\+200"),
        (functools.partial(zf, power=1.2), "more than the others"),
        (lambda H: H, r"must take \(H, s\)"),
        ([lambda H, s: 1, lambda H, s: 2], "two precoders are called <lambda>"),
        (["zf", zf], "two precoders are called zf"),
        ({1: "zf"}, "called 1"),
        ({"zf": None}, "give a name or a function"),
        (3, "give a name or a function"),
        ({}, "no precoder"),
    ],
)
def test_bad_precoders_are_refused(precoders, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(*LINK, precoders)


def test_too_much_power_stops_a_long_run_early_and_too_little_is_warned_of():
    seen = []
    with pytest.raises(c3po.InputError, match="4 B"):
        c3po.ber(16, 4, "qpsk", 10**9, lambda H, s: 2 * mrtq(H, s), progress=seen.append, block=100)
    assert seen == [0]
    with pytest.warns(UserWarning, match="0.0625 B, which costs it power"):
        c3po.ber(*LINK, lambda H, s: mrtq(H, s) / 4)


@pytest.mark.parametrize("seed", range(6))
def test_power_with_a_heavy_tail_is_no_excuse(seed):
    with pytest.raises(c3po.InputError, match="more than the others"):
        c3po.ber(
            4, 4, "qpsk", 500, lambda H, s: 9 * np.linalg.solve(H, s[..., None])[..., 0], seed=seed
        )


def test_a_lost_user_is_found_in_any_channel(rng):
    H = rayleigh(rng, 2000)
    H[-1, 3] *= 1e-4
    with pytest.raises(c3po.InputError, match="all zeros in format"):
        c3po.ber(*LINK, "c3po:fixed", channels=H, normalize="none")


def test_a_lost_user_is_found_for_every_precoder(rng):
    """The chain core takes a row of zeros for an idle user, but C3PO cannot."""
    H = rayleigh(rng, 3)
    H[-1, 3] = 0
    with pytest.raises(c3po.InputError, match="all zeros"):
        c3po.ber(*LINK, ["chain:fixed", "c3po:fixed"], channels=H, normalize="none")


def test_plot_and_the_results_explain_a_mistake():
    rates = c3po.ber(4, 2, trials=480, precoders="zf")
    axes = c3po.plot(rates)
    assert c3po.plot(rates, axes=axes) is axes and len(axes.lines) == 2
    for wrong in ({"path": axes}, {"axes": axes.figure}, {"path": "a.txt"}):
        with pytest.raises(c3po.InputError):
            c3po.plot(rates, **wrong)
    with pytest.raises(KeyError, match="choose one of zf"):
        rates["c3po"]


def test_a_function_that_meets_a_singular_matrix_loses_only_its_own_curve():
    def inverting(H, s):
        return np.linalg.inv(0 * H[:, :, :4])

    with pytest.warns(UserWarning, match="inverting has no curve.*Singular"):
        rates = c3po.ber(*LINK, [inverting, "zf"])
    assert rates.curves == c3po.ber(*LINK, "zf").curves
    with pytest.raises(KeyError, match="Singular"):
        rates["inverting"]


@pytest.mark.parametrize("own", ["precoders", "channels"])
def test_a_run_never_resumes_from_another_function(tmp_path, monkeypatch, own):
    """The two have the same name, code and repr."""
    sign = [1]

    def precoder(H, s):
        return mrtq(H, s if sign[0] > 0 else s.conj())

    def channels(rng, N):
        return sign[0] * rayleigh(rng, N)

    def interrupt(done):
        if done >= 2000:
            raise KeyboardInterrupt

    options = {"precoders": "c3po"} | {own: {"precoders": precoder, "channels": channels}[own]}
    monkeypatch.setattr(simulate, "SAVE_EVERY_S", 0)
    with pytest.warns(UserWarning, match="neither saved nor resumed"):
        with pytest.raises(KeyboardInterrupt):
            c3po.ber(*LINK, **options, checkpoints=tmp_path, progress=interrupt)
        sign[0], seen = -1, []
        again = c3po.ber(*LINK, **options, checkpoints=tmp_path, progress=seen.append)
    assert again == c3po.ber(*LINK, **options) and seen[0] == 0


def test_an_array_gives_what_the_command_gives(cli, caplog):
    words = ["--channels", CLUSTERED, "--mod=qpsk", "--trials=2000", "--precoders=zf,c3po:fixed"]
    expected = [curve["ber"] for curve in cli("ber", *words, "--json").json["curves"]]
    for H in (c3po.load_channels(CLUSTERED), np.load(CLUSTERED)["H"]):
        rates = c3po.ber(32, 4, "qpsk", 2000, "zf,c3po:fixed", channels=H)
        assert [curve.ber for curve in rates] == expected
    assert "scaled down 63 of 63" in caplog.text
    with pytest.warns(c3po.DivergenceWarning):
        c3po.ber(32, 4, "qpsk", 800, "c3po", channels=H, normalize="none")


def test_the_reader_takes_the_commands_options():
    clean, path = np.load(DATA / "inputs/clean.npz")["H"], DATA / "inputs/matlab_v73.mat"
    assert c3po.load_channels(path, variable="H", layout="ub", normalize="none") == pytest.approx(
        clean[None]
    )
    scaled = c3po.load_channels(str(path), normalize="user")
    assert np.mean(np.abs(scaled) ** 2, axis=2) == pytest.approx(np.ones((1, 4)))
    for bad in ({"layout": "x"}, {"normalize": "x"}, {"B": 2.5}, {"variable": "x"}):
        with pytest.raises(c3po.InputError):
            c3po.load_channels(path, **bad)


@pytest.mark.parametrize(("mode", "shift"), [("auto", 0), ("global", 0), ("none", 20)])
def test_a_channel_function_is_drawn_from_and_loses_its_path_loss(mode, shift):
    options = {"precoders": "zf", "power_db": range(-5, 40), "receiver": "vector"}
    (near,) = c3po.ber(*LINK, channels=rayleigh, **options)
    (far,) = c3po.ber(*LINK, channels=lambda g, N: rayleigh(g, N) / 10, normalize=mode, **options)
    (ours,) = c3po.ber(*LINK, **options)
    assert near.power_at_1pct_db == pytest.approx(ours.power_at_1pct_db, abs=0.2)
    # Users of equal power do a little better than Rayleigh ones.
    assert far.power_at_1pct_db == pytest.approx(near.power_at_1pct_db + shift, abs=0.5)


def test_a_channel_function_is_not_called_more_for_more_precoders():
    def calls(precoders):
        seen = []
        c3po.ber(
            16, 4, "qpsk", 480, precoders, channels=lambda g, N: seen.append(N) or rayleigh(g, N)
        )
        return seen

    assert calls("c3po:fixed,c2po:fixed") == calls("c3po:fixed")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"channels": np.ones((16, 4))}, r"shape \(16, 4\); give \(N, 4, 16\)"),
        ({"channels": np.ones((0, 4, 16))}, "has shape"),
        ({"channels": 1}, "has shape"),
        ({"channels": np.full((4, 16), np.nan)}, "is NaN"),
        ({"channels": np.zeros((4, 16))}, "peaks at 0"),
        ({"channels": "H.npz"}, "c3po.load_channels"),
        ({"channels": lambda rng, N: rayleigh(rng, 1)}, r"give \(200, 4, 16\)"),
        ({"channels": lambda rng, N: rayleigh(rng, N) * (1 if N == 200 else np.nan)}, "is NaN"),
        ({"channels": lambda N: 1}, r"must take \(rng, N\)"),
        ({"channels": rayleigh, "correlation": 0.5}, "their own correlation"),
        ({"progress": True}, "give a function"),
        ({"checkpoints": True}, "give a folder"),
        ({"checkpoints": __file__}, "give a folder"),
        ({"normalize": "yes"}, "normalize is 'yes'"),
        ({"receiver": "genie"}, "receiver is 'genie'"),
    ],
)
def test_bad_channels_are_refused(options, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(*LINK, "zf", **options)


def test_tune_writes_what_the_command_writes(cli, tmp_path):
    rates = c3po.tune(8, 2, "qpsk", 500, iterations=2, output=tmp_path / "a.json")
    cli(
        "tune",
        "-B8",
        "-U2",
        "--mod=qpsk",
        "--trials=500",
        "--iterations=2",
        "-o",
        tmp_path / "b.json",
    )
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()
    again = c3po.ber(8, 2, "qpsk", 500, "c3po,c3po:axis", schedule=tmp_path / "a.json")
    assert again.curves == rates.curves
    with pytest.raises(c3po.InputError, match="ending in"):
        c3po.tune(8, 2, output=tmp_path)


def test_the_example_of_an_own_precoder(tmp_path):
    done = shell(sys.executable, ROOT / "examples/own_precoder.py", cwd=tmp_path)
    mine, reference = (float(line.split()[-2]) for line in done.stdout.splitlines()[-2:])
    assert mine > reference and (tmp_path / "own_precoder.png").exists() and not done.stderr


@pytest.mark.parametrize("words", [[], [CLUSTERED]])
@pytest.mark.slow
def test_the_example_of_own_channels(tmp_path, words):
    done = shell(sys.executable, ROOT / "examples/own_channels.py", *words, cwd=tmp_path)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    paper, tuned, _ = (float(line.split()[1]) for line in done.stdout.splitlines()[2:5])
    assert tuned < paper + 1 < 9
    assert len(json.loads((tmp_path / "tuned.json").read_text())["tau"]) == 5
