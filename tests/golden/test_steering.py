import json

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import draw_symbols
from c3po.precoders.chain_channel import steering_matrix
from support import DATA

BLOCK = {"receiver": "block"}


def channels(name):
    return name and c3po.load_channels(DATA / "inputs" / f"{name}.npz")


@pytest.mark.parametrize(
    ("name", "B", "U", "mod", "most"),
    [
        ("uma_panel_flat", 64, 8, "16qam", (13.5, None)),
        ("uma_panel_flat", 64, 8, "qpsk", (3.4, 7.8)),
        ("clustered", 32, 4, "qpsk", (6.1, None)),
        (None, 256, 16, "16qam", (4.25, None)),
    ],
)
def test_it_reaches_its_error_rates_with_a_real_receiver(name, B, U, mod, most):
    (curve,) = c3po.ber(
        B, U, mod, 76_800, "steered:fixed", channels=channels(name), seed=7, **BLOCK
    )
    assert curve.power_at_1pct_db <= most[0] and "r" not in curve.saturations
    assert most[1] is None or curve.power_at_0p1pct_db <= most[1]


def test_on_a_panel_fixed_point_loses_little_and_the_plain_chain_floors():
    names, H = "steered,steered:fixed,chain:fixed", channels("uma_panel_flat")
    _, fixed, plain = c3po.ber(64, 8, "16qam", 6400, names, channels=H, block=64, **BLOCK)
    assert fixed.loss_against == "steered" and abs(fixed.loss_at_1pct_db) < 0.25
    assert plain.ber[-1] > 4 * fixed.ber[-1]


def test_w_is_regularised_zero_forcing_and_leaves_idle_users_out(rng):
    H = np.exp(2j * np.pi * rng.random((1, 4, 16)))
    (W,) = steering_matrix(H, 0.1)
    plain = np.linalg.solve(H[0] @ H[0].conj().T + 0.1 * 16 * np.eye(4), H[0])
    assert np.mean(np.sum(W.conj() * H[0], axis=0).real) == pytest.approx(4)
    assert W / np.linalg.norm(W) == pytest.approx(plain / np.linalg.norm(plain))
    (with_idle,) = steering_matrix(np.insert(H, 1, 0, axis=1), 0.1)
    assert with_idle == pytest.approx(np.insert(W, 1, 0, axis=0))
    assert not steering_matrix(0 * H, 0.1).any()


def test_a_tuned_schedule_is_for_steering_alone(tmp_path, rng):
    file, link = tmp_path / "s.json", {"channels": channels("clustered"), "block": 32, **BLOCK}
    untuned, tuned = c3po.tune(32, 4, "qpsk", 1600, algo="steered", output=file, stages=4, **link)
    stored = json.loads(file.read_text())
    assert (stored["format"], stored["format_version"]) == ("c3po-steered-schedule", 1)
    rates = c3po.ber(32, 4, "qpsk", 1600, schedule=file, **link)
    assert rates["steered:fixed"].ber == tuned.ber != untuned.ber
    assert rates.settings["steered_schedule"]["ridge"] == stored["ridge"]

    H, s = complex_normal(rng, (4, 32)), draw_symbols(rng, "qpsk", (5, 4))
    named, unnamed = c3po.precode(H, s, "steered", schedule=file), c3po.precode(H, s, schedule=file)
    assert np.array_equal(named.phases, unnamed.phases)
    with pytest.raises(c3po.InputError, match="only steered:fixed follows it"):
        c3po.precode(H, s, "chain", schedule=file)
    with pytest.raises(c3po.InputError, match="the top axis runs c3po only"):
        c3po.tune(32, 4, top="axis", algo="steered", output=file)


GOOD = {"format": "c3po-steered-schedule", "format_version": 1, "B": 8, "U": 2, "stages": 4}
GOOD |= {"mod": "qpsk", "c": [1, 0.7], "keep": [0, 1], "eps": 0.5}


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({}, "lacks 'ridge'"),
        ({"ridge": 0}, "must not be 0"),
        ({"ridge": "1"}, "ridge has '1'"),
        ({"ridge": float("nan")}, "ridge has nan"),
        ({"ridge": 1, "format_version": 2}, "upgrade"),
    ],
)
def test_bad_schedules_are_refused(tmp_path, more, cause):
    (tmp_path / "s.json").write_text(json.dumps(GOOD | more))
    with pytest.raises(c3po.InputError, match=cause):
        c3po.ber(8, 2, "qpsk", 10, "steered:fixed", schedule=tmp_path / "s.json")
