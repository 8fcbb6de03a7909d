"""A series with `changes`: its own report, and audit/changes.csv."""

import math
import zipfile
from typing import get_args

import pandas as pd
import pytest

from skewci.core.config.report import Format
from skewci.core.errors import InputError
from skewci.release.editions import read_order


def with_changes(project, *periods, overlap=False):
    project.make_series(*periods)
    project.settings["series"]["changes"] = {"overlap": overlap}
    project.settings["tables"][0]["figure"] = False


def read(project, name):
    return pd.read_csv(project.out / name, dtype={"period": str, "versus_period": str})


def test_a_new_period_computes_only_itself_and_joins_the_report(project):
    with_changes(project, "2022", "2023")
    project.settings["tables"][0] |= {
        "title": "Pay in {period}",
        "where": "y > 0 and w < {period}",
        "figure": True,
    }
    project.release()
    assert b"2022 to 2023" in project.files()["report.html"]
    project.settings["series"]["periods"].append("2024")
    project.write_data("2024.csv", shift=30)
    assert [each.result for each in project.run().releases] == ["unchanged", "unchanged", "released"]

    changes, latest = read(project, "audit/changes.csv"), read(project, "2024/audit/estimates.csv")
    assert list(changes) == [*latest, "period", "versus_period"]
    last = changes[changes.period == "2024"]
    assert last.estimate.tolist() == pytest.approx([20] * 3) and set(last.versus_period) == {"2023"}
    assert last.se.tolist() == pytest.approx(math.sqrt(2) * latest.se)
    page = project.files()["report.html"].decode()
    assert all(
        text in page for text in ("Incomes, 2022–2024", "Pay in 2022–2024", "2023 to 2024", "<polyline")
    )
    assert "Universe: Pay over 0<" in page and b'href="report.html"' in project.files()["index.html"]
    tidy = read(project, "tables.csv")
    assert tidy[tidy.versus_period == "2022"].estimate.tolist() == [10] * 3 and len(tidy) == 15
    assert (project.out / "figures/income.png").exists() and project.differences() == []
    changes, estimates = (project.out / name for name in ("audit/changes.csv", "2022/audit/estimates.csv"))
    assert changes.stat().st_mode == estimates.stat().st_mode


@pytest.mark.parametrize("room", [10_000, 0], ids=["stored", "made again"])
def test_shared_psus_cancel_what_they_have_in_common(project, monkeypatch, room):
    monkeypatch.setattr("skewci.store.linearized.STORED_VALUES", room)
    with_changes(project, "2022", "2023", overlap=True)
    project.settings["tables"][0]["contrasts"] = [{"reference": "all"}]
    frame = pd.read_csv(project.folder / "2023.csv")
    frame.assign(y=frame.y + 3 * frame.psu)[::-1].to_csv(project.folder / "2023.csv", index=False)
    project.release()
    # In each of 4 strata the PSUs change by 10, 13 and 16, and each is a twelfth of the population.
    # Both regions change just so, and their distances from the whole not at all.
    expected = [math.sqrt(4 * 3 / 2 * 18 / 12**2)] * 3 + [0] * 2
    assert read(project, "audit/changes.csv").se.tolist() == pytest.approx(expected, abs=1e-9)


def test_a_period_without_a_release_has_no_change_to_it_or_from_it(project):
    with_changes(project, "2021", "2022", "2023")
    (project.folder / "2022.csv").unlink()
    assert [each.result for each in project.run().releases] == ["released", "refused", "released"]
    assert read(project, "audit/changes.csv").empty and set(read(project, "tables.csv").period) == {
        "2021",
        "2023",
    }


