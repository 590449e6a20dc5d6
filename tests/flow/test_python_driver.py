"""`c3po.Driver`, against the C driver of the same export."""

import ctypes
from types import SimpleNamespace

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal, rms
from c3po.modulation import CONSTELLATIONS, Symbols, draw_symbols
from c_driver import BAD_INPUT, OK, device, exported_library

U = 4
EXPORTS = {
    "axis": ("axis", 12, {"iterations": 3, "padded": True}),
    "chain": ("chain", 8, {"passes": 3}),
    "steered": ("chain", 12, {"algo": "steered", "padded": True}),
}


@pytest.fixture(scope="module", params=EXPORTS)
def pair(request, tmp_path_factory):
    """The driver, and what makes the Driver for a modulation."""
    top, B, own = EXPORTS[request.param]
    words = ["--pad-streams" if name == "padded" else f"--{name}={own[name]}" for name in own]
    folder = tmp_path_factory.mktemp("host")
    driver = exported_library(folder, f"--top={top}", f"-B{B}", f"-U{U}", *words)
    driver.B, driver.idle_users = B, top == "chain"
    return driver, lambda mod, **more: c3po.Driver(top, B, U, mod=mod, **own, **more)


def prepare(driver, H, mod, energy, number, frames, frame):
    work, counts = np.zeros(1024), map(ctypes.c_ulong, (number, frames))
    given = H.tobytes(), list(CONSTELLATIONS).index(mod), ctypes.c_double(energy), *counts
    return driver.c3po_prepare_ordered(*given, work.ctypes, frame.ctypes)


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_a_channel_is_packed_as_the_driver_packs_it(pair, rng, mod):
    driver, host_for = pair
    H = complex_normal(rng, (60, U, driver.B))
    H[15:30] += 20 * complex_normal(rng, (15, 1, driver.B))  # users who are much alike
    H[30:45, 1] = H[30:45, 3]  # and two who are the same
    H /= rms(H)[..., None]
    H[::2] *= 10 ** rng.uniform(-6, 3, (30, U, 1))  # path loss
    H[1::4] *= rng.uniform(0.3, 2, (15, U, 1))  # on both sides of what is left as it is
    if driver.idle_users:
        H[40:] *= rng.random((20, U, 1)) < 0.5
        H[-1] = 0
    for energy in (Symbols.nominal(mod).energy, 1):
        host = host_for(mod, energy=energy)
        header = host.channel_bytes - host._design.channel_beats * host._h_beat
        theirs, ours = np.full((2, host.channel_bytes + 4), 0xEE, np.uint8)
        for n, h in enumerate(H):
            number, frames = 3000 * n, 65535 - 1100 * n
            assert prepare(driver, h, mod, energy, number, frames, theirs) == OK
            host.pack_channel(h, number, frames, out=ours[:-4].view(np.uint32))
            # The driver leaves it to the core to saturate an entry to the format h.
            entries = theirs[header:-4].view("<i2")
            entries[:] = entries.clip(-1024, 1023)
            assert np.array_equal(ours, theirs)
    assert prepare(driver, H[0], mod, 1, 0, 65536, theirs) == BAD_INPUT


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_symbols_indices_and_phases_are_as_the_drivers(pair, rng, mod):
    (driver, host_for), count = pair, ctypes.c_size_t(70)
    host, points = host_for(mod), CONSTELLATIONS[mod]
    indices = rng.permutation(np.arange(70 * U) % len(points)).astype(np.uint8).reshape(70, U)
    theirs = np.zeros(70 * host.symbol_bytes, np.uint8)
    assert (
        driver.c3po_pack_indices(
            indices.ctypes, list(CONSTELLATIONS).index(mod), count, theirs.ctypes
        )
        == OK
    )
    assert np.array_equal(host.pack_indices(indices), theirs)
    assert np.array_equal(host.pack_symbols(points[indices]), theirs)

    s = (rng.integers(-65535, 65536, (70, 2 * U)) / 8192).view(complex)  # half of them are ties
    s[0, 0] = 7.99999
    s[1:9] *= 2.0 ** -np.arange(1, 9)[:, None]  # the streaming core's drivers scale these up
    host = host_for(mod, energy=np.mean(np.abs(s) ** 2))
    assert driver.c3po_pack_symbols(s.ctypes, count, theirs.ctypes) == OK
    assert np.array_equal(host.pack_symbols(s), theirs)

    frame = rng.integers(8, size=70 * host.phase_bytes, dtype=np.uint8)
    phases = np.zeros((70, driver.B), np.uint8)
    driver.c3po_unpack_phases(frame.ctypes, count, phases.ctypes)
    assert np.array_equal(ours := host.unpack_phases(frame.view(np.uint16)), phases)
    assert not np.shares_memory(ours, frame)


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_both_refuse_the_same_symbols_for_their_energy(pair, rng, mod):
    (driver, host_for), refused = pair, []
    energy, number = Symbols.nominal(mod).energy, list(CONSTELLATIONS).index(mod)
    for stated in energy * np.geomspace(0.05, 20, 41):
        s = draw_symbols(rng, mod, (2, U)) * (rng.random((2, U)) < 0.8)
        answer = driver.c3po_check_symbols(
            s.ctypes, ctypes.c_size_t(2), number, ctypes.c_double(stated)
        )
        try:
            host_for(mod, energy=stated).pack_symbols(s)
            assert answer == OK
        except c3po.InputError:
            assert answer == BAD_INPUT
            refused.append(stated)
    assert bool(refused) == driver.idle_users  # only the chain core has a gain


