import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import CONSTELLATIONS, draw_symbols


@pytest.mark.parametrize("algo", ["c3po", "c2po"])
def test_every_phase_matches_the_authors_simulator(reference, algo):
    result = c3po.precode(reference["H"], reference["s"], algo, model="float")
    assert np.array_equal(result.phases, reference[f"phases_{algo}"])
    assert np.allclose(result.beta, reference[f"beta_{algo}"][:, None], rtol=1e-6)


@pytest.mark.parametrize("algo", ["zf", "mrt"])
def test_linear_precoders_match_the_authors_simulator(reference, algo):
    result = c3po.precode(reference["H"], reference["s"], algo)
    assert result.phases is None
    assert np.allclose(result.x, reference[f"x_{algo}"], atol=1e-6)


@pytest.mark.parametrize(
    ("algo", "linear", "P"), [("zfq", "x_zf", 8), ("mrtq", "x_mrt", 8), ("mrtq2", "x_mrt", 4)]
)
def test_quantised_precoders_take_the_nearest_point(reference, algo, linear, P):
    points = np.exp(2j * np.pi * (np.arange(P) + 0.5 * (P == 4)) / P)
    nearest = np.abs(reference[linear][..., None] - points).argmin(axis=-1)
    result = c3po.precode(reference["H"], reference["s"], algo, model="float")
    assert np.array_equal(result.phases, nearest)
    assert np.allclose(result.x, points[nearest])


def test_zero_forcing_meets_the_power_with_as_many_users_as_antennas(rng):
    x = c3po.precode(
        complex_normal(rng, (4, 4)), draw_symbols(rng, "16qam", (20000, 4)), "zf", mod="16qam"
    ).x
    assert np.mean(np.abs(x) ** 2) == pytest.approx(1, rel=0.03)


@pytest.mark.parametrize(
    ("mod", "Es"), [("bpsk", 1), ("qpsk", 2), ("8psk", 1), ("16qam", 10), ("64qam", 42)]
)
def test_constellations_are_gray_mapped_and_not_normalised(mod, Es):
    points = CONSTELLATIONS[mod]
    assert np.mean(np.abs(points) ** 2) == pytest.approx(Es)
    distance = np.abs(points[:, None] - points)
    first, second = np.nonzero(np.isclose(distance, distance[distance > 0].min()))
    assert set(np.bitwise_count(first ^ second)) == {1}
