"""What a user stored with a release opens in this tree."""

import json
import tarfile

import pytest

import c3po
from support import DATA

SETS_AND_BUNDLES = {"e1a73f7": 8, "eddca77": 5, "5ba4b2a": 6}


@pytest.fixture(params=SETS_AND_BUNDLES)
def release(request, tmp_path, monkeypatch):
    """The working folder holds what that release wrote."""
    with tarfile.open(DATA / "released" / f"{request.param}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    return request.param


def test_schedules_are_followed_as_they_were_stored(release, tmp_path):
    files = sorted(tmp_path.glob("*.json"))
    assert len(files) == 2
    for file in files:
        stored = json.loads(file.read_text())
        algo = stored["format"].removeprefix("c3po-").removesuffix("schedule").strip("-")
        name, key = (f"{algo}:fixed", f"{algo}_schedule") if algo else ("c3po:axis", "schedule")
        carrier = {key: stored[key] for key in ("fft", "subcarriers") if key in stored}
        link = stored["B"], stored["U"], stored["mod"], 90 if carrier else 480
        followed = c3po.ber(*link, name, schedule=file, **carrier)[name].settings[key]
        assert json.loads(json.dumps(followed)) == {key: stored[key] for key in followed}


def test_sets_and_bundles_equal_the_model(release, cli):
    done = cli("check", "sets", "bundles", "--model-only", "--json")
    assert [found["failure"] for found in done.json["sets"]] == [None] * SETS_AND_BUNDLES[release]


@pytest.mark.slow
def test_sets_pass_on_todays_rtl_and_bundles_on_their_own(release, cli):
    done = cli("check", "sets", "bundles", "--rtl", "--simulator", "icarus", "--json")
    assert [found["failure"] for found in done.json["sets"]] == [None] * SETS_AND_BUNDLES[release]


def test_their_folders_are_still_ours_to_replace(release, cli):
    assert cli("vectors", "--ordinary", "-B2", "-U2", "-o", "sets/core").status == 0
    assert cli("export", "--ordinary", "-B2", "-U2", "-o", "bundles/axis").status == 0
