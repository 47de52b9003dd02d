import io
import json
from decimal import Decimal

import pandas as pd
import pytest

from smi_core.cli import main

COUNTIES = ["--state", "DE", "--level", "county"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "regions.csv": "county,region\n10003,North\n10001,=South\n",
        "twice.csv": "county,region\n10003,North\n10003,South\n10001,South\n",
        "served.csv": "county,served\nKent,<11\nNew Castle,6000\nSussex,2000\n",
        "current.csv": 'county,funding\nKent,"$300,000"\nNew Castle,500000\nSussex,200000.00\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def command(*words):
        status, printed = main(words), capsys.readouterr()
        return status, pd.read_csv(io.StringIO(printed.out), dtype=str) if printed.out else None, printed.err

    return command


def test_allocate_adds_amount_to_the_columns_of_estimate(run):
    estimated = run("estimate", *COUNTIES)[1]
    status, table, _ = run("allocate", *COUNTIES, "--budget", "1000000.01")
    assert status == 0 and table.iloc[:, :-1].equals(estimated) and table.columns[-1] == "amount"
    assert sum(map(Decimal, table["amount"])) == Decimal("1000000.01")
    counts = table["count"].astype(float)
    assert table["amount"].astype(float).tolist() == pytest.approx(
        (1e6 * counts / counts.sum()).tolist(), rel=1e-4
    )


def test_regions_are_the_output_and_what_is_left_out_is_named(run):
    counties = run("estimate", *COUNTIES)[1]
    status, table, notes = run("allocate", "--regions", "regions.csv", "--budget", "100")
    assert status == 0 and table["name"].tolist() == ["'=South", "North"]
    assert table["count"].tolist() == counties["count"].tolist()[:2]
    assert "In no region: 1 county" in notes and "Sussex County" in notes and "none of the budget" in notes


def test_every_rule_at_once_in_every_format(run, tmp_path):
    words = [
        "allocate",
        *COUNTIES,
        "--budget",
        "1 million",
        "--weights",
        "need=60,unmet=40",
        "--base",
        "5000",
    ]
    words += ["--served", "served.csv", "--current", "current.csv", "--cap", "10%"]
    _, table, notes = run(*words)
    amounts = table["amount"].astype(float).tolist()
    assert amounts[0] == 270_000 and "Held at the cap: Kent County" in notes
    assert run(*words, "-o", "out.xlsx")[0] == run(*words, "-o", "out.geojson")[0] == 0
    assert pd.read_excel(tmp_path / "out.xlsx", engine="calamine")["amount"].tolist() == amounts
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [feature["properties"]["amount"] for feature in features] == amounts


@pytest.mark.parametrize(
    "words, message",
    [
        (["--budget", "0"], "above zero"),
        (["--budget", "9", "--weights", "need=70,people=30"], "not a list of weights"),
        (["--budget", "9", "--weights", "need=0.7,population=0.3"], "add up to 100"),
        (["--budget", "9", "--weights", "unmet=100"], "Add --served"),
        (["--budget", "9", "--cap", "5"], "Add --current"),
        (["--budget", "9", "--cap", "5", "--current", "current.csv"], "least that can be paid is $950,000"),
        (["--budget", "9", "--regions", "twice.csv"], "New Castle County (in North and South)"),
        (["--budget", "9", "--regions", "."], "This is a folder"),
    ],
)
def test_a_mistake_exits_2_with_one_message(run, words, message):
    status, table, notes = run("allocate", *COUNTIES, *words)
    assert (status, table) == (2, None)
    assert message in notes and notes.count("\n") == 1
