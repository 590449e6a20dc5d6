import pytest

from c3po import InputError
from c3po.designs.core.hardware import CoreHardware
from c3po.designs.core.model import CoreModel
from c3po.precoders.stability import default_tau
from c3po.registry import settings_for
from support import core


@pytest.mark.parametrize(
    ("B", "shift", "cycles"), [(32, 6, 42), (64, 7, 43), (128, 7, 44), (256, 8, 45)]
)
def test_the_papers_systems(B, shift, cycles):
    assert CoreModel(B, 16).tau_shift == shift
    assert core(B, 16).cycles_per_iteration == cycles
    assert core(B, 16, "c2po").cycles_per_iteration == cycles - 3


def test_default_tau_is_the_largest_that_keeps_the_rule():
    for U in range(2, 33):
        for B in range(U, 1025, U):
            bound = round((B**0.5 + U**0.5) ** 2, 9)
            assert default_tau(B, U) * bound < 2 <= 2 * default_tau(B, U) * bound


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"B": 33, "U": 16}, "use B=32 or 48"),
        ({"B": 8, "U": 16}, "B is 8.*from 16 to 1024"),
        ({"B": 2048, "U": 16}, "to 1024"),
        ({"B": 4, "U": 1}, "U is 1.*from 2 to 32"),
        ({"B": 66, "U": 33}, "from 2 to 32"),
        ({"B": 32.0, "U": 16}, "whole number"),
        ({"B": 32, "U": 16, "tau": 0.01}, "power of two"),
        ({"B": 32, "U": 16, "tau": 0}, "positive"),
        ({"B": 32, "U": 16, "rho": 1.3}, "multiple of 1/8"),
        ({"B": 32, "U": 16, "rho": float("nan")}, "positive"),
    ],
)
def test_what_the_hardware_cannot_do_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        CoreHardware.configure(
            settings.pop("B"), settings.pop("U"), "c3po", settings_for(**settings)
        )
