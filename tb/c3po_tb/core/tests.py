"""The regression of `c3po_core`."""

from ..drivers import JobDriver
from ..harness import run_jobs, tests_for
from ..scoreboards import CoreScoreboard

regression = tests_for(run_jobs(JobDriver, CoreScoreboard))
