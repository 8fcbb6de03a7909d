"""`skewci.read`, `Table` and `run` give what the workflow gives."""

import io
import pickle
import struct

import pandas as pd
import pyreadstat
import pytest

import skewci

TABLE = {"name": "t", "by": ["band"], "across": ["region"], "tests": ["association"]}
TABLE["parts"] = [
    {"statistic": "mean", "variables": ["y"]},
    {"statistic": "proportion", "variables": ["rich"]},
]
RULE = [{"when": "n < 10", "action": "suppress", "statistics": ["mean", "proportion"]}]
PREPARATION = {
    "derive": {"rich": "y > 300", "band": {"cut": "stratum", "breaks": [0, 2], "labels": ["Low", "High"]}},
    "labels": {"region": {"values": {"south": "The South", "north": "The North"}}},
}


@pytest.fixture
def design(project):
    frame = pd.read_csv(project.folder / "survey.csv")
    pyreadstat.write_sav(frame, project.folder / "survey.sav", column_labels={"y": "Pay in the file"})
    return skewci.Design(
        skewci.read(project.folder / "survey.sav", **PREPARATION), **project.settings["design"]
    )


def test_a_table_is_the_one_that_a_run_publishes(project, design, monkeypatch):
    monkeypatch.chdir(project.folder)
    config = project.settings | {"data": {"path": "survey.sav", **PREPARATION}, "tables": [TABLE]}
    summary = skewci.run(config | {"reliability": RULE}, "out", cores=1)
    assert [each["result"] for each in summary["releases"]] == ["released"]
    table = skewci.Table(design, reliability=RULE, **TABLE)
    table.save("own.csv")
    assert (project.folder / "own.csv").read_bytes() == (project.out / "tables.csv").read_bytes()
    rows = table.to_frame()
    assert rows.estimate[0] == pytest.approx(pd.read_csv("survey.csv").y.mean(), abs=0.5)
    assert "suppressed" in set(rows.status) and rows.estimate[rows.status == "suppressed"].isna().all()
    for shown in (str(table), table._repr_html_()):
        assert "Pay in the file" in shown and shown.index("The South") < shown.index("The North")


def test_a_table_saves_itself_and_keeps_no_suppressed_value(design, tmp_path):
    keys = {"statistic": "mean", "variables": "y", "by": [["band", "region"]]}
    table = skewci.Table(design, reliability=RULE, labels={"y": {"label": "Wage"}}, **keys)
    starts = {
        "html": b"<!DOC",
        "PDF": b"%PDF",
        "docx": b"PK",
        "xlsx": b"PK",
        "tex": b"% Made",
        "svg": b"<?xml",
    }
    for ending, start in (starts | {"png": b"\x89PNG"}).items():
        table.save(tmp_path / f"t.{ending}")
        assert (tmp_path / f"t.{ending}").read_bytes().lstrip().startswith(start)
    assert "Mean of Wage" in (tmp_path / "t.svg").read_text(encoding="utf-8")
    hidden, held = skewci.estimate(design, **keys).query("n < 10").estimate, pickle.dumps(table)
    assert len(hidden) == 2 and not any(struct.pack(">d", each) in held for each in hidden)


def test_read_picks_columns_and_gives_its_doubts_as_warnings(project):
    with pytest.warns(UserWarning, match="out of the design"):
        frame = skewci.read(project.folder / "survey.csv", ["y", "p*"], keep="stratum > 0")
    assert (list(frame), len(frame)) == (["y", "psu"], 72)
    frame.to_parquet(io.BytesIO())


def test_read_leaves_out_what_only_some_stacked_files_have_unless_it_is_optional(tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path, text in zip(paths, ["w,y,old\n1,2,3\n", "w,y\n4,5\n"], strict=True):
        path.write_text(text)
    with pytest.warns(UserWarning, match="left out old"):
        assert list(skewci.read(paths)) == ["w", "y"]
    assert skewci.read(paths, optional="old").old.isna().tolist() == [False, True]


def test_bad_input_is_refused_by_name(project, design, tmp_path):
    mean = {"statistic": "mean", "variables": "y"}
    attempts = {
        "^titel: unknown key": lambda: skewci.Table(design, titel="x", **mean),
        "needs a skewci.Design": lambda: skewci.Table(pd.DataFrame(), **mean),
        r"must end in one of \.html": lambda: skewci.Table(design, **mean).save(tmp_path / "t.odt"),
        "has no figure": lambda: skewci.Table(design, figure=False, **mean).save(tmp_path / "t.png"),
        "absent.csv": lambda: skewci.read(tmp_path / "absent.csv"),
        "absent.yaml": lambda: skewci.run(tmp_path / "absent.yaml", tmp_path / "out"),
    }
    for message, attempt in attempts.items():
        with pytest.raises(skewci.InputError, match=message):
            attempt()


def test_a_table_warns_as_a_run_does_of_an_estimate_of_one_row_and_of_a_missing_glyph(tmp_path):
    # Unicode will never give U+FDD0 a meaning, so no font has it.
    frame = pd.DataFrame({"w": 2.0, "y": range(9), "g": ["\ufdd0", *"aaaabbbb"]})
    with pytest.warns(UserWarning, match="rest on one or two rows"):
        table = skewci.Table(skewci.Design(frame, weight="w"), statistic="mean", variables="y", by="g")
    with pytest.warns(UserWarning, match=r"own\.pdf shows a box .*U\+FDD0"):
        table.save(tmp_path / "own.pdf")
