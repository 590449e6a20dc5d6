import csv
import math

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.link import simulate
from c3po.link.channels import ChannelModel
from c3po.link.detect import count_errors
from c3po.link.statistics import crossing
from c3po.modulation import CONSTELLATIONS, LEVELS
from support import DATA

SMALL = {"B": 8, "U": 2, "mod": "qpsk", "trials": 5500, "precoders": "zf,c3po,c3po:fixed"}
SMALL |= {"block": 100}


@pytest.mark.parametrize(
    ("B", "mod", "table", "gain"),
    [
        (32, "bpsk", {"zf": 4.33, "c3po": 7.08, "c2po": 10.77, "zfq": None}, 3.75),
        (256, "16qam", {"zf": 2.15, "c3po": 3.90, "c2po": 5.76, "zfq": 6.77}, 1.75),
    ],
)
def test_the_authors_error_rates_are_reproduced(B, mod, table, gain):
    rates = c3po.ber(B, 16, mod, 10_000, list(table), power_db=range(15), receiver="vector")
    found = {curve.precoder: curve.power_at_1pct_db for curve in rates.curves}
    assert found == pytest.approx(table, abs=0.15)
    assert found["c2po"] - found["c3po"] == pytest.approx(gain, abs=0.2)
    with (DATA / "reference" / "ber.csv").open() as file:
        rows = [
            row for row in csv.DictReader(file) if int(row["B"]) == B and float(row["ber"]) > 0.005
        ]
    ours = [rates[row["precoder"].lower()].ber[int(float(row["power_db"]))] for row in rows]
    assert len(rows) > 20 and ours == pytest.approx([float(row["ber"]) for row in rows], rel=0.1)


@pytest.mark.signoff
@pytest.mark.parametrize(("B", "mod", "trials"), [(32, "bpsk", 200_000), (256, "16qam", 100_000)])
def test_fixed_point_loses_at_most_0p05_db(B, mod, trials):
    curve = c3po.ber(B, 16, mod, trials, "c3po,c3po:fixed", receiver="vector")["c3po:fixed"]
    assert curve.loss_against == "c3po" and curve.loss_at_1pct_ci_db[1] <= 0.05
    assert not curve.wraps


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_errors_are_those_of_the_nearest_point(rng, mod):
    points, sigmas = CONSTELLATIONS[mod], np.array([3, 1, 0.3, 0.1])
    labels = rng.integers(len(points), size=(300, 3))
    estimate, noise = (
        points[labels] + 0.4 * complex_normal(rng, (300, 3)),
        complex_normal(rng, (300, 3, 2)),
    )
    errors = np.zeros((2, 5, 4), np.int64)
    count_errors(estimate, noise, labels, sigmas, *LEVELS[mod], np.arange(300) % 5, errors)
    received = estimate[..., None, None] + noise[..., None] * sigmas
    wrong = np.abs(received[..., None] - points).argmin(axis=-1) ^ labels[..., None, None]
    by_group = [
        count.reshape(60, 5, 6, 4).sum(axis=(0, 2))
        for count in (np.bitwise_count(wrong), wrong > 0)
    ]
    assert np.array_equal(errors, by_group)


def test_zero_forcing_follows_theory():
    curve = c3po.ber(16, 4, "qpsk", 20_000, "zf", power_db=[0, 4])["zf"]
    snr = 10 ** (np.array([0, 4]) / 10) * (16 - 4) / 4
    ber = np.array([math.erfc(math.sqrt(value / 2)) / 2 for value in snr])
    assert curve.ber == pytest.approx(ber, rel=0.08)
    assert curve.ser == pytest.approx(1 - (1 - ber) ** 2, rel=0.08)
    assert curve.evm == pytest.approx(snr**-0.5)


def test_intervals_match_the_spread_between_seeds():
    curves = [
        c3po.ber(16, 4, "qpsk", 1000, "c3po", seed=n, receiver="vector")["c3po"] for n in range(60)
    ]
    spread = np.std([curve.power_at_1pct_db for curve in curves], ddof=1)
    width = np.mean([np.diff(curve.power_at_1pct_ci_db) for curve in curves])
    assert width == pytest.approx(2 * 1.96 * spread, rel=0.25)


