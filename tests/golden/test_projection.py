import numpy as np
import pytest

from c3po.designs.engine import projection
from c3po.precoders import cxpo

CORNERS = np.exp(1j * np.pi / 4 * np.arange(9))


def exact(y):
    """The nearest point of the octagon, by trying all eight edges."""
    start, edge = CORNERS[:-1], np.diff(CORNERS)
    relative = (y[:, None] - start) / edge
    candidates = start + np.clip(relative.real, 0, 1) * edge
    nearest = candidates[np.arange(len(y)), np.abs(candidates - y[:, None]).argmin(axis=1)]
    return np.where((relative.imag >= 0).all(axis=1), y, nearest)


@pytest.fixture(scope="module")
def grid():
    """Every input up to +-2, and random ones over the whole range."""
    near = np.stack(np.meshgrid(*[np.arange(-256, 256)] * 2), axis=-1).reshape(-1, 2)
    y = np.concatenate([near, np.random.default_rng(0).integers(-(2**14), 2**14, (200_000, 2))])
    return y, (y + 0.5) @ [1, 1j] / 128


def test_float_projection_is_exact(grid):
    assert np.allclose(cxpo.octagon(grid[1]), exact(grid[1]), atol=1e-12)


def test_fixed_projection_keeps_its_stated_error_bound(grid):
    y, value = grid
    x = projection.octagon(y, 7)[0] @ [1, 1j] / 256
    error = np.abs(x - exact(value))
    assert error[np.abs(value) <= 2].max() < 0.023
    assert (error < 0.01 + 0.0125 * np.abs(value)).all()
    assert np.array_equal(x[np.abs(value) < 0.91], value[np.abs(value) < 0.91])
    assert np.abs(x).max() < 1.012


def test_fixed_phase_is_the_nearest_but_beside_a_decision_boundary(grid):
    y, value = grid
    chosen = CORNERS[projection.octagon(y, 7)[1]]
    excess = np.abs(np.angle(value / chosen)) - np.pi / 8
    assert (excess < np.radians(0.7) + 0.003 / np.abs(value)).all()


def test_square_clips_each_part(grid):
    y, value = grid
    x, phase = projection.square(y, 7)
    assert np.abs(x @ [1, 1j] / 256 - cxpo.square(value)).max() < 0.006
    assert np.array_equal(phase, np.angle(value) % (2 * np.pi) // (np.pi / 2))
