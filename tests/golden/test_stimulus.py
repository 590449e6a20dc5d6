import numpy as np
import pytest

from c3po.designs.cases import random_cases
from c3po.designs.core.design import Core
from c3po.designs.core.engine import MAX_ITERATIONS


@pytest.fixture(scope="module")
def directed():
    return {
        case.name: case.jobs for case in Core(8, 4).directed_cases(1) + Core(8, 4).timing_cases(1)
    }


def test_a_case_depends_on_its_seed_and_name_alone():
    def first_x(seed, mods, name):
        cases = random_cases(Core(8, 4), seed, mods, 4)
        return next(case for case in cases if case.name == name).jobs[0].vector

    alone = first_x(1, ["qpsk"], "qpsk_1")
    assert np.array_equal(alone, first_x(1, ["bpsk", "qpsk"], "qpsk_1"))
    assert not np.array_equal(alone, first_x(2, ["qpsk"], "qpsk_1"))


def test_the_limits_of_the_iteration_count_are_run(directed):
    assert {0, 1, MAX_ITERATIONS} <= {job.iterations for job in directed["iteration_counts"]}


def test_a_reset_falls_in_every_cycle_of_a_job(directed):
    assert set(range(1, 18 + 3)) <= {job.reset_after for job in directed["resets"]}


def test_the_overflow_flag_is_seen_both_ways(directed):
    flags = {Core(8, 4).run(job).overflows.wrapped[0] for job in directed["lone_wraps"]}
    assert flags == {False, True}