def test_no_public_byte_of_a_series_depends_on_a_suppressed_estimate(project):
    with_changes(project, "2021", "2022", "2023")
    project.settings["tables"][0] |= {"figure": True, "by": [], "across": "region", "totals": False}
    project.settings["tables"][0] |= {"where": "region == 'south'", "variables": ["y"]}
    project.settings["reliability"] = [{"when": "n < 12", "action": "suppress", "statistics": ["mean"]}]
    project.settings["series"]["overrides"] = {"2023": {"report": {"formats": list(get_args(Format))}}}
    # The south has 12 rows, but 11 in 2022.
    frame = pd.read_csv(project.folder / "2022.csv")[1:]

    def publish(shift):
        frame.assign(y=frame.y * shift).to_csv(project.folder / "2022.csv", index=False)
        project.release()
        public = {name: each for name, each in project.files().items() if "audit" not in name}
        return public, read(project, "audit/changes.csv").estimate.tolist()

    (first, first_changes), (second, second_changes) = publish(1), publish(7)
    assert first == second and first_changes[0] != second_changes[0]
    assert {
        "report.pdf",
        "tables.tex",
        "tables.xlsx",
        "figures/income.svg",
        "figures/income.png",
    } < first.keys()
    tidy = read(project, "tables.csv").query("domain == 'region=south'")
    assert tidy.status.tolist() == ["published", "suppressed", "published", "suppressed", "suppressed"]
    assert "word/media/image1.png" in zipfile.ZipFile(project.out / "report.docx").namelist()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"intervals": {"level": 0.9}}, "2022 to 2023: table 'income' has another `level`"),
        ({"design": {"probability": "p"}}, "does not cover `design.probability`"),
        ({"design": {"imputations": {"column": "m"}}}, "does not cover `design.imputations`"),
        ({"design": {"population_size": "n", "stages": [{"population_size": "m"}]}}, "cover `design.stages`"),
        ({"design": {"psu": None}}, "name the column of ids in `design.psu`"),
    ],
)
def test_periods_that_cannot_be_compared_are_refused_before_any_is_computed(project, overrides, message):
    with_changes(project, "2022", "2023", overlap=True)
    project.settings["series"]["overrides"] = {"2023": overrides}
    with pytest.raises(InputError, match=message):
        read_order(project.config)


def test_parts_without_labels_are_told_apart(project):
    with_changes(project, "2022", "2023")
    project.settings["tables"][0]["parts"] = [{}, {"where": "y > 0", "universe": "Earners"}]
    project.release()
    assert "Pay · Earners" in project.files()["report.html"].decode()


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("periods", [("2022", "2023"), ("2023", "2022")])
def test_a_category_without_rows_in_one_period_has_a_share_of_0_there(project, periods, overlap):
    with_changes(project, *periods, overlap=overlap)
    file = project.folder / "2023.csv"
    file.write_text(file.read_text().replace("south", "east"))
    frame = pd.read_csv(project.folder / "2022.csv")
    frame.loc[0, "region"] = "north"
    frame.to_csv(project.folder / "2022.csv", index=False)
    project.settings["tables"] += [{"name": "shares", "statistic": "proportion", "variables": ["region"]}]
    project.release()

    rows = read(project, "audit/changes.csv")
    rows, sign = rows[rows.table == "shares"].set_index("category"), 1 if periods[0] == "2022" else -1
    expected = {"north": -1 / 96, "south": -11 / 96, "east": 12 / 96}
    assert rows.estimate.to_dict() == pytest.approx({key: sign * each for key, each in expected.items()})
    own = read(project, "2022/audit/estimates.csv").set_index("category").loc["south"]
    assert rows.se["south"] == pytest.approx(own.se)
    assert list(rows.index[rows.id.isna()]) == ["south" if sign == 1 else "east"]
    tidy = read(project, "tables.csv").query(
        "category == 'south' and period == '2023' and versus_period.isna()"
    )
    assert tidy.estimate.tolist() == [0]
    # A mean has no value in a domain without rows.
    assert project.files()["report.html"].count(b">no data<") == 2


@pytest.mark.parametrize(
    ("table", "other", "named"),
    [
        ({"statistic": "poverty-rate", "variables": "y", "line": 200}, {"line": 210}, "`line`"),
        ({"statistic": "poverty-rate", "variables": "y"}, {"line": {"share": 0.5}}, "`line`"),
        ({"statistic": "poisson", "formula": "y ~ region"}, {"exposure": "w"}, "`exposure`"),
        (
            {"statistic": "linear", "formula": "y ~ psu", "combinations": {"step": {"psu": 1}}},
            {"combinations": {"step": {"psu": 2}}},
            "definition of 'step'",
        ),
    ],
)
def test_tables_that_mean_different_things_are_not_compared(project, table, other, named):
    with_changes(project, "2022", "2023")
    project.settings["tables"] = [{"name": "t", **table}]
    project.settings["series"]["overrides"] = {"2023": {"tables": [{"name": "t", **table, **other}]}}
    with pytest.raises(InputError, match=f"has another {named} in each period"):
        read_order(project.config)