@pytest.mark.parametrize(
    ("ber", "power"),
    [
        ([0.1, 0.001, 0], 0.5),
        ([0.1, 0.02, 0], 1.5),
        ([0.1, 0.005, 0.02], np.nan),
        ([0.005] * 3, np.nan),
    ],
)
def test_crossing(ber, power):
    assert crossing(np.arange(3.0), np.array(ber), 0.01) == pytest.approx(power, nan_ok=True)


def test_results_do_not_depend_on_workers_or_other_precoders():
    one = c3po.ber(**SMALL, workers=1)
    assert one == c3po.ber(**SMALL, workers=3)
    assert one["c3po"] == c3po.ber(**SMALL | {"precoders": "c3po"})["c3po"]
    assert one["c3po"].ber != c3po.ber(**SMALL, seed=2)["c3po"].ber


def test_numpy_integers_are_integers():
    short, n = c3po.Formats(h=c3po.Format(np.uint8(9), np.uint8(6))), np.uint8
    found = c3po.ber(
        n(16), n(4), "qpsk", np.uint16(500), "c3po:fixed", iterations=n(3), formats=short
    )
    assert found == c3po.ber(16, 4, "qpsk", 500, "c3po:fixed", iterations=3, formats=short)
    assert c3po.precode(np.eye(2), [1, 1], formats=short).phases.tolist() == [0, 0]


@pytest.mark.long
def test_the_same_chunks_run_on_a_dask_cluster():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        assert c3po.ber(**SMALL, scheduler=cluster.scheduler_address) == c3po.ber(**SMALL)
        assert cluster.scheduler.n_tasks == 6
        ofdm = {"B": 4, "U": 2, "trials": 30, "fft": 32}
        assert c3po.ber(**ofdm, scheduler=cluster.scheduler_address) == c3po.ber(**ofdm)


def test_an_interrupted_run_resumes(tmp_path, monkeypatch):
    def interrupt(done):
        if done >= 3000:
            raise KeyboardInterrupt

    monkeypatch.setattr(simulate, "SAVE_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        c3po.ber(**SMALL, checkpoints=tmp_path, progress=interrupt)
    other, seen = [], []
    c3po.ber(**SMALL, rho=1.5, checkpoints=tmp_path, progress=other.append)
    assert c3po.ber(**SMALL, checkpoints=tmp_path, progress=seen.append) == c3po.ber(**SMALL)
    assert (other[0], seen) == (0, [3000, 4000, 5000, 5500])
    assert not list(tmp_path.iterdir())


def test_channel_statistics(rng):
    believed, H = ChannelModel(correlation=0.7, csi_error=0.1).draw(rng, 0, 1, 200, 2000)
    assert np.mean(np.abs(H) ** 2) == pytest.approx(1, abs=0.02)
    assert np.mean(H * believed.conj()) == pytest.approx(0.9**0.5, abs=0.02)
    for lag in (1, 3):
        each_user = np.abs(np.mean(H[..., lag:] * H[..., :-lag].conj(), axis=-1))
        assert each_user.mean() == pytest.approx(0.7**lag, abs=0.02)


@pytest.mark.parametrize("impairment", [{"correlation": 0.8}, {"csi_error": 0.1}])
def test_impairments_cost_power(impairment):
    ideal, impaired = (
        c3po.ber(32, 4, "qpsk", 2000, "zf,c3po", tau=2**-6, **o) for o in ({}, impairment)
    )
    for name in ("zf", "c3po"):
        assert impaired[name].power_at_1pct_db > ideal[name].power_at_1pct_db + 0.3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"precoders": "zf:fixed"}, "no fixed-point model"),
        ({"precoders": "c3po:half"}, "choose one of"),
        ({"precoders": ""}, "no precoder"),
        ({"trials": 0}, "trials is 0"),
        ({"B": 1}, "B is 1"),
        ({"B": 9}, "not a multiple"),
        ({"power_db": [3, 1]}, "rising"),
        ({"power_db": 3}, "list of numbers"),
        ({"correlation": 1}, "correlation is 1"),
        ({"scheduler": "nonsense://"}, "no Dask scheduler"),
    ],
)
def test_bad_settings_are_refused(change, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(**SMALL | change)
