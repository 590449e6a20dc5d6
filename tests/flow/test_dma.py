"""The C driver, linked to each Verilated streaming core, behind a model of real DMAs."""

import pytest

from dma_system import System

ANY_FIFO = -1


def assert_full_rate(system, rng):
    """A FIFO hides the time that software takes to start the next transfer."""
    traffic = system.traffic(rng, [[256], [255, 1], [256], [128, 128]] * 2)
    for fifo, delay in ((0, 0), (512, 100), (2048, 100)):
        wrong, _, cycles = system.run(traffic, "started", fifo, delay, stalls=0)
        assert (wrong, cycles) == (0, 8 * 256 * system.U)


@pytest.mark.long
@pytest.mark.parametrize(
    ("top", "algo", "B", "own", "host"),
    [
        ("axis", "c3po", 8, {}, "bare"),
        ("axis", "c3po", 12, {"iterations": 3, "rho": 1.5}, "started"),
        ("chain", "chain", 8, {"passes": 3, "stages": 2}, "bare"),
        ("chain", "steered", 12, {"stages": 2}, "bare"),
    ],
)
def test_overlapped_blocks_each_meet_their_own_channel(tmp_path, rng, top, algo, B, own, host):
    system = System(tmp_path, top, algo, B, 4, **own)
    shapes = [[8], [1], [1, 1, 2], [20, 3], [5], [], [2], [40]]
    traffic = system.traffic(rng, [shapes[n] for n in rng.integers(len(shapes), size=1200)])
    assert len(traffic.phases) >= 1000 and (host == "bare" or traffic.scaled)
    for fifo in (0, 2048, ANY_FIFO):
        assert system.run(traffic, host, fifo, 200, 20)[:2] == (0, traffic.overflow)
    assert system.run(traffic, "lossy", 16, 20, 20)[0] == 0
    if top == "chain":
        assert_full_rate(system, rng)


@pytest.mark.slow
def test_the_ofdm_core_is_bit_exact_behind_dmas_and_keeps_its_rate(tmp_path, rng):
    own = {"fft": 64, "subcarriers": 37, "engines": 2, "w-share": 4}
    system = System(tmp_path, "ofdm", "ofdm", 6, 3, **own)
    shapes = [[1]] * 12 + [[1, 1, 2], [15, 3], [], [2]]
    traffic = system.traffic(rng, [shapes[n] for n in rng.integers(len(shapes), size=1100)])
    assert len(traffic.phases) >= 1000
    assert system.run(traffic, "bare", ANY_FIFO, 200, 20)[0] == 0
    traffic = system.traffic(rng, shapes[8:] * 5)
    for fifo in (0, 2048):
        assert system.run(traffic, "started", fifo, 200, 20)[0] == 0
    assert system.run(traffic, "lossy", 16, 20, 20)[0] == 0

    # 55 intervals, and then a beat every 3 cycles for the last OFDM symbol and its prefix of 4.
    traffic = system.traffic(rng, [[14], [7, 7]] * 2)
    wrong, _, cycles = system.run(traffic, "started", 512, 100, stalls=0)
    assert (wrong, cycles) == (0, 55 * 2 * 3 * 64 + 3 * (64 + 4 - 1) + 1)


@pytest.mark.long
@pytest.mark.parametrize("algo", ["chain", "steered"])
def test_the_chain_core_stays_at_full_rate_at_its_default_size(tmp_path, rng, algo):
    assert_full_rate(System(tmp_path, "chain", algo, 32, 16), rng)
