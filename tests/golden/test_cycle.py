from collections import defaultdict

import numpy as np
import pytest

from c3po.designs.core.design import Core
from c3po.designs.mrtq.design import Mrtq


@pytest.mark.parametrize("design", [Core(2, 2), Mrtq(2, 2)], ids=str)
def test_phases_change_only_with_done(design):
    for reset_at in range(1, design.latency(1) + 2):
        model, held = design.cycle_model(), np.array([9, 9])
        model.phases = held
        for now in range(design.latency(1) + 3):
            model.clock(defaultdict(int, start=now == 0, iterations=1, rst=now == reset_at))
            assert model.done or model.phases is held, reset_at
            held = model.phases
        assert (held[0] == 9) == (reset_at < design.latency(1))
