"""Replays vector sets on the RTL, with the plain Verilog bench."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from typing_extensions import override

from c3po.designs.hardware import Hardware
from c3po.errors import Difference
from c3po.fixedpoint.packing import unpack
from c3po.precoders.base import Model, Output, Task
from c3po_tb.jobs import Case, jobs_for

from .. import tools, wrapper
from ..cache import scratch
from ..naming import Naming
from ..vectors.finding import bundle_sums
from ..vectors.mem_text import parse_words
from ..vectors.store import VectorSet, make_set, sha256
from ..verilog import Hierarchy, rtl_sources, sources_under
from .environment import require_undisturbed
from .simulators import Simulator


def build(
    vectors: VectorSet, simulator: Simulator, rtl_dir: Path | None, words: int, ports_only: bool
) -> list[str]:
    """For sets like this one, with files of up to `words` words."""
    sources = wrapper.configured(vectors.design, rtl_dir).sources
    top = Naming.of(every := rtl_sources(rtl_dir)).module("c3po_top")
    if f"{top}.v" in every:  # a bundle's own, and that is the one to test
        sources = sources_under(top, every)
    sources |= Naming.of(sources).sources(wrapper.bench(vectors.design, vectors.config_id, words))
    return _command(sources, simulator, ports_only)


def build_bundle(
    bundle: Path, vectors: VectorSet, simulator: Simulator, ports_only: bool
) -> list[str]:
    """The files that its scripts build. Its own bench speaks the protocol of its own RTL.

    An edited bench might pass anything, so c3po's takes its place.
    """
    sums = bundle_sums(bundle)
    rtl = {file.name: file.read_bytes() for file in sorted(bundle.glob("rtl/*.v"))}
    bench = {Path(n).name: (bundle / n).read_bytes() for n in sums if n.startswith("sim/")}
    if any(sha256(name, text) != sums[f"sim/{name}"] for name, text in bench.items()):
        words = vectors.longest_file
        bench = Naming.of(rtl).sources(wrapper.bench(vectors.design, vectors.config_id, words))
    try:
        return _command(rtl | bench, simulator, ports_only)
    except tools.Rejected as error:
        raise Difference(f"the RTL in {bundle / 'rtl'} does not build: {error}") from None


def _command(sources: dict[str, bytes], simulator: Simulator, ports_only: bool) -> list[str]:
    top = Naming.of(sources).module("c3po_tb")
    defines = {"defines.v": b"`define C3PO_NETLIST\n"} if ports_only else {}
    with wrapper.explaining_missing_signals():
        return simulator.bench_command(Hierarchy(top, defines | sources))


def run_bench(command: list[str], vectors: VectorSet, timeout: float) -> list[int]:
    """The RTL's phases, one word a sample. Raises `Difference` unless the bench says PASS."""
    with scratch() as folder:
        for name, content in vectors.bench_files().items():
            (folder / name).write_bytes(content)
        log, dump = folder / "bench.log", folder / "phases.dump"
        try:
            status = tools.run([*command, "+dump"], folder, log, timeout=timeout, heartbeat=dump)
        except tools.Hung as hung:
            raise Difference(str(hung)) from None
        verdicts = re.findall(r"^(PASS|FAIL): (.*)", log.read_text(errors="replace"), re.M)
        if [verdict for verdict, _ in verdicts] != ["PASS"] or status:
            failures = [detail for verdict, detail in verdicts if verdict == "FAIL"]
            if not failures:
                require_undisturbed(status, log)
            ended = f"the simulator ended with status {status} and no verdict"
            raise Difference(f"RTL: {failures[0] if failures else ended}")
        words = parse_words(dump.name, dump.read_text())
    if len(words) != vectors.jobs * (samples := vectors.design.model.waveform.fft):
        raise Difference(f"RTL: {len(words) // samples} of {vectors.jobs} jobs ran")
    return words


@dataclass(frozen=True)
class RtlPrecoder(Model):
    """A precoder for the link simulator whose phases come from the compiled RTL."""

    design: Hardware
    command: list[str]
    timeout: float

    @override
    def recorded(self) -> dict[str, Any]:
        return self.design.model.recorded()

    @override
    def eigenvalue_limit(self) -> float:
        return self.design.model.eigenvalue_limit()

    @override
    def __call__(self, task: Task) -> Output:
        design, cases = self.design, [Case("trials", jobs_for(self.design, task.H, task.s))]
        words = run_bench(self.command, make_set(design, cases), self.timeout)
        phases = np.array(
            [unpack(word, design.model.phase_bits, design.B, False) for word in words]
        ).reshape(len(task.s), *task.waveform.time_axis, design.B)
        expected = design.model(task)
        if expected.phases is None or not np.array_equal(phases, expected.phases):
            raise Difference("the RTL and the readable model agree, but the fast kernel differs")
        return expected
