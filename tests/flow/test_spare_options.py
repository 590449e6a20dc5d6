"""An option that changes nothing is named."""

import inspect
import json
import re
from pathlib import Path

import pytest

import c3po
from c3po import registry
from c3po_flow.cli import sim, synth
from c3po_flow.sim.regression import Report
from c3po_flow.synth.area import Area
from c3po_flow.synth.synthesis import Synthesis
from c3po_tb.bench import bench_for
from c3po_tb.plan import Outcome
from support import DATA, without_a_recording

SET = "vectors -B4 -U2 -o set"
BER = "ber -B8 -U2 --trials 50 --receiver vector --precoders"
SIM = "sim -B4 -U2"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Gives the flags that a command warns of, and its product. Tools only note what they get."""
    given = []

    def regression(design, cases, _, seed, soak, **__):
        hosts = (bench_for(design).host(case, seed, soak) for case in cases)
        given.append([design.parameters(), *map(list, hosts)])
        return Report("no simulator", [Outcome(case.name) for case in cases], "nothing ran")

    def synthesis(top):
        given.append(top.sources)
        return Synthesis(Area(), [])

    monkeypatch.setattr(sim, "run_regression", regression)
    monkeypatch.setattr(synth.synthesis, "synthesize_xc7", synthesis)
    monkeypatch.chdir(tmp_path)
    Path("inputs").symlink_to(DATA / "inputs")

    def run(line):
        with without_a_recording():
            done = cli(*line.split(), "--json")
        assert done.status == line.startswith("sim"), done.err
        run.json = done.json
        files = [file.read_bytes() for file in sorted(Path().glob("set/*.mem"))]
        curves = [curve["evm"] for curve in done.json.get("curves", ())]
        product = json.dumps([done.json.get("x"), curves]), files, given and given.pop()
        return re.findall(r"warning: (?:--)?(\S+) has no effect", done.err), product

    return run


@pytest.mark.parametrize(
    ("command", "option"),
    [
        (f"{SET} --cases 0", "--mod 64qam"),
        (f"{SET} --cases 0", "--iterations 3"),
        (f"{SET} --cases 0 --top chain", "--mod qpsk"),
        (f"{SIM} --only uniform", "--mod qpsk"),
        (f"{SIM} --only uniform", "--cases 2"),
        (f"{SIM} --only back_to_back", "--iterations 3"),
        (f"{SIM} --only qpsk_0", "--soak 2"),
        ("precode inputs/clean.npz", "--seed 2"),
        ("precode inputs/clean.npz --algo mrtq", "--tau 2^-2"),
        ("precode inputs/clean.npz --iterations 0", "--formats w=12/8"),
        ("precode inputs/clean.npz --iterations 0 --model float", "--rho 2"),
        (f"{BER} zf,c2po,c3po:fixed --iterations 0", "--tau 2^-2"),
        (f"{BER} zf,mrt --correlation 0.9", "--normalize none"),
        ("synth --top axis", "--rho 2"),
        ("synth --top axis", "--schedule fast"),
    ],
)
def test_an_option_that_changes_nothing_is_named(run, command, option):
    (warned, product), without = run(f"{command} {option}"), run(command)
    assert warned == [option.split()[0].lstrip("-")] and without == ([], product)


@pytest.mark.parametrize(
    ("command", "option"),
    [
        (f"{SET} --cases 1", "--mod 64qam"),
        (f"{SET} --cases 0 --top axis", "--iterations 3"),
        (f"{SET} --cases 0", "--tau 2^-2"),
        ("vectors -B256 -U16 --schedule fast --cases 0 -o set", "--mod bpsk"),
        (f"{SIM} --only qpsk_0", "--iterations 3"),
        pytest.param(
            "sim -B8 -U8 --top chain --only magnitudes", "--soak 2", marks=pytest.mark.slow
        ),
        ("precode inputs/spreadsheet.csv", "--seed 2"),
        ("precode inputs/clean.npz --algo mrtq", "--formats x=4/0"),
        (f"{BER} mrtq:fixed,c3po", "--tau 2^-5"),
        (f"{BER} c3po --correlation 0.99", "--normalize none"),
        ("synth", "--rho 2"),
        ("synth", "--schedule fast"),
    ],
)
def test_an_option_that_changes_something_is_not(run, command, option):
    (warned, product), without = run(f"{command} {option}"), run(command)
    assert warned == without[0] == [] and product != without[1]


def test_the_command_that_repeats_a_failure_has_no_spare_option(run):
    _, product = run(f"{SIM} --only uniform --mod qpsk --soak 2 --cases 3 --iterations 4 --seed 5")
    words = run.json["reproduce"].partition(" sim ")[2]
    assert run(f"sim {words}") == ([], product)


def reads_the_soak(script, words):
    """Itself, or in a function of its module that it calls."""
    called = (script.__globals__.get(name) for name in script.__code__.co_names)
    own = [f for f in called if inspect.isfunction(f) and f.__module__ == script.__module__]
    return any(word in inspect.getsource(f) for f in [script, *own] for word in words)


@pytest.mark.parametrize("top", registry.DESIGNS)
def test_a_bench_knows_which_cases_grow_with_the_soak(top):
    bench = bench_for(registry.design(top, None, 4, 2, registry.settings_for()))
    # An OFDM host plays as much of each sweep as the soak gives it time for.
    words = [".soak", *[".some(", ".how_many("] * bench.design.model.WIDEBAND]
    growing = {case.name for case in bench.scripted_cases() if reads_the_soak(case.script, words)}
    assert growing == set(bench.SOAKED)


def test_python_warns_too():
    with pytest.warns(UserWarning, match="^tau has no effect: no iteration is run"):
        c3po.ber(8, 2, "bpsk", 480, "mrtq:fixed", tau=0.25)
    with pytest.warns(UserWarning, match="^normalize has no effect"):
        c3po.ber(8, 2, "bpsk", 480, "zf", normalize="none")
