"""Notes on categories that look alike, and on stacked files that reuse their ids."""

import pandas as pd
import pytest

import skewci
from skewci.core.config.data import DataSettings
from skewci.core.config.design import DesignSettings
from skewci.core.config.parse import parse
from skewci.core.config.roles import design_uses
from skewci.ingest import prepare

# A warning that a test does not expect fails it.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ALIKE = [
    ("South", "SOUTH"),
    ("South", "South."),
    ("South", "South "),
    ("North East", "North-east"),
    ("North East", "North\u00a0 East"),
    ("Don't know", "Don’t know"),
    ("Zürich", "Zu\u0308rich"),
    ("Zürich", "Zurich"),
    ("18-24", "18 – 24"),
    ("m", "M"),
]
DISTINCT = ["A+", "A-", "A", "<5", ">5", "5", "5+", "-5", ".5", "5%", "$5", "1.5", "15", "1-5", "1 5", "1/5"]
DISTINCT += [
    "1.5 kg",
    "15 kg",
    "<=5",
    "(0,5]",
    "[0,5)",
    "?",
    "-",
    "C",
    "C#",
    "A1.5",
    "A15",
    "か",
    "が",
    "कम",
    "काम",
]


def regions(values):
    return pd.DataFrame({"region": [*values] * 2, "y": range(2 * len(values)), "w": 1.0})


def notes(folder, uses="region:category", **settings):
    return [note for note in folder.prepare(uses, **settings)[1].notes if "look alike" in note]


@pytest.mark.parametrize("values", ALIKE)
def test_look_alikes_in_a_plain_frame_are_warned_of(values):
    design = skewci.Design(regions(values), weight="w")
    skewci.estimate(design, statistic="mean", variables="y")
    with pytest.warns(UserWarning, match="Column 'region' has values that look alike") as caught:
        skewci.estimate(design, statistic="mean", variables="y", by="region")
    assert [each.filename for each in caught] == [__file__]


def test_values_that_differ_in_meaning_are_not(folder):
    regions(DISTINCT).to_csv(folder.path / "data.csv", index=False)
    assert not notes(folder)
    skewci.estimate(skewci.Design(regions(DISTINCT), weight="w"), statistic="proportion", variables="region")


@pytest.mark.parametrize(
    ("function", "table"),
    [
        (skewci.estimate, {"statistic": "proportion", "variables": "reg*"}),
        (skewci.estimate, {"statistic": "linear", "formula": "y ~ region"}),
        (skewci.estimate, {"statistic": "mean", "variables": "y", "where": "region == 'South'"}),
        (
            skewci.significance,
            {"statistic": "mean", "variables": "y", "by": "region", "tests": "association"},
        ),
        (skewci.Table, {"statistic": "mean", "variables": "y", "by": "region"}),
    ],
)
def test_each_use_as_categories_is_warned_of(function, table):
    # With fewer than three rows in a region, a table would warn of disclosure too.
    frame = pd.concat([regions(ALIKE[0])] * 3, ignore_index=True)
    with pytest.warns(UserWarning, match="'SOUTH' and 'South'"):
        function(skewci.Design(frame, weight="w"), **table)


def test_strata_and_read_are_warned_of(folder):
    with pytest.warns(UserWarning, match="look alike"):
        skewci.Design(regions(ALIKE[0]), weight="w", strata="region")
    path = folder.write("region,w\nSouth,1\nSOUTH,1\n")
    with pytest.warns(UserWarning, match="look alike"):
        skewci.read(path)
    frame = skewci.read(path, labels={"region": {"values": {"South": "a", "SOUTH": "b"}}})
    skewci.estimate(skewci.Design(frame, weight="w"), statistic="proportion", variables="region")


def test_the_note_lasts_until_the_values_are_dealt_with(folder):
    folder.write("region,id\nSouth,1\nSOUTH,2\nSouth.,3\nNorth,4\n")
    assert "'SOUTH' and 'South' and 'South.'" in notes(folder)[0]
    assert notes(folder, "region:number", derive={"region": "region == 'South'"})
    assert notes(folder, "x:category", derive={"x": "ifelse(id > 1, 'yes', 'Yes')"})
    recode = {"recode": "region", "groups": {"S": ["South"]}, "other": "N"}
    assert notes(folder, derive={"region": recode})
    assert not notes(folder, derive={"region": recode | {"groups": {"S": ["South", "SOUTH", "South."]}}})
    assert not notes(folder, keep="id > 2")
    folder.write("id\n1\n2\n", "people.csv")
    events = {"path": "data.csv", "key": "id", "aggregate": {"n": "sum(region == 'South')"}}
    assert notes(folder, "n:number", path="people.csv", join=events)


@pytest.fixture
def rounds(folder):
    """The first two files have the same ids in `psu`. Those of `own` differ."""
    for at, name in enumerate("abc"):
        columns = {"stratum": [1, 1, 2, 2] if at < 2 else 3, "psu": [1, 2, 1, 2], "round": at, "w": 1}
        frame = pd.DataFrame(columns).assign(own=[10 * at + each for each in range(4)])
        frame.to_csv(folder.path / f"{name}.csv", index=False)
    return [folder.path / f"{name}.csv" for name in "abc"]


def reused(rounds, data=None, **design):
    design = parse(DesignSettings, {"weight": "w", "strata": "stratum", "psu": "psu"} | design)
    _, codebook = prepare(parse(DataSettings, {"path": rounds} | (data or {})), design_uses(design), design)
    return " ".join(note for note in codebook.notes if "reuse" in note)


def test_reused_ids_are_noted_with_the_way_out(rounds):
    note = reused(rounds)
    assert "a.csv, b.csv reuse ids in stratum, psu, so 4 of the 6 PSUs" in note
    assert "`data.source: file` and `design.strata: [file, stratum]`" in note
    assert "set `design.strata: [wave, stratum]`" in reused(rounds, {"source": "wave"})
    assert "a.csv, b.csv, c.csv reuse ids in psu" in reused(rounds, strata=None)


@pytest.mark.parametrize(
    ("data", "design"),
    [
        ({"source": "file"}, {"strata": ["file", "stratum"]}),
        ({"shared_psus": True}, {}),
        ({"keep": "round > 0"}, {}),
        ({"derive": {"stratum": "stratum + 10 * round"}}, {}),
        ({}, {"psu": "own"}),
        ({}, {"psu": None}),
        ({}, {"imputations": {"column": "round"}}),
    ],
)
def test_ids_that_are_apart_or_confirmed_are_not(data, design, rounds):
    assert not reused(rounds, data, **design)


def test_a_design_is_warned_of_reused_ids(rounds):
    frame = skewci.read(rounds)
    with pytest.warns(UserWarning, match="a.csv, b.csv reuse ids"):
        skewci.Design(frame.assign(y=1), weight="w", strata="stratum", psu="psu")
    skewci.Design(frame, weight="w", strata=["round", "stratum"], psu="psu")
    skewci.Design(skewci.read(rounds, shared_psus=True), weight="w", strata="stratum", psu="psu")
    # Once the rows have moved, their files are not known.
    moved = frame.sort_values("psu", ignore_index=True)
    skewci.Design(moved, weight="w", strata=["round", "stratum"], psu="psu")


def test_reused_zones_are_noted_with_the_way_out(rounds):
    design = {"strata": None, "psu": None, "replicates": {"type": "jk2", "zone": "stratum", "half": "psu"}}
    note = reused(rounds, **design)
    assert "2 of the 3 zones" in note and "a `zone` that is derived" in note
    assert not reused(rounds, {"derive": {"stratum": "stratum + 10 * round"}}, **design)
