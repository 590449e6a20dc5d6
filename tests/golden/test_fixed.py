import warnings

import numpy as np
import pytest

import c3po
import fxp_reference
from c3po.arrays import complex_normal
from c3po.designs.core.model import CoreModel
from c3po.modulation import draw_symbols
from c3po_tb.jobs import Job

FRACTION_BITS = {"tau_x": 13, "partial_w": 15, "tree": 15, "w": 12, "z": 11, "rho_z": 7, "x": 8}


@pytest.mark.parametrize("algo", ["c3po", "c2po"])
@pytest.mark.parametrize(
    ("B", "U", "mod", "gain", "tau", "rho", "overflows"),
    [
        (32, 16, "bpsk", 1, 2**-6, 1.25, []),
        (48, 16, "8psk", 1, 2**-6, 1.25, []),
        (256, 16, "16qam", 1, 2**-8, 1.25, []),
        (4, 4, "64qam", 1, 2**-3, 2.875, ["tau_x"]),
        (40, 8, "64qam", 3, 2**-5, 1.25, ["h", "x", "mac_w", "mac_z"]),
        (40, 8, "64qam", 3, 2**-5, 3.875, ["mac_z"]),
        (128, 2, "64qam", 1.5, 2**-5, 1, ["tree"]),
    ],
)
@pytest.mark.filterwarnings("ignore::c3po.DivergenceWarning")
def test_an_fxpmath_implementation_agrees_at_every_stage(
    rng, algo, B, U, mod, gain, tau, rho, overflows
):
    H, s = gain * complex_normal(rng, (U, B)), draw_symbols(rng, mod, (U,))
    with warnings.catch_warnings(action="ignore", category=c3po.QuantizationWarning):
        trace = c3po.trace(H, s, algo, iterations=4, tau=tau, rho=rho, normalize="none")
    counts = trace.overflows
    assert all(counts.saturations[name][0] + counts.wraps[name][0] for name in overflows)

    Hbar, x = fxp_reference.preprocess(H, s)
    assert np.array_equal(trace.Hbar[0] / 2**8, np.stack(Hbar, axis=-1))
    assert np.array_equal(trace.first_x[0] / 2**8, np.stack(x, axis=-1))
    assert len(trace.iterations) == 4
    for step in trace.iterations:
        stages, phases = fxp_reference.iterate(Hbar, x, tau, rho, algo)
        for name, frac in FRACTION_BITS.items():
            assert np.array_equal(getattr(step, name)[0] / 2**frac, np.stack(stages[name], -1)), (
                name
            )
        assert np.array_equal(step.phases[0], phases)
        x = stages["x"]
    assert np.array_equal(trace.phases[0], phases)


@pytest.mark.parametrize("algo", ["c3po", "c2po", "mrtq", "mrtq2"])
def test_fixed_point_follows_floating_point(reference, algo):
    results = [c3po.precode(reference["H"], reference["s"], algo, m) for m in ("fixed", "float")]
    assert np.mean(results[0].phases == results[1].phases) > 0.95
    assert not any(results[0].wraps.values())


@pytest.mark.parametrize(("last", "wraps"), [(-1000, 0), (1000, 1)])
def test_a_wrap_counts_only_if_no_later_term_undoes_it(last, wraps):
    # Each term of row 0 is +-3.0, and the accumulator's format holds +-4.
    Hbar, x = np.zeros((1, 5, 4, 2), np.int64), np.zeros((1, 4, 2), np.int64)
    Hbar[0, 0, :, 0], x[..., 0] = [1000, 1000, -1000, last], 197
    trace = CoreModel(4, 4, tau=1).run(Job(Hbar[0], x[0], 1))
    assert trace.overflows.totals()[1]["mac_w"] == wraps
    assert trace.iterations[0].partial_w[0, 0, 0, 0] == wraps * (2 * 98500 - 2**18)


@pytest.mark.filterwarnings("ignore::c3po.DivergenceWarning")
def test_saturations_are_counted_by_part():
    H = np.array([[5 + 5j, 1], [3, -5]])
    with pytest.warns(c3po.QuantizationWarning):
        counts = c3po.trace(H, [7, 7], iterations=1, normalize="none").overflows.saturations
    # h: three in H, and Re v[0] = 7/sqrt(2). x: Re x[0] = 49.
    assert (counts["h"][0], counts["x"][0]) == (4, 1)
