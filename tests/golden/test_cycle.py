from collections import defaultdict

import numpy as np
import pytest

from c3po.arrays import complex_normal
from c3po.designs.axis.hardware import AxisHardware
from c3po.designs.axis.registers import STATUS
from c3po.designs.axis.schedule import Schedule
from c3po.registry import settings_for
from c3po_tb.axis.pause_scripts import pause_inside
from c3po_tb.bench import bench_for
from c3po_tb.jobs import Case, jobs_for
from support import core, mrtq


@pytest.mark.parametrize("design", [core(2, 2), mrtq(2, 2)], ids=str)
def test_phases_change_only_with_done(design):
    for reset_at in range(1, design.latency(1) + 2):
        model, held = design.cycle_model(), np.array([9, 9])
        model.phases = held
        for now in range(design.latency(1) + 3):
            model.clock(defaultdict(int, start=now == 0, iterations=1, rst=now == reset_at))
            assert model.done or model.phases is held, reset_at
            held = model.phases
        assert (held[0] == 9) == (reset_at < design.latency(1))


def played(design, jobs):
    """The phases of each vector, and the last value of STATUS."""

    def script(host):
        yield from host.program(design.model.schedule)
        host.send(*jobs)

    host, model = bench_for(design).host(Case("jobs", script=script), 1), design.cycle_model()
    beats, status = [], 0
    for pins in host:
        outputs = model.outputs()
        if outputs["m_axis_phases_tvalid"] and pins["m_axis_phases_tready"]:
            beats.append(outputs["m_axis_phases_tdata"])
        status = outputs["s_axil_rdata"] or status
        model.clock(pins)
    return np.reshape(beats, (-1, design.B)), STATUS.values(status)


@pytest.mark.parametrize(("norm", "small"), [(0, 1), (0.218, 1), (0.4998, 1), (0.5, 0), (3, 0)])
def test_the_streaming_cycle_model_gives_the_phases_and_flags_a_small_vector(rng, norm, small):
    design = AxisHardware.configure(8, 4, "c3po", settings_for(iterations=3))
    H, s = complex_normal(rng, (2, 4, 8)), np.array([[1, -1, 1j, 1], [0, norm, 0, 0]])
    phases, status = played(design, jobs_for(design, H, s))
    assert np.array_equal(phases, design.model.precode(H, s)[0])
    assert (status["SMALL_S"], status["CHANNEL_LOADED"]) == (small, 1)


@pytest.mark.parametrize("symbols", [4, 1])
@pytest.mark.parametrize("stored", [1, 2, 3])
def test_a_vector_that_a_pause_stops_is_not_busy_and_gets_the_new_schedule(rng, symbols, stored):
    old = AxisHardware.configure(16, 4, "c3po", settings_for(iterations=1))
    new = old.with_model(schedule=Schedule((2**-4, 2**-3, 2**-4), (2, 1, 3), first_x=0.5))
    H, s = complex_normal(rng, (1, 4, 16)), np.array([[3 - 1j, -1, 1j, 2]])
    (job,) = jobs_for(old, H, s)

    def script(host):
        host.polling = 0
        yield from host.program(old.model.schedule)
        host.channel(job)
        yield from pause_inside(host, job, symbols, stored, new.model.schedule)

    model, taken, beats, reads, answers = old.cycle_model(), 0, [], [], set()
    for pins in bench_for(old).host(Case("pause", script=script), 1):
        out = model.outputs()
        taken += pins["s_axis_s_tvalid"] and out["s_axis_s_tready"]
        beats += [out["m_axis_phases_tdata"]] * out["m_axis_phases_tvalid"]
        if out["s_axil_rvalid"]:
            reads.append((STATUS.values(out["s_axil_rdata"])["BUSY"], taken, len(beats)))
        answers.add(out["s_axil_bresp"])
        model.clock(pins)
    assert reads == [(0, min(symbols, stored), 0)] and answers == {None, 0}
    sent = s * (np.arange(4) < symbols)
    before, after = (design.model.precode(H, sent)[0][0].tolist() for design in (old, new))
    assert np.ravel(beats).tolist() == after != before
