import numpy as np
import pytest
from scipy import integrate, stats

import c3po
from c3po.arrays import complex_normal
from c3po.link import simulate, trials
from c3po.link.receiver import Receiver


def test_each_user_has_one_real_least_squares_gain_a_block(rng):
    s, received = complex_normal(rng, (2, 15, 3))
    scale = Receiver("block", 5).scale(s, received)
    for block, user in np.ndindex(3, 3):
        part = slice(5 * block, 5 * block + 5), user
        sent, got = (np.append(v[part].real, v[part].imag) for v in (s, received))
        (gain,) = np.linalg.lstsq(sent[:, None], got)[0]
        assert scale[part] == pytest.approx([1 / gain] * 5)


@pytest.mark.parametrize("block", [8, 100])
def test_zero_forcing_follows_its_closed_form(block):
    """The gain is the same for every channel, and the 16-QAM error rate is a sum of three Q."""
    power = np.array([4, 8])
    rates = c3po.ber(16, 4, "16qam", 40_000, "zf", power_db=power, receiver="block", block=block)
    half_spacing = np.sqrt(10 ** (power / 10) * (16 - 4) / 4 / 5)
    ber = np.array([3, 2, -1]) @ stats.norm.sf(np.outer([1, 3, 5], half_spacing)) / 4
    assert rates["zf"].ber == pytest.approx(ber, rel=0.03)
    assert rates["zf"].noiseless_ber == 0


def test_a_gain_that_fades_with_the_channel_follows_its_closed_form():
    """At B = U = 1 the power is met on each channel, so the SNR is exponential."""
    rates = c3po.ber(1, 1, "bpsk", 200_000, "zf", power_db=[5], receiver="block", block=4)
    ber, _ = integrate.quad(lambda g: stats.norm.sf((2 * g * 10**0.5) ** 0.5) * np.exp(-g), 0, 50)
    assert rates["zf"].ber == pytest.approx([ber], rel=0.03)


def test_c3po_needs_more_power_for_a_real_receiver_and_floors_at_64qam():
    qam16, qam64 = (
        c3po.ber(256, 16, mod, 10_000, "zf,c3po:fixed", receiver="block")
        for mod in ("16qam", "64qam")
    )
    assert qam16["c3po:fixed"].power_at_1pct_db == pytest.approx(4.55, abs=0.1)
    assert qam16.settings["trials"] == 40 * 256 and "floor" not in str(qam16)
    floor = qam64["c3po:fixed"].noiseless_ber
    assert 0.005 < floor < 0.02 and floor == pytest.approx(qam64["c3po:fixed"].ber[-1], rel=0.1)
    assert f"c3po:fixed has a floor: BER {floor:.2e} without noise" in str(qam64)
    assert "zf has" not in str(qam64)


def test_intervals_match_the_spread_between_seeds():
    options = {"receiver": "block", "block": 64}
    runs = [c3po.ber(8, 4, "bpsk", 32 * 64, "c3po", seed=n, **options) for n in range(60)]
    spread = np.std([rates["c3po"].power_at_1pct_db for rates in runs], ddof=1)
    width = np.mean([np.diff(rates["c3po"].power_at_1pct_ci_db) for rates in runs])
    assert width == pytest.approx(2 * 1.96 * spread, rel=0.25)


def test_too_few_blocks_give_a_warning_and_no_interval():
    with pytest.warns(UserWarning, match=r"too few blocks \(4\).* 7680 trials"):
        curve = c3po.ber(16, 4, "qpsk", 1000, "zf", block=256)["zf"]
    assert curve.power_at_1pct_db and curve.power_at_1pct_ci_db is None


@pytest.mark.parametrize("block", [1, 7, 64, 300, 1500])
def test_every_vector_meets_the_channel_of_its_block_once(block):
    link = simulate.make_link(256, 16, "qpsk", 2000, 1, block=block)
    for chunk in (0, link.chunks - 1):
        batch, met = trials.draw(link, chunk), []
        for vectors, channels in batch.calls(link.call_size):
            count = len(batch.s[vectors])
            assert count <= link.call_size
            met += np.broadcast_to(np.arange(len(batch.H))[channels], count).tolist()
        assert met == np.repeat(range(len(batch.H)), block).tolist()
        assert (np.ptp(batch.groups.reshape(-1, block), axis=1) == 0).all()


def test_a_block_for_the_vector_receiver_is_warned_of():
    with pytest.warns(UserWarning, match="block has no effect"):
        assert c3po.ber(4, 2, trials=9, block=4, receiver="vector") == c3po.ber(
            4, 2, trials=9, receiver="vector"
        )


def test_a_block_that_gives_the_symbols_away_is_warned_of():
    with pytest.warns(UserWarning, match="fitted to 2 vectors"):
        c3po.ber(4, 2, trials=99, precoders="zf", receiver="block", block=2)
