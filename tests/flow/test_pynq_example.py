"""A bundle's Python module and examples/pynq_host.py, on the Verilated cores."""

import re
import runpy
import shutil
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import CONSTELLATIONS, draw_symbols
from c3po_flow.cli import main
from dma_system import System
from support import ROOT, shell

(BUILD,) = re.findall(r"^cc .*libc3po\.so$", (ROOT / "docs" / "system.md").read_text(), re.M)
# Those of test_dma.py, so that they share its builds.
SYSTEMS = {
    "axis": (("axis", "c3po", 12, 4), {"iterations": 3, "rho": 1.5}),
    "chain": (("chain", "steered", 12, 4), {"stages": 2}),
    "ofdm": (("ofdm", "ofdm", 6, 3), {"fft": 64, "subcarriers": 37, "engines": 2, "w-share": 4}),
}


def built(driver):
    done = shell("sh", "-c", BUILD, cwd=driver)
    assert done.returncode == 0, done.stderr
    return driver


def on_a_board(python, top, folder, rng, *lost):
    """What the example's run ends with, its phases, and the model's."""
    (_, algo, B, U), own = SYSTEMS[top]
    system, band = System(folder, top, algo, B, U, **own), [37] if top == "ofdm" else []
    driver = built(shutil.copytree(folder / "bundle" / "driver", folder / "board"))
    shutil.copy(ROOT / "examples" / "pynq_host.py", driver)
    # Blocks of five OFDM symbols have one longer prefix, or none.
    H = complex_normal(rng, (7, *band, U, B)) * 10 ** rng.uniform(-5, -3, (U, 1))
    s = draw_symbols(rng, "16qam", (7, 5, *band, U))
    np.savez(driver / "blocks.npz", H=H, s=s, mod="16qam")
    words = ROOT / "tests" / "flow" / "pynq_board.py", system.bench, "blocks.npz", "phases.npy"
    done = shell(python, "-I", *words, *lost, cwd=driver)
    options = {name.replace("-", "_"): own[name] for name in own if name != "subcarriers"}
    precode = c3po.precode_ofdm if band else c3po.precode
    model = "axis" if top == "axis" else "fixed"
    expected = [
        precode(*b, algo, model, mod="16qam", **options).phases for b in zip(H, s, strict=True)
    ]
    return done, None if done.returncode else np.load(driver / "phases.npy"), expected


@pytest.mark.slow
@pytest.mark.parametrize("top", SYSTEMS)
def test_the_example_gets_the_models_phases(tmp_path, rng, top):
    done, phases, expected = on_a_board(sys.executable, top, tmp_path, rng)
    assert np.array_equal(phases, expected), done.stderr


@pytest.mark.slow
def test_a_lost_channel_ends_in_a_time_out_that_names_the_flag(tmp_path, rng):
    done, _, _ = on_a_board(sys.executable, "chain", tmp_path, rng, "0")
    assert "TimeoutError: a transfer did not end, and the core flagged BAD_H_FRAME" in done.stderr


@pytest.mark.long
def test_the_same_with_the_python_and_numpy_of_pynq(tmp_path, rng):
    """It needs micromamba."""
    env = tmp_path / "env"
    done = shell(
        "micromamba", "create", "-qy", "-p", env, "-c", "conda-forge", "python=3.10", "pip"
    )
    assert done.returncode == 0, done.stderr
    done = shell(python := env / "bin" / "python", "-m", "pip", "install", "numpy==1.26.*")
    assert done.returncode == 0, done.stderr
    for top in SYSTEMS:
        (folder := tmp_path / top).mkdir()
        done, phases, expected = on_a_board(python, top, folder, rng)
        assert np.array_equal(phases, expected), done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    bundle = tmp_path_factory.mktemp("host")
    words = "-B8", "-U4", "--top=chain", "--ordinary", "--cases=1", "--name=radio"
    assert main(["export", *words, "-o", str(bundle)]) == 0
    return built(bundle / "driver")


@pytest.fixture
def make_driver(folder):
    module = runpy.run_path(folder / "c3po_host.py")
    assert module["BUILD"] == BUILD
    return module["Driver"]


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_the_module_packs_as_the_package_does(make_driver, rng, mod):
    ours, theirs = make_driver(mod), c3po.Driver("chain", 8, 4, mod=mod)
    H, indices = complex_normal(rng, (8, 4)).T, rng.integers(len(CONSTELLATIONS[mod]), size=(9, 4))
    received = rng.integers(8, size=9 * 8, dtype=np.uint8).view(np.uint32)
    for name, *given in [
        ("pack_channel", H, 70_000, 3),
        ("pack_symbols", CONSTELLATIONS[mod][indices]),
        ("pack_symbols", CONSTELLATIONS[mod][indices[0]].tolist()),
        ("pack_indices", np.asfortranarray(indices)),
        ("phase_frame_bytes", 9),
        ("unpack_phases", received),
    ]:
        assert np.array_equal(getattr(ours, name)(*given), getattr(theirs, name)(*given)), name


H, S = np.exp(1j * np.arange(32).reshape(4, 8) ** 2), np.full((2, 4), 1 + 1j)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda host, out: host.pack_channel(H.T, 0, out=out), r"give \(4, 8\)"),
        (lambda host, out: host.pack_channel(H * np.nan, 0), "not finite"),
        (lambda host, out: host.pack_channel(H, 0, 65536), "65,535 frames"),
        (lambda host, out: host.pack_channel(H, 0, out=out), "just 160 bytes"),
        (lambda host, out: host.pack_symbols(3 * S, out), "cannot have the energy 2"),
        (lambda host, out: host.pack_symbols(S.T, out), r"one or more of \(4,\)"),
        (lambda host, out: host.pack_symbols(S[:1], out[::2]), "contiguous"),
        (lambda host, out: host.pack_indices(np.full((2, 4), 4), out), "no whole number"),
        (lambda host, out: host.pack_indices(np.full((2, 4), 256), out), "no whole number"),
        (lambda host, out: host.unpack_phases(out), "not whole phases"),
        (lambda host, out: host.unpack_phases(0 * out[:12]), "not whole phases"),
    ],
)
def test_bad_input_is_refused_and_the_buffer_stays_as_it_was(make_driver, call, cause):
    out = np.full(32, 0xEE, np.uint8)
    with pytest.raises(ValueError, match=cause):
        call(make_driver("qpsk"), out)
    assert set(out) == {0xEE}


def test_another_core_and_an_error_on_the_bus_are_raised(make_driver):
    with pytest.raises(RuntimeError, match="not this bundle's"):
        make_driver("qpsk").start(SimpleNamespace(read=lambda _: 0, write=None))
    with pytest.raises(ZeroDivisionError):
        make_driver("qpsk").take_flags(SimpleNamespace(read=lambda _: 1 / 0, write=None))


def test_a_library_from_an_earlier_export_is_refused(make_driver, folder, cli, tmp_path):
    cli(
        "export",
        "-B8",
        "-U4",
        "--top=chain",
        "--ordinary",
        "--cases=1",
        "--name=radio",
        "--passes=3",
        "-o",
        tmp_path,
    )
    for _ in ("missing", "stale"):
        with pytest.raises(RuntimeError, match="missing or stale; in its folder, run: cc"):
            make_driver("qpsk", folder=tmp_path / "driver")
        shutil.copy(folder / "libc3po.so", tmp_path / "driver")
