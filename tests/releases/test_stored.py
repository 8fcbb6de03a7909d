"""What users stored with a released version still opens, and gives the same numbers."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import skewci
from tests.release.conftest import run_in_process

STORED = Path(__file__).parent
FIRST = STORED / "1.0.0"
STEADY_COLUMNS = r"^(df|(unadjusted_)?p_value|effective_se|(\w+_ratio_)?(lower|upper))$"
NAMES = [config.relative_to(STORED).with_suffix("").as_posix() for config in sorted(STORED.glob("*/*.yaml"))]
NAMES.remove("1.0.0/calls")
FOLDERS = [
    each.parents[1].relative_to(STORED).as_posix() for each in sorted(STORED.rglob("audit/estimates.csv"))
]


def read_estimates(path):
    text = dict.fromkeys(["category", "domain", "versus"], str)
    return pd.read_csv(path, dtype=text, encoding="utf-8-sig")


def assert_same_numbers(old, new):
    """Columns may be added, and a flag's words may change. The bounds of `steady` were corrected in 1.2."""
    kept, corrected = old.columns.drop("flag"), old.filter(regex=STEADY_COLUMNS).columns
    if "lower" in old:
        new.loc[old.method == "steady", corrected] = old.loc[old.method == "steady", corrected]
    pd.testing.assert_frame_equal(new[kept], old[kept], check_dtype=False, rtol=1e-8, atol=1e-11)


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """A copy of the stored folders, each brought up to date by today's code."""
    copy = shutil.copytree(STORED, tmp_path_factory.mktemp("stored") / "copy")
    for name in NAMES:
        summary = run_in_process(copy / f"{name}.yaml", copy / name)
        assert summary.error is None
        assert {each.result for each in summary.releases} == {"released"}
    return copy


@pytest.mark.parametrize("name", NAMES)
def test_verify_accepts_a_stored_folder(cli, name):
    status, said, _ = cli("verify", STORED / name)
    assert status == 0
    assert "match the manifest" in said


@pytest.mark.parametrize("folder", FOLDERS)
def test_explain_follows_each_table_of_a_stored_folder(cli, folder):
    estimates = read_estimates(STORED / folder / "audit/estimates.csv")
    inputs = STORED / Path(folder).parts[0]
    for row in estimates.drop_duplicates(["table", "kind"], keep="last").itertuples():
        status, said, error = cli("explain", STORED / folder, "--id", row.id, "--inputs", inputs)
        assert (status, error) == (0, ""), row
        assert f"{row.estimate:.10g}"[:5] in said.replace(",", "").replace("−", "-"), row


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_rerun_over_a_stored_folder_gives_the_same_numbers(cli, rerun, folder):
    old, new = (read_estimates(top / folder / "audit/estimates.csv") for top in (STORED, rerun))
    assert_same_numbers(old, new)
    assert cli("verify", rerun / folder)[0] == 0
    tolerance = ("--relative", "1e-8", "--absolute", "1e-11")
    status, said, _ = cli("compare", STORED / folder, rerun / folder, *tolerance)
    assert status == 0
    # Settings that came later are no change. An unset `skip_first` was recorded as 0.
    if folder.startswith("1.0.0"):
        assert "Settings: 1 change\n  data.skip_first: 0 → null\n" in said
    else:
        assert "Settings:" not in said


@pytest.mark.parametrize("file", ["publication/audit/tests.csv", "series/audit/changes.csv"])
def test_a_rerun_gives_the_same_tests_and_changes(rerun, file):
    assert_same_numbers(*(read_estimates(top / "1.1.0" / file) for top in (STORED, rerun)))


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("1.1.0")])
def test_a_rerun_publishes_the_same_csv(rerun, name):
    old, new = (pd.read_csv(top / name / "tables.csv", dtype=str) for top in (STORED, rerun))
    kept = old.columns.drop("note")
    pd.testing.assert_frame_equal(new[kept], old[kept])


def test_a_stored_template_reads_the_same_grids(rerun):
    pages = [(top / "1.1.0/publication/report.html").read_text(encoding="utf-8") for top in (STORED, rerun)]
    old, new = (page.partition("<footer>")[2] for page in pages)
    assert "middle|48 (29.2%)" in old
    # Only the words for a count with its percentage are new.
    assert new == old.replace("cases (percent)", "n (%)")


def test_compare_tells_two_stored_folders_apart(cli):
    status, said, _ = cli("compare", FIRST / "series/2023", FIRST / "series/2024")
    assert status == 5
    assert "means" in said


def test_the_stored_calls_give_the_same_numbers(tmp_path):
    frame = pd.read_csv(FIRST / "survey.csv")
    calls = yaml.safe_load((FIRST / "calls.yaml").read_text(encoding="utf-8"))
    rows = [
        skewci.estimate(skewci.Design(frame, **call["design"]), **table)
        for call in calls
        for table in call["tables"]
    ]
    pd.concat(rows).to_csv(tmp_path / "calls.csv", index=False)
    assert_same_numbers(read_estimates(FIRST / "calls.csv"), read_estimates(tmp_path / "calls.csv"))
