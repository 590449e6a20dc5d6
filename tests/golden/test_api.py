import sys

import numpy as np
import pytest

import c3po
from c3po.arrays import complex_normal
from c3po.modulation import CONSTELLATIONS, draw_symbols
from support import shell

H, S = complex_normal(np.random.default_rng(1), (4, 8)), np.array([1, -1, 1, 1])


def with_entry(array, index, value):
    array = np.array(array, dtype=complex)
    array[index] = value
    return array


@pytest.mark.parametrize("model", ["fixed", "float"])
def test_batches_equal_single_calls(rng, model):
    stack, symbols = complex_normal(rng, (3, 4, 8)), draw_symbols(rng, "qpsk", (3, 4))
    one = c3po.precode(stack[1], symbols[1], model=model)
    assert (one.phases.shape, np.shape(one.beta)) == ((8,), (4,))
    assert np.allclose(one.x, np.exp(2j * np.pi * one.phases / 8))
    assert np.isclose((one.beta * symbols[1].conj()) @ stack[1] @ one.x, 8)
    for channels, vectors in [(stack, symbols), (stack[1], symbols), (stack, symbols[1])]:
        assert np.array_equal(c3po.precode(channels, vectors, model=model).phases[1], one.phases)


@pytest.mark.parametrize("N", [40, 67])  # the readable model in parts, and the kernel in threads
def test_a_long_batch_equals_its_traces(rng, N):
    stack, symbols = complex_normal(rng, (N, 16, 256)), draw_symbols(rng, "64qam", (N, 16))
    result, trace = (
        c3po.precode(stack, symbols, iterations=1),
        c3po.trace(stack, symbols, "c3po", 1),
    )
    assert np.array_equal(result.phases, trace.phases)
    assert (result.saturations, result.wraps) == trace.overflows.totals()
    assert result.saturations["x"] > 0


@pytest.mark.parametrize(
    ("channel", "symbols", "options", "cause"),
    [
        (with_entry(H, (1, 2), np.nan), S, {}, r"H\[1, 2\] is NaN"),
        (H, with_entry(S, 3, np.inf), {}, r"s\[3\] is infinite"),
        (H, 0 * S, {}, "s is all zero"),
        (H, [S, 0 * S], {}, r"s\[1\] is all zero"),
        (0 * H, S, {}, "H is all zero"),
        (H * 1e200, S, {}, "scale it"),
        (H.T, S, {}, "transpose"),
        (H[0], S, {}, r"give \(U, B\)"),
        (H, S[:3], {}, "H has 4 users"),
        ([H, H], [S, S, S], {}, "2 channels but s holds 3"),
        ("H.npy", S, {}, "not a regular array"),
        ([[1, 2], [3]], S, {}, "not a regular array"),
        (H[:, :7], S, {}, "not a multiple"),
        (H, S, {"algo": "c4po"}, "choose one of c3po"),
        (H, S, {"model": "double"}, "fixed, float"),
        (H, S, {"iterations": 64}, "from 0 to 63"),
        (H, S, {"iterations": 2.5}, "whole number"),
        (H, S, {"tau": -1, "model": "float"}, "positive"),
        (H[[0, 1, 2, 2]], S, {"algo": "zf"}, "dependent"),
    ],
)
def test_bad_input_is_refused_with_its_cause(channel, symbols, options, cause):
    with pytest.raises(c3po.InputError, match=cause):
        c3po.precode(channel, symbols, **options)


def test_floating_point_takes_any_size():
    assert c3po.precode(H[:, :7], S, model="float").phases.shape == (7,)


@pytest.mark.parametrize(
    ("channel", "symbols", "cause"),
    [
        (H * 1e-4, S, "lost in the steps of format 11/8"),
        (H * [[1], [1], [1], [1e-3]], S, "a row of H"),
        (H * 30, S, "saturates in format 11/8"),
        (H, S * 1e3, "s saturates"),
        (H, S * 1e-4, r"H\^H s is lost"),
        (H, S * 100, r"most of H\^H s saturates"),
    ],
)
@pytest.mark.filterwarnings("ignore::c3po.DivergenceWarning")
def test_input_that_quantisation_destroys_gets_a_warning(channel, symbols, cause):
    with pytest.warns(c3po.QuantizationWarning, match=cause):
        c3po.precode(channel, symbols, normalize="none")


@pytest.mark.parametrize("mod", CONSTELLATIONS)
def test_ordinary_input_gets_no_warning(rng, mod):
    result = c3po.precode(complex_normal(rng, (20, 16, 256)), draw_symbols(rng, mod, (20, 16)))
    assert not any(result.wraps.values())


def test_importing_the_library_loads_no_heavy_package():
    heavy = "{'cocotb', 'matplotlib', 'dask', 'numba', 'c3po_tb', 'c3po_flow'}"
    done = shell(sys.executable, "-c", f"import c3po, sys; print({heavy} & set(sys.modules))")
    assert done.stdout == "set()\n"
