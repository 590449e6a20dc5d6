import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import draw_symbols
from support import DATA

CLUSTERED = DATA / "inputs" / "clustered.npz"
BER = ["ber", "--channels", CLUSTERED, "--mod", "qpsk", "--precoders", "zf,c3po:fixed", "--json"]


def top_singular_value(H):
    return np.linalg.svd(H, compute_uv=False)[..., 0]


def with_top_eigenvalue(rng, value, B=32, U=16):
    H = complex_normal(rng, (U, B))
    return H * value**0.5 / top_singular_value(H)


@pytest.fixture
def clustered():
    return np.load(CLUSTERED)["H"]


def test_clustered_users_are_served_with_a_notice_or_floor_with_a_warning(cli):
    cured, left = cli(*BER), cli(*BER, "--normalize", "none")
    assert cured.json["curves"][1]["power_at_1pct_db"] == pytest.approx(7.2, abs=0.3)
    assert "scaled down 79 of 79" in cured.err and "warning" not in cured.err
    assert left.json["curves"][1]["noiseless_ber"] > 0.2
    assert "warning: c3po:fixed can diverge" in left.err and "--normalize auto" in left.err
    # Only the precoder's copy is scaled, so the link is the same.
    assert cured.json["curves"][0] == left.json["curves"][0]


def test_a_schedule_is_kept_safe_on_correlated_channels(cli):
    words = [
        "ber",
        "-B64",
        "--correlation=0.9",
        "--schedule=fast",
        "--receiver=vector",
        "--precoders=c3po:axis",
        "--json",
    ]
    (cured,), (left,) = (cli(*words, *more).json["curves"] for more in ([], ["--normalize=none"]))
    assert cured["power_at_1pct_db"] == pytest.approx(2.05, abs=0.15)
    assert cured["noiseless_ber"] < 2e-4 and left["noiseless_ber"] > 5e-3
    assert 0 < cured["unsafe_channels"] < left["unsafe_channels"]  # users of equal power are safer


@pytest.mark.parametrize(("tau", "limit"), [(None, 128), (2**-5, 64), (2**-8, 512), (0.01, 200)])
def test_only_channels_beyond_the_limit_are_scaled(rng, tau, limit):
    H = np.array([with_top_eigenvalue(rng, share * limit) for share in (0.99, 1.01, 5)])
    scale = c3po.safe_scale(H, tau)
    assert scale.shape == (3, 1, 1) and scale[0] == 1
    # As large, for this tau, as 0.97 (sqrt(B) + sqrt(U)) is for the default, if that is safe.
    target = 0.97 * min(limit**0.5, (32**0.5 + 4) * max(limit / 128, 1) ** 0.5)
    assert top_singular_value(H * scale)[1:] == pytest.approx([target] * 2)
    assert (c3po.safe_scale(H * scale, tau) == 1).all()
    assert c3po.safe_scale(H[2], tau).tolist() == scale[2].tolist()


@pytest.mark.parametrize(("B", "mod"), [(32, "bpsk"), (64, "bpsk"), (256, "16qam"), (256, "64qam")])
def test_shipped_schedules_leave_rayleigh_channels_alone(rng, B, mod):
    H = complex_normal(rng, (500, 16, B))
    assert (c3po.safe_scale(H, schedule="fast", mod=mod) == 1).all()
    scaled = 1.5 * H * c3po.safe_scale(1.5 * H, schedule="fast", mod=mod)
    assert top_singular_value(scaled) == pytest.approx([0.97 * (B**0.5 + 4)] * 500)


@pytest.mark.parametrize("options", [{}, {"model": "float"}, {"algo": "c2po"}, {"model": "axis"}])
def test_a_channel_that_is_taken_as_it_is_gets_a_warning_whose_advice_works(
    rng, clustered, options
):
    s = draw_symbols(rng, "qpsk", (len(clustered), 4))

    def wrong(H):
        x = c3po.precode(H, s, normalize="none", **options).x
        received = np.einsum("nub,nb->nu", clustered, x)
        return np.mean(received.view(float) * s.view(float) < 0)

    with pytest.warns(c3po.DivergenceWarning, match="50 of 50 channels.*c3po.safe_scale"):
        assert wrong(clustered) > 0.2
    assert wrong(clustered * c3po.safe_scale(clustered)) < 0.03


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{"algo": "mrtq"}, {"algo": "zf"}, {"iterations": 0}])
def test_what_takes_no_step_cannot_diverge(clustered, options):
    assert c3po.precode(clustered, [1, 1, -1, 1], **options).x.shape == (50, 32)


def test_the_command_scales_and_its_beta_is_for_the_channel_in_the_file(cli):
    done = cli("precode", CLUSTERED, "--mod", "qpsk", "--json")
    x, beta, s = (np.array(done.json[name]) @ [1, 1j] for name in ("x", "beta", "s"))
    estimate = beta * np.einsum("nub,nb->nu", np.load(CLUSTERED)["H"], x)
    assert np.vecdot(s, estimate) == pytest.approx(np.vecdot(s, s))
    assert np.mean(estimate.view(float) * s.view(float) < 0) < 0.01
    assert "scaled down 50 of 50" in done.err
    assert "can diverge" in cli("precode", CLUSTERED, "--normalize", "user").err


def test_vector_sets_hold_the_scaled_channel(cli, tmp_path):
    for mode in ("auto", "none"):
        done = cli(
            "vectors",
            "--ordinary",
            "--channels",
            CLUSTERED,
            "--cases=1",
            "--normalize",
            mode,
            "-o",
            tmp_path / mode,
        )
        assert done.status == 0 and ("scaled down" in done.err) == (mode == "auto")
    assert (tmp_path / "auto/h.mem").read_text() != (tmp_path / "none/h.mem").read_text()


def test_rayleigh_channels_are_scaled_down_for_too_large_a_tau():
    link = 32, 16, "bpsk", 480, "zf,c3po"
    assert c3po.ber(*link, tau=2**-4)["c3po"].noiseless_ber < 0.002
    with pytest.warns(c3po.DivergenceWarning, match="c3po can diverge on 30 of 30"):
        assert c3po.ber(*link, tau=2**-4, normalize="none")["c3po"].noiseless_ber > 0.1


def test_a_precoder_that_cannot_run_costs_the_others_nothing(cli, refused):
    words = ["ber", "--channels", DATA / "inputs" / "duplicate_users.npy", "--trials", 1500]
    done = cli(*words, "--precoders", "zf,c3po,zfq", "--json")
    assert done.status == 0 and "warning: zf has no curve" in done.err
    assert done.json["curves"] == cli(*words, "--precoders", "c3po", "--json").json["curves"]
    assert list(done.json["failures"]) == ["zf", "zfq"]
    assert "independent users" in refused(*words, "--precoders", "zf")


def test_channels_that_a_short_run_leaves_out_are_named(cli):
    done = cli(*BER, "--block", 256)
    assert "using 40 of the 50 channels, evenly spread; all take 12800 trials" in done.err


@pytest.mark.parametrize(
    "words", [["--normalize=global"], ["--correlation=0.5", "--normalize=user"]]
)
def test_normalize_is_refused_where_it_does_nothing(refused, words):
    assert "--normalize would do nothing" in refused("ber", *words)
