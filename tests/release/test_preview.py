"""`skewci preview`: a run's own numbers, sooner, and never a release."""

import re
import signal
import subprocess
import sys
from importlib import import_module

import pytest

from skewci.cli import main
from skewci.core.errors import InputError
from skewci.release.preview import Preview
from tests.release.conftest import wait_until

TOTAL = {"name": "sum", "statistic": "total", "variables": ["y"], "by": ["region"], "figure": True}


@pytest.fixture
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("work")


def preview(project, *options, out="page.html"):
    with pytest.raises(SystemExit) as ended:
        main(["preview", str(project.config), "--out", str(project.folder / out), *options])
    path = project.folder / out
    return ended.value.code, path.read_text(encoding="utf-8") if path.is_file() else None


def cells(page):
    return re.findall(r"<td.*?</td>", page)


def test_a_table_is_the_release_s_and_needs_nothing_of_the_others(project):
    project.settings["tables"] = [TOTAL]
    project.settings["report"]["technical_notes"] = False
    project.settings["reliability"] = "sample-size"
    project.release()
    other = {"name": "other", "statistic": "mean", "variables": ["absent"], "by": ["fifth"]}
    project.settings["tables"].insert(0, other | {"groups": {"fifth": {"of": "y", "count": 5}}})
    project.settings["data"]["labels"]["fifth"] = {"label": "Fifth"}
    status, page = preview(project, "--table", "sum")
    assert status == 0 and "Preview, not a release" in page and "<svg" in page
    assert cells(page) == cells((project.out / "report.html").read_text(encoding="utf-8")) != []
    assert project.differences() == [] and not (project.folder / "page.html").stat().st_mode & 0o077


@pytest.mark.parametrize(
    ("text", "status", "said"),
    [
        ("Pay has {{ estimate('income').n }} rows.", 0, "Pay has 96 rows."),
        ("{{ claim(1 > 2) }}", 3, "do not support this claim"),
        ("{{ estimate('<b>') }}", 2, "no table &#39;&lt;b&gt;&#39;"),
    ],
)
def test_without_a_table_it_shows_the_text_or_its_fault(project, text, status, said):
    (project.folder / "text.md").write_text(text)
    project.settings["report"]["text"] = "text.md"
    found, page = preview(project)
    assert found == status and said in page and bool(cells(page)) == (status == 0)


def test_it_protects_as_a_run_does_or_says_that_it_does_not(project):
    project.settings |= {"tables": [TOTAL], "confidentiality": {"min_contributors": 13}}
    project.release()
    whole, alone = preview(project)[1], preview(project, "--table", "sum")[1]
    assert cells(whole) == cells((project.out / "report.html").read_text(encoding="utf-8"))
    assert "not protected" in alone and "not protected" not in whole
    (project.folder / "none.csv").write_text("Table;Variable;Category;Domain\n;;;\n")
    project.settings["confidentiality"]["pattern"] = "none.csv"
    status, page = preview(project)
    assert status == 3 and "sensitive cells are published" in page and not cells(page)


def test_the_banner_has_the_notes_and_stands_outside_a_template_s_comments(project):
    (project.folder / "own.j2").write_text("<head><!-- <body> --></head><body id='own'>")
    project.settings["report"]["template"] = "own.j2"
    project.settings["tables"][0]["where"] = "region in ['north', 'west']"
    assert re.search(r"<body id='own'>\s*<aside.*<li>[^<]*west", preview(project)[1], re.DOTALL)


def test_a_series_shows_its_last_period_or_the_one_named(project):
    project.make_series("2023", "2024")
    assert "Incomes, 2024" in preview(project)[1]
    assert "Incomes, 2023" in preview(project, "--period", "2023")[1]
    assert preview(project, "--period", "2025")[0] == 2


def test_a_series_with_changes_shows_its_own_report_and_follows_its_text(project, work):
    project.make_series("2023", "2024")
    project.settings["series"]["changes"] = {"overlap": False}
    project.settings["report"]["text"] = "text.md"
    (text := project.folder / "text.md").write_text(
        "It rose by {{ estimate('income', period='2024', versus_period='2023') }}."
    )
    project.release()
    page, out = Preview(project.config, None, None, work), project.folder / "page.html"
    assert page.write(out, reloads=False) is None
    shown = out.read_text(encoding="utf-8")
    # Every value of 2024 is 10 higher.
    assert re.search(r"It rose by 10(\.0+)?\.", re.sub("<.*?>", "", shown))
    assert cells(shown) == cells((project.out / "report.html").read_text(encoding="utf-8"))
    text.write_text("Another text.")
    assert page.is_stale
    assert "leave out <code>--period" in preview(project, "--period", "2023")[1]


