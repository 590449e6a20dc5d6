"""The bundle's C driver: linked to the Verilated core, and by itself."""

import ctypes
import hashlib

import numpy as np
import pytest

from c3po import registry
from c3po.arrays import complex_normal, rms
from c3po.designs.chain.registers import program
from c3po.modulation import CONSTELLATIONS, Symbols, draw_symbols
from c3po.options import Settings
from c3po.precoders.stability import safe_factors
from c3po.registry import settings_for
from c3po_flow.cli import main
from c3po_flow.sim.simulators import Verilator
from c3po_flow.verilog import Hierarchy, rtl_sources
from support import ROOT, shell

BENCH = ROOT / "tests" / "flow" / "driver_bench.cpp"
STRICT_C = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O1", "-fPIC"]
OK, WRONG_CORE, STILL_BUSY, BAD_INPUT, SMALL_INPUT = range(5)
U = 4


def export_and_compile(folder, *words):
    assert main(["export", f"-U{U}", "--cases=0", *words, "-o", str(folder)]) == 0
    done = shell("gcc", *STRICT_C, "-c", *folder.glob("driver/*.c"), cwd=folder / "driver")
    assert done.returncode == 0, done.stderr
    return sorted(folder.glob("driver/*.o"))


@pytest.mark.parametrize("top", ["axis", "chain"])
def test_the_sources_compile_where_they_are_with_a_current_header(cli, tmp_path, top):
    assert cli("export", f"--top={top}", "--cases=0", "-o", tmp_path).status == 0
    own = ROOT / "driver" / top
    assert (own / "c3po_config.h").read_text() == (tmp_path / "driver/c3po_config.h").read_text()
    for folder in (own, own.with_name("common")):
        words = ["@compile_flags.txt", *STRICT_C, "-fsyntax-only", *folder.glob("*.c")]
        done = shell("gcc", *words, cwd=folder)
        assert done.returncode == 0, done.stderr


def channels(rng, B, idle_users):
    """With path loss. Every other one is so correlated that C3PO needs it scaled down."""
    for n in range(15):
        H = complex_normal(rng, (U, B)) + 3 * (n % 2) * complex_normal(rng, (1, B))
        H[0] *= not (idle_users and n % 4 == 3)
        yield H * 10.0 ** rng.uniform(-6, -3, (U, 1))


@pytest.mark.parametrize(("top", "B"), [("axis", 12), ("chain", 12), ("chain", 8)])
@pytest.mark.slow
def test_thousands_of_vectors_in_dma_frames_are_bit_exact(tmp_path, rng, top, B):
    bundle, padded = tmp_path / "bundle", B == 12
    own = {"axis": {"iterations": 3, "rho": 1.5}, "chain": {"passes": 3, "stages": 4}}[top]
    words = [f"--{name}={value}" for name, value in own.items()] + ["--pad-streams"] * padded
    objects = export_and_compile(bundle, f"-B{B}", f"--top={top}", *words)
    # The cache does not look into linked files.
    digest = hashlib.sha256(
        b"".join(f.read_bytes() for f in sorted(bundle.glob("driver/*")))
    ).hexdigest()
    sources = rtl_sources(bundle / "rtl") | {
        "main.cpp": f"// {digest}\n".encode() + BENCH.read_bytes()
    }
    assert shell("ld", "-r", "-o", bundle / "driver" / "all.o", *objects).returncode == 0
    verilog = Hierarchy("c3po_dma_top" if padded else "c3po_top", sources)
    bench = Verilator().build(verilog, ["-LDFLAGS", "driver/all.o"], {"driver": bundle / "driver"})

    given, expected, scaled, overflow = [], [], 0, False
    for n, H in enumerate(channels(rng, B, top == "chain")):
        mod = list(CONSTELLATIONS)[n % 5]
        design = registry.design(top, None, B, U, settings_for(mod=mod, **own))
        lengths = [[256, 1], [64], [1, 1, 2], [300, 17]][n % 4]
        given += [[n % 5, Symbols.nominal(mod).energy, len(lengths)], H.view(np.float64)]
        unit = (H / np.where(rms(H) > 0, rms(H), 1)[:, None])[None]
        factor = safe_factors(unit, design.model.eigenvalue_limit())[0]
        scaled += factor < 1
        for length in lengths:
            s = draw_symbols(rng, mod, (length, U)) * unit[0].any(axis=1)
            given += [[length], s.view(np.float64)]
            phases, count = design.model.precode(unit * factor, s)
            expected.append(phases)
            overflow |= count.wrapped.any() or (top == "chain" and count.saturations["r"].any())
    np.concatenate([np.ravel(part) for part in given]).tofile(tmp_path / "in")

    done = shell(bench, tmp_path / "in", tmp_path / "out", "+verilator+rand+reset+2")
    # Then a short frame of H shows that a flag is read once.
    assert (done.returncode, done.stdout) == (0, f"{int(overflow)} 2 0\n")
    phases = np.fromfile(tmp_path / "out", np.uint8).reshape(-1, B)
    assert len(phases) > 2000 and np.array_equal(phases, np.concatenate(expected))
    assert top == "chain" or 0 < scaled < 15