def core_with(words):
    writes = []

    def write(offset, value):
        writes.append((offset, value))
        words[offset] = words.get(offset, 0) & 0xFF000000 | value

    return SimpleNamespace(read=lambda offset: words.get(offset, 0), write=write, writes=writes)


def test_it_starts_a_core_as_the_driver_does(pair):
    driver, host_for = pair
    host, design = host_for("qpsk"), host_for("qpsk")._design
    words = {at: design.cycle_model().registers.word(at) for at in (0, 4, 0x14)}
    assert driver.c3po_identify(device(words, [])) == OK
    assert driver.c3po_start_ordered(device(words, theirs := []), ctypes.c_ulong(1)) == OK
    host.start(core := core_with(dict(words)))
    assert core.writes == [write for write in theirs if write[0] != 0x10]

    for change, cause in [
        ({4: 0}, "is not"),
        ({0: 0}, "is not"),
        ({8: 256}, "holds"),
    ]:
        with pytest.raises(c3po.InputError, match=cause):
            host.start(core := core_with(words | change))
        assert not core.writes
    with pytest.raises(c3po.InputError, match="does not expect channel 0"):
        host.start(
            SimpleNamespace(read=(words | {0x14: 0x02000501, 8: 0}).get, write=lambda *_: None)
        )
    assert host.take_flags(core := core_with({8: 0x306})) == ["BAD_H_FRAME", "BAD_S_FRAME"]
    assert core.writes == [(8, 6)]


H, S = np.exp(1j * np.arange(32).reshape(4, 8) ** 2), np.ones((2, 4))
QPSK = S * (1 + 1j)


def as_it_is():
    return c3po.Driver("chain", 8, 4, mod="qpsk", normalize="none")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda host, out: host.pack_channel(H.T, 0, out=out), r"give \(4, 8\)"),
        (
            lambda host, out: as_it_is().pack_channel(H * 1e-4, 0, out=out),
            "row 0 of H has rms 0.0001",
        ),
        (
            lambda host, out: host.pack_channel(H * 1e200, 0, out=out),
            "scale it to about unit power",
        ),
        (lambda host, out: host.pack_channel(H * np.nan, 0, out=out), "NaN"),
        (lambda host, out: host.pack_channel(H, -1, out=out), "number is -1"),
        (lambda host, out: host.pack_channel(H, 0, 65536, out=out), "frames is 65536"),
        (lambda host, out: host.pack_channel(H, 0, out=out), "have 160 bytes; it has 32"),
        (lambda host, out: host.pack_symbols(8j * S, out), "scale s to below 8"),
        (lambda host, out: host.pack_symbols(S.T, out), r"give \(vectors, 4\)"),
        (lambda host, out: host.pack_symbols(QPSK[:1], out), "have 16 bytes"),
        (lambda host, out: host.pack_symbols(QPSK[:1], out[::2]), "not a contiguous"),
        (lambda host, out: host.pack_symbols(QPSK, np.frombuffer(bytes(32))), "must be writable"),
        (lambda host, out: host.pack_indices(4 * S, out), "from 0 to 3"),
        (lambda host, out: host.pack_indices(-S, out), "from 0 to 3"),
        (lambda host, out: host.pack_indices(S / 2, out), "no whole number"),
        (lambda host, out: host.unpack_phases(out[:5]), "give 8 for each vector"),
        (lambda host, out: host.unpack_phases(out), "bytes above 7"),
        (lambda host, out: c3po.Driver("core", 8, 4, mod="qpsk"), "axis, chain"),
        (lambda host, out: c3po.Driver("chain", 8, 4, mod="qpsk", energy=0), "energy is 0"),
        (lambda host, out: c3po.Driver("chain", 8, 4, mod="qpsk", rho=2), "no effect"),
        (lambda host, out: c3po.Driver("axis", 32, 16, mod="qpsk", schedule="fast-bpsk"), "bpsk"),
        (
            lambda host, out: c3po.Driver("chain", 8, 4, mod="qpsk", energy=1e-9).pack_channel(
                H, 0
            ),
            "gain",
        ),
    ],
)
def test_bad_input_is_refused_and_the_buffer_stays_as_it_was(call, cause):
    out = np.full(32, 0xEE, np.uint8)
    with pytest.raises(c3po.InputError, match=cause):
        call(c3po.Driver("chain", 8, 4, mod="qpsk"), out)
    assert set(out) == {0xEE}