def test_a_preview_and_a_release_never_share_a_folder(project, work):
    page, out = Preview(project.config, None, None, work), project.out / "page.html"
    page.write(out, reloads=True)
    assert "page.html is a preview" in project.run().error and not (project.out / "report.html").exists()
    out.unlink()
    project.release()
    with pytest.raises(InputError, match="a release's folder"):
        page.write(out, reloads=True)
    assert preview(project, out="out/new/../../beside.html")[0] == 0
    assert not out.exists() and not (project.out / "new").exists()


def test_watching_sees_a_new_order_of_derived_columns(project, work):
    project.settings["tables"] = [{"name": "low", "statistic": "mean", "variables": ["copy"], "decimals": 0}]
    page, out = Preview(project.config, "low", None, work), project.folder / "page.html"
    rules = [("copy", "y"), ("y", "0 * y + 7777")]
    for order, is_replaced in (rules, False), (rules[::-1], True):
        project.settings["data"]["derive"] = dict(order)
        assert project.config and page.write(out, reloads=True) is None
        assert ("7,777" in out.read_text(encoding="utf-8")) == is_replaced


def test_watching_sees_that_a_file_of_totals_is_made_or_corrected(project, work):
    project.settings["design"]["calibration"] = {"totals": "totals.csv"}
    page, out = Preview(project.config, None, None, work), project.folder / "page.html"
    assert "cannot read" in str(page.write(out, reloads=True))
    for total, fault in ("1x", "must be a number"), ("100", "None"):
        assert not page.is_stale
        (project.folder / "totals.csv").write_text(
            f"column,value,total\nregion,north,900\nregion,south,{total}"
        )
        assert page.is_stale and fault in str(page.write(out, reloads=True))


def test_it_stays_out_of_a_release_and_replaces_only_a_preview(project):
    project.release()
    (project.folder / "mine.html").write_text("mine")
    assert preview(project, out="mine.html") == (2, "mine")
    assert preview(project, out="out/audit/new.html") == (2, None)
    assert preview(project, out="out/report.html")[0] == 2 and project.differences() == []


def test_an_edit_runs_only_the_stages_that_it_bears_on(project, work, monkeypatch):
    ran, out = [], project.folder / "page.html"
    for name in ("ingest", "linearize"):
        step = import_module(f"skewci.release.steps.{name}")
        monkeypatch.setattr(step, "run", lambda *given, n=name, run=step.run: (ran.append(n), run(*given)))
    (project.folder / "house.yaml").write_text("report: {publisher: One}")
    project.settings["style"] = "house.yaml"
    page = Preview(project.config, "income", None, work)

    def again():
        ran.clear()
        assert project.config and page.is_stale
        fault = page.write(out, reloads=True)
        assert not page.is_stale
        return fault or out.read_text(encoding="utf-8")

    page.write(out, reloads=True)
    (project.folder / "house.yaml").write_text("report: {publisher: Another}")
    assert "Another" in again() and ran == []
    project.settings["tables"][0]["level"] = 0.9
    assert "90%" in again() and ran == ["linearize"]
    (project.folder / "survey.csv").unlink()
    assert "there is no file" in str(again())
    project.write_data(shift=1000)
    assert re.search(r">1,[23]\d\d", again()) and ran == ["ingest", "linearize"]


def test_watching_outlasts_a_fault_and_ends_at_ctrl_c(project):
    out, good = project.folder / "page.html", project.config.read_text()
    (config := project.folder / "config.yaml").write_text("tables: [")
    with subprocess.Popen(
        [sys.executable, "-m", "skewci", "preview", config, "--out", out, "--watch"]
    ) as run:
        try:
            wait_until(lambda: out.exists() and "could not be made" in out.read_text(encoding="utf-8"))
            config.write_text(good)
            wait_until(lambda: cells(out.read_text(encoding="utf-8")))
        finally:
            run.send_signal(signal.SIGTERM)
    assert run.returncode == 0
