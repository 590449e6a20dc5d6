"""A result holds all that is needed to repeat it, and its title says what ran."""

import csv
import json

import numpy as np
import pytest
import scipy.io

import c3po
from c3po import registry
from support import DATA

LINK = ["ber", "-B8", "-U2", "--trials=60", "--receiver=vector", "--json"]
CHANGED = ["--iterations=3", "--tau=2^-5", "--rho=1.5", "--formats=h=10/7", "--passes=3"]
FILE = DATA / "inputs" / "clean.npz"


def flags(settings):
    return [f"{o.flag}={settings[o.name]}" for o in registry.OPTIONS if settings.get(o.name)]


def test_the_chains_own_formats_are_recorded_at_their_defaults(cli):
    result = cli(*LINK, "--precoders=chain:fixed").json
    own = "hr=8/5,hz=6/3,r=11/5,f=6/5"  # r is 4 times the first range, which is 8 at this size
    assert result["settings"]["formats"] == f"{c3po.Formats()},{own}"
    assert result["curves"][0]["settings"]["formats"] == f"h=11/8,{own}"


def test_each_curve_can_be_repeated_from_its_own_settings(cli):
    flat = [name for name, model in registry.BIT_ACCURATE.items() if not model.WIDEBAND]
    names = ",".join([*registry.FLOATING, *flat])
    result = cli(*LINK, *CHANGED, "--precoders", names).json
    again = cli(*LINK, *flags(result["settings"]), "--precoders", names).json
    assert again == result
    for curve in result["curves"]:
        words = [*flags(curve["settings"]), "--precoders", curve["precoder"]]
        assert cli(*LINK, *words).json["curves"][0]["evm"] == curve["evm"], words


def test_each_curve_of_a_sweep_has_its_own_formats(cli, tmp_path):
    result = cli(*LINK, "--sweep", "--precoders=chain:fixed", "-o", tmp_path / "r.csv").json
    with (tmp_path / "r.csv").open() as file:
        rows = {row["precoder"]: row for row in csv.DictReader(file)}
    row = rows["chain:fixed hz=5/2"]
    assert "hz=5/2" in json.loads(row["precoder_settings"])["formats"]
    assert "hz=6/3" in result["settings"]["formats"] and row["written_by"].endswith(
        c3po.__version__
    )


def test_how_a_file_was_read_is_recorded(cli):
    words = ["--channels", FILE, "--variable=H", "--layout=UB", "--precoders=zf", "--json"]
    settings = cli("ber", "--trials=10", *words).json["settings"]
    assert [settings[key] for key in ("channels", "variable", "layout")] == [FILE.name, "H", "UB"]


def test_a_schedule_records_where_its_search_began(cli, tmp_path):
    words = ["-B4", "-U2", "--trials=50", "--formats=hz=7/4", "--passes=1"]
    cli("tune", *words, "-o", tmp_path / "s.json")
    start = json.loads((tmp_path / "s.json").read_text())["start"]
    assert "hz=7/4" in start["formats"] and len(start["chain_schedule"]["c"]) == 1


def test_precode_records_its_settings(cli, tmp_path):
    words = [
        "precode",
        FILE,
        "--algo=chain",
        "--mod=qpsk",
        "--passes=3",
        "--normalize=user",
        "--json",
    ]
    settings = cli(*words, "-o", tmp_path / "p.npz").json["settings"]
    assert cli(*words, "-o", tmp_path / "p.mat").status == 0
    expected = {"algo": "chain", "model": "fixed", "passes": 3, "stages": 8, "normalize": "user"}
    assert expected.items() <= settings.items()
    assert json.loads(np.load(tmp_path / "p.npz")["settings"].item()) == settings
    assert json.loads(scipy.io.loadmat(tmp_path / "p.mat")["settings"].item()) == settings


@pytest.mark.parametrize(
    ("precoders", "options", "said"),
    [
        ("chain:fixed", {}, "60 trials, 2 passes, 16 stages"),
        ("chain", {"passes": 1, "stages": 4}, "60 trials, 1 pass, 4 stages"),
        ("zf,mrtq", {"correlation": 0.5}, "correlation 0.5, 60 trials"),
        ("c3po,chain", {"iterations": 3}, "60 trials, 3 iterations, 2 passes, 16 stages"),
        ("c3po:axis", {"schedule": "fast"}, "60 trials, 5 iterations"),
        ("c3po:axis,c3po,c2po", {"schedule": "fast"}, "60 trials, 9 iterations (5 for c3po:axis)"),
    ],
)
def test_the_title_names_what_ran(precoders, options, said):
    rates = c3po.ber(32, 16, "bpsk", 60, precoders, receiver="vector", **options)
    assert str(rates).startswith(f"32x16 bpsk, {said}, vector receiver")