@pytest.mark.parametrize(
    ("overlap", "method", "design"),
    [
        (False, "steady", {}),
        (False, "kott-liu-t", {}),
        (True, "steady", {}),
        (True, "wald-t", {"replicates": {"type": "jackknife"}}),
    ],
)
def test_a_domain_without_rows_in_one_period_has_a_total_of_0_there(project, overlap, method, design):
    with_changes(project, "2022", "2023", overlap=overlap)
    project.settings["design"] |= design
    file = project.folder / "2023.csv"
    file.write_text(file.read_text().replace("south", "east"))
    tables = {
        "count": {"statistic": "count", "differences": True, "adjust": "holm"},
        "total": {"statistic": "total", "variables": "y"},
        "column": {"statistic": "proportion", "variables": "psu", "percent_of": "category"},
        "table": {"statistic": "proportion", "variables": "psu", "percent_of": "table"},
    }
    project.settings["tables"] = [
        {"name": name, "by": "region", "methods": [method], "figure": False, **table}
        for name, table in tables.items()
    ]
    project.release()
    changes = read(project, "audit/changes.csv")
    for period, region, sign in ("2022", "south", -1), ("2023", "east", 1):
        chosen = f"domain == 'region={region}' and kind == 'estimate'"
        own, found = read(project, f"{period}/audit/estimates.csv").query(chosen), changes.query(chosen)
        assert list(found.table) == list(own.table) and set(own.table) == set(tables)
        assert found.estimate.tolist() == pytest.approx(sign * own.estimate)
        assert found.se.tolist() == pytest.approx(own.se.tolist())
        assert found.lower[found.se > 0].notna().all()


def test_the_summary_has_the_text_which_may_name_any_period(project):
    with_changes(project, "2022", "2023")
    text = project.folder / "brief.md"
    text.write_text("In {{ period }}: {{ estimate('income') }}; {{ estimate('income', period=2022) }}.")
    project.settings["report"] = {"formats": ["html", "csv"], "text": "brief.md"}
    project.release()
    rows = pd.read_csv(project.out / "tables.csv", dtype=str, keep_default_na=False).query("domain == 'all'")
    earlier, later, change = rows.estimate
    assert f"In 2023: {later}; {earlier}." in (project.out / "report.html").read_text(encoding="utf-8")
    text.write_text("{{ estimate('income', period=2022, versus_period=2023) }} back")
    project.release()
    turned = change[1:] if change.startswith("-") else f"−{change}"
    assert f">{turned} back" in (project.out / "report.html").read_text(encoding="utf-8")


def with_averages(project, **averages):
    """Five periods whose means rise by 10, 10, 10 and 20."""
    with_changes(project, "1", "2", "3", "4", "5")
    for period, shift in zip("12345", (0, 10, 20, 30, 50), strict=True):
        project.write_data(f"{period}.csv", shift=shift)
    project.settings["series"] |= {"averages": {"span": 2} | averages, "trend": True}
    project.settings["series"]["changes"]["lags"] = [1, 4]


def test_lags_averages_and_the_trend_are_published(project):
    with_averages(project)
    project.release()
    first = read(project, "1/audit/estimates.csv").iloc[0]
    changes, averages, trends = (
        read(project, f"audit/{name}.csv").query("domain == 'all'")
        for name in ("changes", "averages", "trends")
    )
    assert changes.estimate.tolist() == pytest.approx([10, 10, 10, 20, 50])
    assert averages.period.tolist() == [*"234545"] and averages.versus_period.dropna().tolist() == [*"23"]
    assert (averages.estimate - first.estimate)[:4].tolist() == pytest.approx([5, 15, 25, 40])
    assert averages.estimate[4:].tolist() == pytest.approx([20, 25])
    assert averages.se.tolist() == pytest.approx([first.se / math.sqrt(2)] * 4 + [first.se] * 2)
    assert trends[["estimate", "se"]].iloc[0].tolist() == pytest.approx([12, first.se / math.sqrt(10)])
    tidy = read(project, "tables.csv").query("domain == 'all'")
    assert tidy.over.value_counts().to_dict() == {"average": 6, "trend": 1} and project.differences() == []


def test_an_average_never_gives_back_a_suppressed_period(project):
    with_averages(project, rolling=False)
    project.settings["reliability"] = [{"when": "n < 96", "action": "suppress", "statistics": ["mean"]}]
    project.settings["tables"][0]["by"] = []
    pd.read_csv(project.folder / "2.csv")[1:].to_csv(project.folder / "2.csv", index=False)
    project.release()
    tidy = read(project, "tables.csv").dropna(subset="over")
    assert tidy[tidy.estimate.notna()][["over", "period"]].to_numpy().tolist() == [["average", "4"]]
    assert len(tidy) == 4


@pytest.mark.parametrize(
    ("statistic", "formula", "named"), [("linear", "y ~ C(k)", "k"), ("multinomial", "k ~ y", "the outcome")]
)
def test_models_whose_references_differ_between_periods_are_not_compared(project, statistic, formula, named):
    project.make_series("1", "2")
    project.settings["series"]["changes"] = {"overlap": False}
    project.settings["tables"] = [{"name": "model", "statistic": statistic, "formula": formula}]
    for period, levels in (("1", [1, 2, 3]), ("2", [2, 3])):
        path = project.folder / f"{period}.csv"
        pd.read_csv(path).assign(k=levels * (96 // len(levels))).to_csv(path, index=False)
    assert f"the reference of {named} is '1' in 1 and '2' in 2" in project.run().error
