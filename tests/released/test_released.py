"""Holds this tree to what each release did. Things may be added, but nothing lost or changed."""

import json
import sys
import tarfile

import pytest

from released import observe, warned
from support import DATA, ROOT, shell

FOLDER = DATA / "released"
RECORDED = {
    folder.name: json.loads((folder / "observed.json").read_text())
    | {"warnings": json.loads((folder / "warnings.json").read_text())}
    for folder in sorted(FOLDER.glob("*/"))
}
# For these eddca77 named the format of x, which MRT-Q does not have. The words of e1a73f7 hold.
MISNAMED = [f"precode(H, s * {scale}, 'mrtq2')" for scale in (0.0001, 0.01)]
SLOW_RUNS = ("synth -", "sim -B4 -U2 --top chain")


def losses(old, new, place=""):
    """Where `new` lacks or changes something of `old`."""
    if place.endswith("/formats") and isinstance(old, str) and isinstance(new, str):
        old, new = (dict.fromkeys(text.split(",")) for text in (old, new))  # "h=9/6,x=12/6"
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            here = f"{place}/{key}"
            yield from losses(value, new[key], here) if key in new else [f"{here} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}[{index}]")
    elif type(old) is not type(new) or new != (
        pytest.approx(old, rel=1e-7, abs=1e-9) if isinstance(old, float) else old
    ):
        yield f"{place} was {old!r} and is {new!r}"


def assert_kept(old, new):
    assert old and list(losses(old, new)) == []


def recorded(part):
    """Runs a test for each release that has this part, with what was recorded as `old`."""
    pairs = [pytest.param(name, r[part], id=name) for name, r in RECORDED.items() if part in r]
    assert pairs
    return pytest.mark.parametrize(("release", "old"), pairs)


def each_recorded(part):
    """The same for each entry of the part, whose `key` says what to observe."""
    entries = [
        pytest.param(
            name, key, old, id=f"{name} {key}", marks=[pytest.mark.slow] * key.startswith(SLOW_RUNS)
        )
        for name, record in RECORDED.items()
        for key, old in record.get(part, {}).items()
    ]
    assert entries
    return pytest.mark.parametrize(("release", "key", "old"), entries)


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    """The working folder holds what that release wrote."""
    with tarfile.open(FOLDER / release / "stored.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    (tmp_path / "inputs").symlink_to(DATA / "inputs")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "new", [{}, {"a": [1]}, {"a": [1, 0.6]}, {"a": [True, 0.5]}, {"a": None}, [1, 0.5]]
)
def test_a_loss_is_noticed_and_an_addition_is_not(new):
    assert list(losses({"a": [1, 0.5]}, new))
    assert_kept({"a": [1, 0.5]}, {"a": [1, 0.5], "b": new})


def test_a_list_of_formats_may_only_grow():
    assert_kept({"formats": "h=9/6"}, {"formats": "h=9/6,r=9/5"})
    assert list(losses({"formats": "h=9/6,r=9/5"}, {"formats": "h=9/6,r=9/4"}))


def assert_calls_work(old, now):
    assert_kept(old, now)
    for name, arguments in old.items():
        added = now[name].keys() - arguments
        assert all(now[name][new]["default"] != "required" for new in added), name


@recorded("signatures")
def test_python_signatures(release, old):
    assert_calls_work(old, observe.signatures())


@recorded("bench signatures")
def test_drivers_and_scoreboards(release, old):
    assert_calls_work(old, observe.bench_signatures())


@recorded("python")
def test_python_results(release, old):
    assert_kept(old, observe.python_results())


@recorded("chain")
def test_the_chains_results(stored, old):
    assert_kept(old, observe.chain_results(stored))


@recorded("warnings")
def test_warnings(stored, old):
    kept = {call: RECORDED["e1a73f7"]["warnings"][call] for call in MISNAMED}
    assert_kept(old | kept, {call: warned.by(call) for call in old | kept})


@each_recorded("flags")
def test_flags(release, key, old):
    assert_kept(old, observe.flags(key))


@each_recorded("cases")
def test_case_names(release, key, old):
    assert_kept(old, observe.case_names(key))


@each_recorded("runs")
def test_commands(stored, key, old):
    assert_kept(old, observe.run(key))


@recorded("result files")
def test_result_files(stored, old):
    assert_kept(old, observe.result_files())


@each_recorded("drivers")
def test_the_c_driver(stored, key, old):
    assert_kept(old, observe.driver(key))


@each_recorded("make")
def test_make_variables(release, key, old):
    assert_kept(old, observe.make(ROOT, key))


@each_recorded("modules")
def test_parameters_and_ports(release, key, old):
    assert_kept(old, observe.module(ROOT, key))


@recorded("vectors")
def test_no_stored_vector_has_changed(release, old):
    assert_kept(old, observe.vector_files(ROOT))


@pytest.mark.slow
@pytest.mark.parametrize(("release", "count"), [("e1a73f7", 8), ("eddca77", 5)])
def test_stored_sets_pass_on_todays_rtl_and_bundles_on_their_own(stored, cli, count):
    done = cli("check", "sets", "bundles", "--rtl", "--simulator", "icarus", "--json")
    assert [found["failure"] for found in done.json["sets"]] == [None] * count


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "words"),
    [
        ("e1a73f7", "--rtl-dir bundles/core/rtl"),
        ("e1a73f7", "--rtl-dir bundles/core/rtl --algo mrtq2"),
        ("e1a73f7", "--rtl-dir bundles/core/rtl --top axis --iterations 2"),
        ("eddca77", "--rtl-dir bundles/chain/rtl --top chain"),
    ],
)
def test_the_regression_takes_the_released_rtl_in_its_flat_folder(stored, cli, words):
    done = cli("sim", "-B4", "-U2", *words.split(), "--simulator=icarus", "--only=qpsk_0")
    assert done.status == 0, done.out + done.err


@pytest.mark.slow
@pytest.mark.parametrize("release", ["eddca77"])
def test_a_released_bench_of_a_users_own_still_passes(stored):
    done = shell(sys.executable, "own_bench/bench.py", ROOT / "rtl", cwd=stored)
    assert (done.returncode, done.stdout.count("\nPASS: ")) == (0, 5), done.stdout + done.stderr


@pytest.mark.parametrize("release", RECORDED)
def test_stored_folders_are_still_ours_to_replace(stored, cli):
    assert cli("vectors", "-B2", "-U2", "-o", "sets/core").status == 0
    assert cli("export", "-B2", "-U2", "-o", "bundles/axis").status == 0
