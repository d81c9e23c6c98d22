"""The release's stored files open whole, and give the release's results in its columns."""

import json
from dataclasses import is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

import eumetric
from eumetric import bycatch, coast, crab, replication, seasons, troll
from released import FROZEN, calls
from released.summaries import differences, missing_columns, summarise

pytestmark = pytest.mark.filterwarnings("error")
TABLES = FROZEN / "tables"


@pytest.mark.parametrize("name", sorted(path.stem for path in FROZEN.glob("results/*.json")))
def test_results(name):
    recorded = json.loads((FROZEN / f"results/{name}.json").read_text("utf-8"))
    results = calls.CASES[name](TABLES)
    found = [
        f"{key}: {why}" for key in recorded for why in differences(recorded[key], results[key])
    ]
    assert not found, "\n".join(found)


def test_a_written_csv_keeps_every_digit_and_letter():
    rows = calls.read_awkward(TABLES / "written.csv").set_index("year")
    pd.testing.assert_frame_equal(rows, calls.AWKWARD, check_dtype=False, check_exact=True)


@pytest.mark.parametrize(
    ("model", "load", "folder"),
    [
        pytest.param("troll", troll.read_stock, "funk1983", id="troll"),
        pytest.param("bycatch", bycatch.read_stock, "major1983", id="bycatch"),
        pytest.param("crab", crab.read_stock, "reeves1980", id="crab"),
        pytest.param("coast", coast.read_coast, "invented_coast", id="coast"),
        pytest.param("seasons", seasons.read_fishery, "staley1978", id="seasons"),
    ],
)
def test_replace_takes_every_released_field(model, load, folder):
    entries = json.loads((FROZEN / "names.json").read_text("utf-8"))[f"eumetric.{model}"]["names"]
    fields = {
        getattr(getattr(eumetric, model), name): [word.partition("=")[0] for word in entry["call"]]
        for name, entry in entries.items()
        if entry.get("dataclass")
    }

    def check(record):
        for name in (name for name in fields[type(record)] if name != "*"):
            value = getattr(record, name)
            assert repr(getattr(replace(record, **{name: value}), name)) == repr(value), name
            first = value[0] if isinstance(value, tuple) and value else value
            if is_dataclass(first) and type(first) in fields:
                check(first)

    check(load(TABLES / folder))


def test_scorecard_columns():
    recorded = json.loads((FROZEN / "scorecard_columns.json").read_text("utf-8"))
    assert not list(missing_columns(recorded["scorecard"], card := eumetric.scorecard()))
    assert not list(missing_columns(recorded["totals"], replication.totals(card)))


FRAME = pd.DataFrame({"year": range(20), "catch": np.linspace(1, 3, 20)})


@pytest.mark.parametrize(
    "changed",
    [
        FRAME[["catch", "year"]],
        FRAME.rename(columns={"catch": "landed"}),
        FRAME[:-1],
        FRAME.assign(catch=FRAME.catch + 1e-6 * (FRAME.year == 2)),
        FRAME.assign(catch=FRAME.catch.to_numpy()[[0, 2, 1, *range(3, 20)]]),
        FRAME.to_numpy(),
    ],
)
def test_the_comparison_sees_a_change_but_allows_a_new_column(changed):
    recorded = summarise({"table": FRAME})["table"]
    assert list(differences(recorded, changed))
    assert not list(differences(recorded, FRAME.assign(new=1)[["year", "new", "catch"]]))


def test_a_series_may_gain_names_at_its_end_and_nothing_else():
    row = pd.Series({"fish": 1.0, "lb": 2.0})
    recorded = summarise({"row": row})["row"]
    assert not list(differences(recorded, pd.Series({**row, "usd": 3.0})))
    for changed in (pd.Series({"usd": 3.0, **row}), row[:1], pd.Series([1.0, 2.0, 3.0])):
        assert list(differences(recorded, changed))
