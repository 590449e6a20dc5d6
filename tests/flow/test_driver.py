"""The bundle's C driver, by itself."""

import ctypes
import itertools

import numpy as np
import pytest

from c3po import registry
from c3po.arrays import complex_normal, rms
from c3po.designs.descent.settings import settings_words
from c3po.modulation import CONSTELLATIONS, Symbols
from c3po.options import Settings
from c3po.registry import settings_for
from c3po_flow.export.drivers import files_for
from c_driver import (
    BAD_INPUT,
    OK,
    SMALL_INPUT,
    STILL_BUSY,
    STRICT_C,
    WRONG_CORE,
    device,
    export_and_compile,
    exported_library,
)
from support import ROOT, shell

U = 4


@pytest.mark.parametrize("top", ["axis", "chain", pytest.param("ofdm", marks=pytest.mark.slow)])
def test_the_sources_compile_where_they_are_with_a_current_header(top):
    own, exported = (
        ROOT / "driver" / top,
        files_for(registry.design(top, None, 32, 16, Settings()), False),
    )
    assert (own / "c3po_config.h").read_bytes() == exported["driver/c3po_config.h"]
    for folder in (own, own.with_name("common")):
        words = ["@compile_flags.txt", *STRICT_C, "-fsyntax-only", *folder.glob("*.c")]
        done = shell("gcc", *words, cwd=folder)
        assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module", params=["axis", "chain"])
def driver(request, tmp_path_factory):
    library = exported_library(
        tmp_path_factory.mktemp("driver"), "-B8", "-U4", f"--top={request.param}"
    )
    library.top = request.param
    return library


def test_another_size_or_core_is_told_apart(driver):
    constants = {"axis": 0x0804, "chain": 0x01020802}
    for top, size in ((top, size) for top in constants for size in (0x02040008, 0x0204000C)):
        is_ours = (top, size) == (driver.top, 0x02040008)
        answer = driver.c3po_identify(device({0: size, 4: constants[top]}, []))
        assert answer == (OK if is_ours else WRONG_CORE)


def test_it_starts_only_an_idle_core_and_sees_whether_that_took(driver):
    polls, sound = ctypes.c_ulong(5), {0x14: 0x02000001}
    for change, answer in [({}, OK), ({0x14: 0}, WRONG_CORE), ({8: 0x100}, STILL_BUSY)]:
        core = device(sound | change, writes := [])
        assert driver.c3po_start_ordered(core, polls) == answer
        assert writes[-1:] == ([] if answer == STILL_BUSY else [(0x14, 1)])

    class BusyFromTheFirstWriteOn(dict):  # so the core may have refused its schedule
        def get(self, at, default):
            return 0x100 if at == 8 and late_writes else sound.get(at, 0)

    core = device(BusyFromTheFirstWriteOn(), late_writes := [])
    assert driver.c3po_start_ordered(core, polls) == STILL_BUSY
    assert driver.c3po_next_number(device({0x14: 0x02123401}, [])) == 0x1234


@pytest.mark.parametrize("vectors", [1, 3, 8])
def test_one_bad_integer_or_index_is_refused_wherever_it_is_and_nothing_is_written(driver, vectors):
    frame, count = np.full(vectors * U * 4, 0xEE, np.uint8), ctypes.c_size_t(vectors)
    for place, bad in itertools.product(range(vectors * U * 2), (8, -9, 16, 127, -128, -64)):
        parts = np.resize(np.array([-8, 7, 0], np.int8), vectors * U * 2)
        parts[place] = bad
        assert driver.c3po_pack_integers(parts.ctypes, count, frame.ctypes) == BAD_INPUT
    for place, (mod, points) in itertools.product(range(vectors * U), enumerate([2, 4, 8, 16, 64])):
        indices = np.zeros(vectors * U, np.uint8)
        indices[place] = points
        assert driver.c3po_pack_indices(indices.ctypes, mod, count, frame.ctypes) == BAD_INPUT
    zeros = bytes(vectors * U)
    assert driver.c3po_pack_indices(zeros, 5, count, frame.ctypes) == BAD_INPUT
    assert set(frame) == {0xEE}
    parts = np.resize(np.arange(-8, 8, dtype=np.int8)[::-1], vectors * U * 2)
    assert driver.c3po_pack_integers(parts.ctypes, count, frame.ctypes) == OK
    assert frame.view("<i2").tolist() == [4096 * part for part in parts.tolist()]


