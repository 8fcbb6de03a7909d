"""`skewci compare`."""

import io
import json
import shutil

import pandas as pd
import pytest

TABLE = {"name": "means", "statistic": "mean", "variables": ["y"], "by": ["g"]}


@pytest.fixture(scope="module")
def old(release):
    return release(tables=[TABLE])


@pytest.fixture(scope="module")
def shifted(release, make_survey):
    """Every mean and bound is higher by 0.01, and no standard error differs."""
    return release(make_survey().assign(y=lambda rows: rows["y"] + 0.01), tables=[TABLE])


@pytest.fixture
def changes(skewci, old):
    def of(new, *options):
        status, text = skewci("compare", old.folder, new.folder, "--csv", "-", *options)
        return status, pd.read_csv(io.StringIO(text))

    return of


def test_a_release_agrees_with_itself_even_in_its_empty_cells(runs, skewci):
    folder = runs("clusters").folder
    status, text = skewci("compare", folder, folder, "--strict")
    assert (status, text.splitlines()[-1]) == (0, "The releases agree.")


def test_the_order_of_rows_changes_the_input_and_no_number(old, release, make_survey, skewci):
    new = release(make_survey()[::-1], tables=[TABLE])
    status, text = skewci("compare", old.folder, new.folder)
    assert (status, "Inputs: 1 change\n  sample.parquet" in text) == (0, True)
    assert skewci("compare", old.folder, new.folder, "--strict")[0] == 5


def test_moved_numbers_are_listed_with_their_size(old, shifted, changes, skewci):
    status, found = changes(shifted)
    assert (status, found["change"].tolist()) == (5, ["estimate", "lower", "upper"] * 4)
    assert (found["new"] - found["old"]).tolist() == pytest.approx([0.01] * 12)
    assert found["standard_errors"][::3].tolist() == pytest.approx((0.01 / old.diagnostics["se"]).tolist())
    assert "DIFFER in: estimates; bounds." in skewci("compare", old.folder, shifted.folder)[1]


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--absolute 0.011", 0),
        ("--absolute 0.009", 5),
        ("--relative 0.1", 0),
        ("--relative 0.001", 5),
        ("--standard-errors 0.5", 0),
        ("--standard-errors 0.01", 5),
        ("--absolute 0.009 --relative 0.1", 0),
        ("--relative -1", 2),
        ("--absolute nan", 2),
    ],
)
def test_a_move_counts_when_it_is_beyond_every_limit(old, shifted, skewci, options, status):
    found, text = skewci("compare", old.folder, shifted.folder, *options.split())
    assert found == status
    assert ("4 estimates moved within the tolerance" in text) == (status == 0)


def test_no_tolerance_excuses_a_lost_bound_or_another_method(release, changes):
    status, found = changes(
        release(tables=[{**TABLE, "side": "upper", "methods": "wald"}]), "--absolute", 1e9
    )
    assert (status, set(found["change"])) == (5, {"lower", "method"})


def test_estimates_are_matched_by_name(old, release, make_survey, changes, skewci):
    frame = make_survey().replace({"g": {"c": "d"}})
    new = release(frame, tables=[{"name": "first", "statistic": "total", "variables": ["x"]}, TABLE])
    status, found = changes(new)
    assert status == 5
    assert found[["table", "domain", "change"]].to_numpy().tolist() == [
        ["first", "all", "added"],
        ["means", "g=d", "added"],
        ["means", "g=c", "removed"],
    ]
    assert "Settings: 1 change\n  tables.first: added\n" in skewci("compare", old.folder, new.folder)[1]


def test_a_change_of_suppression_alone_fails_the_gate(old, release, changes):
    assert (
        (old.diagnostics["n"] < 50).tolist() == (old.diagnostics["n"] < 20).tolist() == [False] * 3 + [True]
    )
    status, found = changes(release(tables=[TABLE], reliability="sample-size"))
    assert status == 5
    assert found[["domain", "change", "old", "new"]].to_numpy().tolist() == [
        ["g=c", "status", "published", "suppressed"]
    ]


def test_settings_and_versions_are_named_and_count_only_if_strict(old, skewci, tmp_path):
    new = shutil.copytree(old.folder, tmp_path / "new")
    manifest = json.loads((new / "audit/manifest.json").read_text(encoding="utf-8"))
    manifest["versions"]["skewci"], manifest["settings"]["design"]["lonely_psu"] = "1.1.0", "adjust"
    (new / "audit/manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
    status, text = skewci("compare", old.folder, new)
    assert (status, "skewci: 1.0.0 → 1.1.0" in text, "design.lonely_psu: refuse → adjust" in text) == (
        0,
        True,
        True,
    )
    assert skewci("compare", old.folder, new, "--strict")[0] == 5


def test_what_is_not_a_sound_release_is_refused(old, skewci, tmp_path):
    status, text = skewci("compare", old.folder, tmp_path)
    assert (status, "holds no release" in text) == (2, True)
    new = shutil.copytree(old.folder, tmp_path / "new")
    (new / "audit/reliability.csv").write_text("id,status\n")
    status, text = skewci("compare", old.folder, new)
    assert (status, "reliability.csv is not the file" in text) == (2, True)


def test_tolerance_is_the_absolute_one(changes, shifted):
    assert [changes(shifted, "--tolerance", limit)[0] for limit in (0.009, 0.011)] == [5, 0]