@pytest.fixture(scope="module", params=["axis", "chain"])
def driver(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("driver") / "bundle"
    objects = export_and_compile(folder, "-B8", f"--top={request.param}")
    assert shell("g++", "-shared", "-o", folder / "driver.so", *objects).returncode == 0
    library = ctypes.CDLL(folder / "driver.so")
    library.top = request.param
    return library


def device(words, writes):
    """Registers that hold these words, whatever is written."""
    word, bus = ctypes.c_uint32, ctypes.c_void_p
    read = ctypes.CFUNCTYPE(word, bus, word)(lambda _, at: words.get(at, 0))
    write = ctypes.CFUNCTYPE(None, bus, word, word)(lambda _, *pair: writes.append(pair))
    fields = [("read", type(read)), ("write", type(write)), ("bus", bus)]
    return ctypes.pointer(type("Device", (ctypes.Structure,), {"_fields_": fields})(read, write))


def test_another_size_or_core_is_told_apart(driver):
    constants = {"axis": 0x0804, "chain": 0x01020802}
    for top, size in ((top, size) for top in constants for size in (0x01040008, 0x0104000C)):
        is_ours = (top, size) == (driver.top, 0x01040008)
        answer = driver.c3po_identify(device({0: size, 4: constants[top]}, []))
        assert answer == (OK if is_ours else WRONG_CORE)


@pytest.mark.parametrize("driver", ["axis"], indirect=True)
def test_configuring_makes_no_write_that_the_core_would_refuse(driver):
    writes, intake, polls = [], 1 << 31, ctypes.c_ulong(5)
    assert driver.c3po_configure(device({}, writes), polls) == WRONG_CORE and not writes
    assert driver.c3po_configure(device({0x10: intake, 8: 0x100}, writes), polls) == STILL_BUSY
    assert writes == [(0x10, intake | 1), (0x10, intake)]


def test_input_that_the_formats_would_destroy_is_refused(driver, rng):
    H, room = complex_normal(rng, (U, 8)), ctypes.create_string_buffer(4096)

    def prepare(H, modulation=1, energy=2):
        work = ctypes.create_string_buffer(4096)
        return driver.c3po_prepare_channel(
            H.tobytes(), modulation, ctypes.c_double(energy), work, room
        )

    def pack(s):
        return driver.c3po_pack_symbols(np.full(U, s, complex).tobytes(), ctypes.c_size_t(1), room)

    one_idle = H * np.array([[0], [1], [1], [1]])
    assert [prepare(h) for h in (H, H * 1e-4, H * 10, H * np.nan)] == [
        OK,
        SMALL_INPUT,
        BAD_INPUT,
        BAD_INPUT,
    ]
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
    codes, energy = model.codes(H, np.ones((1, U), complex)), Symbols.nominal(mod).energy
    channel, frame = np.zeros(1024, np.uint32), ctypes.create_string_buffer(4096)
    for h, gains, keeps in zip(H, codes.gain, codes.keep, strict=True):
        given = h.tobytes(), list(CONSTELLATIONS).index(mod), ctypes.c_double(energy)
        assert driver.c3po_prepare_channel(*given, channel.ctypes, frame) == OK
        writes = program(gains.tolist(), keeps.tolist(), codes.signs_only)
        assert channel[2:5].tolist() == [word for _, word in writes]  # behind `scale`


def test_a_schedule_for_one_modulation_serves_no_other(cli, tmp_path, rng):
    schedule = tmp_path / "schedule.json"
    chain = registry.design("chain", None, 8, U, settings_for(mod="qpsk"))
    chain.model.search("qpsk", Settings()).starts[0].save_schedule({"B": 8, "U": U}, schedule)
    objects = export_and_compile(
        tmp_path / "bundle", "-B8", "--top=chain", f"--schedule={schedule}"
    )
    assert shell("g++", "-shared", "-o", tmp_path / "driver.so", *objects).returncode == 0
    prepare = ctypes.CDLL(tmp_path / "driver.so").c3po_prepare_channel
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
    done = cli("export", "--top=axis", "-U2", "--cases=0", "--iterations=1", *words, "-o", tmp_path)
    readme = (tmp_path / "README.md").read_text()
    assert done.err.count("DMA cannot") == len(said)
    assert all(text in done.err and text in readme for text in said)


def test_only_streams_are_padded(refused, tmp_path):
    assert "has no streams" in refused("export", "-B6", "-U2", "--pad-streams", "-o", tmp_path)