def test_named_drivers_link_into_one_program(tmp_path):
    objects = [
        compiled
        for name, B in (("small", 4), ("large", 8))
        for compiled in export_and_compile(
            tmp_path / name, f"-B{B}", "-U2", "--top=chain", f"--name={name}_core"
        )
    ]
    done = shell("g++", "-shared", "-o", tmp_path / "both.so", *objects)
    assert done.returncode == 0, done.stderr
    both = ctypes.CDLL(tmp_path / "both.so")
    core = device({0: 0x02020004, 4: 0x01020802}, [])
    assert (both.small_core_c3po_identify(core), both.large_core_c3po_identify(core)) == (
        OK,
        WRONG_CORE,
    )


def test_input_that_the_formats_would_destroy_is_refused(driver, rng):
    H, room = complex_normal(rng, (U, 8)), ctypes.create_string_buffer(4096)

    def prepare(H, modulation=1, energy=2):
        work = ctypes.create_string_buffer(4096)
        return driver.c3po_fill_channel(
            H.tobytes(), modulation, ctypes.c_double(energy), work, room
        )

    def pack(s):
        return driver.c3po_pack_symbols(np.full(U, s, complex).tobytes(), ctypes.c_size_t(1), room)

    one_idle = H * np.array([[0], [1], [1], [1]])
    assert [prepare(h) for h in (H, H * 1e200, H * np.nan)] == [OK, BAD_INPUT, BAD_INPUT]
    assert {prepare(H, *pair) for pair in ((5, 2), (-1, 2), (1, 0), (1, np.inf))} == {BAD_INPUT}
    assert prepare(one_idle) == (OK if driver.top == "chain" else SMALL_INPUT)
    assert [pack(s) for s in (7 - 7j, 8j, np.nan)] == [OK, BAD_INPUT, BAD_INPUT]


@pytest.mark.parametrize("driver", ["chain"], indirect=True)
@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_the_gains_are_the_models_on_hard_channels_too(driver, rng, mod):
    H = complex_normal(rng, (400, U, 8))
    H[100:200] += 20 * complex_normal(rng, (100, 1, 8))  # users who are much alike
    H[200:300, 1] = H[200:300, 3]  # and two who are the same
    H /= rms(H)[..., None]
    H[250:] *= rng.random((150, U, 1)) < 0.5  # idle users, and now and then all of them
    assert not H.any(axis=(1, 2)).all()
    model = registry.design("chain", None, 8, U, settings_for(mod=mod)).model
    codes, energy = model.codes(H), Symbols.nominal(mod).energy
    channel, frame = np.zeros(1024, np.uint32), ctypes.create_string_buffer(4096)
    for h, gains, keeps in zip(H, codes.gain, codes.keep, strict=True):
        given = h.tobytes(), list(CONSTELLATIONS).index(mod), ctypes.c_double(energy)
        assert driver.c3po_fill_channel(*given, channel.ctypes, frame) == OK
        words = settings_words(gains.tolist(), keeps.tolist(), codes.signs_only)
        assert channel[2:5].tolist() == list(words)  # behind `scale`


def test_a_schedule_for_one_modulation_serves_no_other(cli, tmp_path, rng):
    schedule = tmp_path / "schedule.json"
    chain = registry.design("chain", None, 8, U, settings_for(mod="qpsk"))
    chain.model.search("qpsk", Settings()).starts[0].save_schedule({"B": 8, "U": U}, schedule)
    words = "-B8", "-U4", "--top=chain", f"--schedule={schedule}"
    prepare = exported_library(tmp_path, *words).c3po_fill_channel
    H, buffers = complex_normal(rng, (U, 8)), [ctypes.create_string_buffer(4096) for _ in "ab"]
    answers = [prepare(H.tobytes(), n, ctypes.c_double(2), *buffers) for n in range(5)]
    assert answers == [BAD_INPUT, OK, BAD_INPUT, BAD_INPUT, BAD_INPUT]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["-B4"], []),
        (
            ["-B6"],
            ["96 bits, which AMD's AXI DMA cannot take; export with --pad-streams", "24 bits"],
        ),
        (["-B6", "--pad-streams"], []),
        (
            ["-B128"],
            ["2048 bits, which AMD's AXI DMA cannot take; join it to a DMA of 1024 bits"],
        ),
    ],
)
def test_export_says_what_a_stream_needs_to_suit_a_dma(cli, tmp_path, words, said):
    done = cli(
        "export",
        "--top=axis",
        "-U2",
        "--ordinary",
        "--cases=1",
        "--iterations=1",
        *words,
        "-o",
        tmp_path,
    )
    readme = (tmp_path / "README.md").read_text()
    assert done.err.count("DMA cannot") == len(said)
    assert all(text in done.err and text in readme for text in said)


def test_only_streams_are_padded(refused, tmp_path):
    assert "has no streams" in refused("export", "-B6", "-U2", "--pad-streams", "-o", tmp_path)
