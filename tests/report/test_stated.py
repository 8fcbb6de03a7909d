"""Layout and style that the config states."""

import inspect
import pydoc
import re
from itertools import permutations

import numpy as np
import openpyxl
import pytest
import yaml
from docx import Document
from pypdf import PdfReader

import skewci
from skewci.release.check import check_edition
from skewci.release.editions import read_order
from skewci.report.formats.panels import on_pages
from tests.statistics.samples import CLUSTERS, random_sample

FRAME = random_sample(51, psus=(4, 4, 4), rows_per_psu=15, blanks=False)
DESIGN = skewci.Design(FRAME, **CLUSTERS)
SHARE = {"statistic": "proportion", "variables": "case", "category": 1}


def lines(**table):
    (grid, *_) = skewci.Table(DESIGN, **table)._report.tables[0].grids
    return {line.label: [cell.text for cell in line.cells] for line in grid.lines}, grid.columns


def share(rows):
    return np.average(rows.case, weights=rows.w)


def test_a_domain_and_a_term_about_the_same_level_share_a_row():
    model = {"statistic": "poisson", "cell": "{rate_ratio}", "column": "Crude"}
    parts = [
        SHARE | {"column": "Prevalence", "by": ["g", "sex"], "cell": "{estimate}"},
        model | {"formula": "case ~ g"},
        model | {"formula": "case ~ C(sex)"},
    ]
    rows, columns = lines(parts=parts)
    a, b = (share(FRAME[FRAME.g == each]) for each in "ab")
    assert rows["b"] == [f"{100 * b:.1f}", f"{b / a:.2f}"] and rows["a"][1] == "Reference"
    assert [column.group[0].split("\n")[0] for column in columns] == ["Prevalence", "Crude"]


def test_a_section_has_its_base_row_over_its_categories():
    shared = {"section": "Groups", "column": "Number", "statistic": "count"}
    parts = [shared | {"label": "Everyone"}, shared | {"variables": "g"}]
    parts.append(shared | {"column": "Percent", "statistic": "proportion", "variables": "g"})
    rows, _ = lines(parts=parts, cell="{estimate}")
    own, whole = FRAME.w[FRAME.g == "a"].sum(), FRAME.w.sum()
    assert list(rows) == ["Groups", "Everyone", "a", "b", "c"]
    assert (rows["Everyone"], rows["a"]) == (
        [f"{whole:,.0f}", ""],
        [f"{own:,.0f}", f"{100 * own / whole:.1f}"],
    )


@pytest.mark.parametrize(
    ("columns", "said"), [(("One", "One"), "both have a number for the row"), (("One", None), "every part")]
)
def test_parts_that_cannot_stand_where_they_say_are_refused(columns, said):
    parts = [{"statistic": "mean", "variables": "y", "by": "g", "where": f"sex == {at}"} for at in (1, 2)]
    with pytest.raises(skewci.InputError, match=said):
        lines(
            parts=[part | ({"column": own} if own else {}) for part, own in zip(parts, columns, strict=True)]
        )


def test_a_cell_holds_summaries_and_a_column_the_standardized_difference():
    cell = "{estimate} ({sd}) {q1} {weighted_n}"
    rows, _ = lines(statistic="mean", variables="y", across="sex", cell=cell, columns="smd", decimals=3)
    groups = [own for _, own in FRAME.groupby("sex")]
    means = [np.average(own.y, weights=own.w) for own in groups]
    variances = [np.cov(own.y, aweights=own.w, ddof=0) * len(own) / (len(own) - 1) for own in groups]
    q1 = np.quantile(groups[0].y, 0.25, weights=groups[0].w, method="inverted_cdf")
    assert rows["y"][1] == f"{means[0]:.3f} ({variances[0] ** 0.5:.3f}) {q1:.3f} {groups[0].w.sum():,.0f}"
    assert rows["y"][3] == f"{abs(means[0] - means[1]) / np.mean(variances) ** 0.5:.2f}"


def test_a_variable_s_categories_have_one_standardized_difference():
    rows, _ = lines(statistic="proportion", variables="g", across="sex", cell="{estimate}", columns="smd")
    p, q = (own.groupby("g").w.sum().to_numpy()[1:] / own.w.sum() for _, own in FRAME.groupby("sex"))
    covariance = (np.diag(p) - np.outer(p, p) + np.diag(q) - np.outer(q, q)) / 2
    assert rows["g"][-1] == f"{((p - q) @ np.linalg.solve(covariance, p - q)) ** 0.5:.2f}"


def test_suppression_takes_the_summaries_and_the_standardized_difference_too():
    rule, table = [{"when": "n < 100", "action": "suppress"}], {"cell": "{estimate} ({sd})", "columns": "smd"}
    rows, _ = lines(statistic="mean", variables="y", across="sex", reliability=rule, **table)
    assert rows["y"][1:] == ["*"] * 3


def test_the_total_can_be_left_out_without_across():
    assert list(lines(**SHARE, by="g", totals=False)[0]) == ["g", "a", "b", "c"]


def test_each_number_has_its_decimals_and_a_symbol_its_footnote(handmade):
    rows = [{"estimate": 538.2, "se": 3.14}, {"domain": "g=a", "n": 5}]
    table = {"by": ["g"], "cell": "{estimate} ({se})", "decimals": {"estimate": 0, "se": 1}}
    rule = [{"when": "n < 10", "action": "suppress"}]
    output = handmade(rows, table, reliability=rule, report={"symbols": {"suppressed": "Q"}})
    assert [row[-1] for row in output.grids[0] if row[0] in ("All", "a")] == ["538 (3.1)", "Q"]
    assert "Q Suppressed" in output.text and "* Suppressed" not in output.text


def test_a_rule_keeps_its_own_mark_and_no_other_footnote_takes_it(handmade):
    rules = [{"when": "n > 0", "action": "review"}, {"when": "n < 10", "action": "caution", "mark": "a"}]
    output = handmade([{"estimate": 1.0}, {"domain": "g=x", "n": 5}], {"by": ["g"]}, reliability=rules)
    marks = [row[1].partition("^")[2] for row in output.grids[0] if row[0] in ("All", "x")]
    assert marks == ["b", "a,b"] and "a Use with caution" in output.text


@pytest.mark.parametrize(("p", "printed", "in_csv"), [(0.034, ".03", "0.03"), (0.004, "<.01", "<0.01")])
def test_p_values_follow_the_house_style(handmade, p, printed, in_csv):
    rows = [{"domain": "g=a"}, {"domain": "g=b"}, {"domain": "g=a", "versus": "g=b", "p_value": p}]
    table = {"by": ["g"], "differences": True, "columns": ["estimate", "p_value"]}
    style = {"p_values": {"decimals": 2, "leading_zero": False}, "technical_notes": False}
    output = handmade(rows, table, report=style)
    assert (output.grids[-1][-1][-1], output.tidy[-1]["p_value"]) == (printed, in_csv)
    assert "Technical notes" not in output.text


def test_a_margin_does_not_stand_under_the_odds_ratios_in_a_workbook():
    table = {
        "statistic": "logistic",
        "formula": "case ~ g",
        "margins": "g",
        "cell": "{odds_ratio} ({interval})",
    }
    whole = skewci.Table(DESIGN, **table)._report.tables[0].whole
    headings = [
        column.heading[0]
        for column, cell in zip(whole.columns, whole.rows[-1].cells, strict=True)
        if cell.text
    ]
    assert headings and not any("Odds" in each for each in headings)


def test_a_report_of_several_tables_has_their_numbers_in_its_text(tmp_path):
    tables = [skewci.Table(DESIGN, name="mean", statistic="mean", variables="x", decimals=2)]
    tables.append(skewci.Table(DESIGN, name="share", **SHARE, methods="steady"))
    text = "{{ reference('share') }}: {{ estimate('share') }}% and {{ estimate('mean') }}."
    report = skewci.Report(tables, text, title="Both", language="de", decimal_mark="comma")
    report.save(tmp_path / "both.html")
    numbers = f"{100 * share(FRAME):.1f}% and {np.average(FRAME.x, weights=FRAME.w):.2f}".replace(".", ",")
    assert f"Tabelle 2</a>: {numbers}." in (tmp_path / "both.html").read_text(encoding="utf-8")
    assert report.to_frame().table.tolist() == ["mean", "share"]
    with pytest.raises(skewci.InputError, match="do not support this claim"):
        skewci.Report(tables, "{{ claim(estimate('share') > 99) }}")


def test_tables_of_different_designs_have_no_technical_notes_in_common():
    tables = [skewci.Table(each, **SHARE) for each in (DESIGN, skewci.Design(FRAME, weight="w"))]
    with pytest.raises(skewci.InputError, match="technical_notes=False"):
        skewci.Report(tables)
    assert len(skewci.Report(tables, technical_notes=False).to_frame()) == 2


@pytest.mark.parametrize(("length", "kept"), [("full", [1, 1, 1]), ("short", [1, 1, 0]), ("off", [1, 0, 0])])
def test_automatic_notes_can_be_short_or_off(length, kept):
    standard = {"by": "sex", "population": {1: 1, 2: 1}}
    text = str(
        skewci.Table(DESIGN, **SHARE, standardize=standard, notes="Mine.", report={"automatic_notes": length})
    )
    assert [each in text for each in ("Mine.", "standardized by", "Interval method")] == kept


def in_group(g):
    """A condition that only that group's share meets."""
    return f"abs(estimate - {share(FRAME[FRAME.g == g])}) < 0.000001"


def grid_of(**table):
    return skewci.Table(DESIGN, **table)._report.tables[0].grids[0]


MEANS = {"statistic": "mean", "variables": ["x", "y"], "by": ["g"], "across": ["sex"], "cell": "{estimate}"}
SIDES = [
    (list(order[:cut]), list(order[cut:]))
    for order in permutations(["variables", "by", "across"])
    for cut in range(4)
]


@pytest.mark.parametrize(("down", "across"), SIDES, ids=str)
def test_every_pivot_has_each_number_once_under_its_own_headings(down, across):
    labels = {"sex": {"values": {1: "Men", 2: "Women"}}}
    grid = grid_of(**MEANS, totals=False, decimals=6, labels=labels, layout={"rows": down, "columns": across})
    found = {}
    for section in grid.sections:
        path = [section.heading]
        for row in section.rows:
            path[row.depth + 1 :] = [row.label]
            for column, cell in (each for each in zip(grid.columns, row.cells, strict=True) if each[1].text):
                said = re.findall(r"\w+", " ".join([*path, *column.group]))
                found[cell.text] = set(said) & {"x", "y", "Men", "Women", *FRAME.g}
    expected = {
        f"{np.average(rows[variable], weights=rows.w):,.6f}".replace("-", "−"): {
            variable,
            g,
            ["Men", "Women"][sex - 1],
        }
        for (g, sex), rows in FRAME.groupby(["g", "sex"])
        for variable in "xy"
    }
    assert found == expected


def test_parts_down_the_page_name_their_own_statistic():
    parts = [{"statistic": "mean"}, {"statistic": "total"}]
    layout = {"rows": ["parts"], "columns": ["by"]}
    rows, _ = lines(parts=parts, variables="y", by="g", cell="{estimate}", decimals=1, layout=layout)
    assert rows["Mean"][0] == f"{np.average(FRAME.y, weights=FRAME.w):,.1f}"
    assert rows["Total"][0] == f"{FRAME.y @ FRAME.w:,.1f}"


def test_the_layout_that_check_prints_gives_the_same_table(tmp_path):
    FRAME.to_csv(tmp_path / "d.csv", index=False)
    tables = [
        MEANS | {"name": "across"},
        SHARE | {"name": "down", "by": ["g", ["g", "sex"]], "tests": "association"},
        {"name": "model", "statistic": "linear", "formula": "y ~ g + x"},
    ]
    config = {"data": {"path": "d.csv"}, "design": CLUSTERS, "tables": tables}
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(config))
    printed = [
        line for line in check_edition(read_order(tmp_path / "c.yaml").editions[0]) if "layout:" in line
    ]
    for table, line in zip(tables, printed, strict=True):
        pasted = yaml.safe_load(line.removeprefix("Layout").strip())
        assert pasted["layout"]["rows"] and line.endswith(table["name"])
        assert repr(skewci.Table(DESIGN, **table, **pasted)) == repr(skewci.Table(DESIGN, **table))


def test_rows_and_columns_are_left_out_and_renamed_in_every_format():
    layout = {
        "leave_out": [{"g": "b"}, "column: Total"],
        "rename": {"row: Total": "Everyone", "sex: 2": "Women"},
    }
    table = skewci.Table(DESIGN, **SHARE, by="g", across="sex", differences=True, layout=layout)
    (display,) = table._report.tables
    for grid in (display.grids[0], display.whole):
        assert [row.label for row in grid.rows][:3] == ["Everyone", "a", "c"]
        assert [column.group[-1].split("\n")[0] for column in grid.columns][:2] == ["1", "Women"]
    drawn = set(re.findall(r">([^<]+)</text>", display.figure.charts[0].shapes))
    assert {"a", "c", "Everyone"} <= drawn and not {"b", "Total"} & drawn


def test_a_footnote_goes_with_its_row_but_not_with_its_column():
    rule = {"when": in_group("a"), "action": "caution"}

    def display(*names):
        return skewci.Table(
            DESIGN, **SHARE, by="g", reliability=[rule], layout={"leave_out": names}
        )._report.tables[0]

    assert not any("caution" in each.text for each in display("a").footnotes)
    row = next(row for row in display("Percent").grids[0].rows if row.label == "a")
    assert "caution" in dict(display("Percent").footnotes)[row.cells[0].marks[0]]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"layout": {"leave_out": "Totl"}}, "'Totl'.*Total"),
        ({"layout": {"rename": {"z": "w"}}}, "nothing is printed under"),
        ({"layout": {"leave_out": ["Total", "sex"]}}, "leaves nothing"),
        ({"layout": {"rows": "by", "columns": "by"}}, "only once"),
        ({"layout": {"rows": "across"}, "columns": ["smd"]}, "usual layout"),
        ({"figure": {"panels": "age"}}, "cannot be split by 'age'"),
        ({"figure": {"leave_out": "nobody"}}, "figure.leave_out"),
        ({"figure": {"axis": [5, 1]}}, "smaller number first"),
        ({"figure": {"kind": "lines", "orientation": "horizontal"}}, "vertical axis"),
    ],
)
def test_a_layout_that_cannot_be_is_refused(keys, said):
    with pytest.raises(skewci.InputError, match=said):
        skewci.Table(DESIGN, **MEANS | keys)


def test_a_mean_and_a_median_share_one_row_of_missing_answers():
    design = skewci.Design(FRAME.assign(y=FRAME.y.mask(FRAME.index < 7)), **CLUSTERS)
    parts = [{"statistic": "mean"}, {"statistic": "quantile", "probabilities": 0.5}]
    table = skewci.Table(design, parts=parts, variables="y", across="sex", show_missing=True)
    rows = table._report.tables[0].grids[0].rows
    assert [row.cells[0].text for row in rows if row.label == "Missing"] == ["7"] and rows[
        -1
    ].label == "Missing"


def test_a_rule_has_its_own_brackets_or_symbol(tmp_path):
    rules = [
        {"when": in_group("a"), "action": "caution", "mark": "()", "note": "Few cases."},
        {"when": in_group("b"), "action": "suppress", "mark": "N", "note": "None here."},
    ]
    table = skewci.Table(DESIGN, **SHARE, by="g", columns="estimate", reliability=rules)
    (display,), value = table._report.tables, round(100 * share(FRAME[FRAME.g == "a"]), 1)
    cells = {row.label: row.cells[0] for row in display.grids[0].rows}
    assert (cells["a"].text, cells["a"].marks, cells["b"].text) == (f"({value})", "", "N")
    assert display.footnotes == display.figure.footnotes == [("( )", "Few cases."), ("N", "None here.")]
    assert f">({value})<" in display.figure.charts[0].shapes
    table.save(tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["table"]
    (cell,) = (each for row in sheet.iter_rows() for each in row if each.value == value)
    assert cell.number_format.startswith('"("')
    assert table.to_frame().set_index("domain").note["g=b"] == "None here."


def test_an_empty_domain_can_have_a_symbol():
    table = skewci.Table(DESIGN, **SHARE, by="g", where='g != "a"', report={"symbols": {"no_data": "N"}})
    (display,) = table._report.tables
    assert next(row for row in display.grids[0].rows if row.label == "a").cells[0].text == "N"
    assert ("N", "No records in the sample.") in display.footnotes


def test_the_technical_notes_can_be_replaced():
    table = skewci.Table(DESIGN, **SHARE, report={"technical_notes": {"Source": ["One.", "Two."]}})
    assert table._report.topics == [("Source", ["One.", "Two."], [])]


def test_a_quantile_has_no_more_decimals_than_its_data():
    design = skewci.Design(FRAME.assign(y=(FRAME.y / 1000).round(2)), **CLUSTERS)
    table = skewci.Table(design, statistic="quantile", variables="y", probabilities=[0.5, 0.75])
    estimate, se, *bounds = (each.text for each in table._report.tables[0].grids[0].rows[0].cells)
    assert all(len(each.partition(".")[2]) <= 2 for each in (estimate, *bounds)) and len(se) > len(estimate)


def texts_of(figure):
    return [re.findall(r">([^<]+)</text>", chart.shapes) for chart in figure.charts]


def test_a_figure_has_the_panels_and_series_that_are_stated():
    def figure(**settings):
        return skewci.Table(DESIGN, **MEANS, figure=settings)._report.tables[0].figure

    by_group = texts_of(figure(panels="g", series="variables", axis="shared", leave_out="Total"))
    assert [texts[:3] for texts in by_group] == [[g, "x", "y"] for g in sorted(set(FRAME.g))]
    assert len(figure(series="variables").charts) < len(figure(series=[]).charts)
    assert len(figure(panels=[], axis="shared", orientation="horizontal").charts) == 1
    assert all("5,000" in texts or "6,000" in texts for texts in texts_of(figure(axis=[0, 5000])))


def test_a_wide_table_turns_the_page_or_stays_whole(tmp_path):
    wide = SHARE | {
        "by": "h",
        "across": [["g", "sex"]],
        "figure": False,
        "columns": ["estimate", "interval"],
    }
    layouts = [{}, {"orientation": "landscape", "panels": False}]
    tables = [skewci.Table(DESIGN, **wide, layout=each) for each in layouts]
    cut, whole = (on_pages(each._report).tables[0].grids for each in tables)
    assert len(cut) > 1 and len(whole) == 1
    for ending in ("pdf", "docx", "tex"):
        tables[1].save(tmp_path / f"t.{ending}")
    boxes = [page.mediabox for page in PdfReader(tmp_path / "t.pdf").pages]
    assert [box.width > box.height for box in boxes][:3] == [False, True, False]
    sections = Document(tmp_path / "t.docx").sections
    assert [each.page_width > each.page_height for each in sections] == [False, True, False]
    assert "\\begin{landscape}" in (tmp_path / "t.tex").read_text(encoding="utf-8")
    with pytest.raises(skewci.InputError, match="too wide to stay whole"):
        skewci.Table(DESIGN, **wide | {"across": [["g", "sex", "h"]]}, layout={"panels": False}).save(
            tmp_path / "t.html"
        )


def test_text_fills_the_page_that_a_figure_does_not_fit(tmp_path):
    table = skewci.Table(
        DESIGN, name="t", statistic="mean", variables="y", by=[["h", "i"], "g"], figure={"series": []}
    )
    paragraphs = [f"Paragraph {at}.\n\n" for at in range(40)]
    text = "".join([*paragraphs[:20], '{{ figure("t") }}\n\n', *paragraphs[20:]])
    skewci.Report([table], text).save(tmp_path / "t.pdf")
    first, second, *_ = (page.extract_text() for page in PdfReader(tmp_path / "t.pdf").pages)
    assert "Paragraph 22." in first and "Figure 1" in second and "Paragraph 39." in second
    assert re.findall(r"Paragraph (\d+)", first + second) == [str(at) for at in range(40)]


@pytest.mark.parametrize("function", [skewci.estimate, skewci.significance, skewci.Table])
def test_help_lists_the_keywords(function):
    assert {"statistic", "variables", "by", "level"} <= inspect.signature(function).parameters.keys()
    assert "by: Columns that define domains." in pydoc.render_doc(function)


def display_of(**table):
    return skewci.Table(DESIGN, **table)._report.tables[0]


def test_columns_of_different_universes_claim_none_for_the_table():
    parts = [{"column": name, "where": f"sex == {code}"} for code, name in ((1, "Men"), (2, "Women"))]
    display = display_of(**SHARE, by="g", parts=parts)
    assert not any("Universe" in each for each in display.subtitles)
    assert {"Universe for Men: sex: 1.", "Universe for Women: sex: 2."} <= {*display.notes}


def test_two_subjects_in_one_column_name_their_rows():
    parts = [SHARE | {"label": "Ill", "by": "g"}, SHARE | {"label": "Men", "variables": "sex", "by": "h"}]
    (grid,) = display_of(parts=parts, column="Percent", totals=False).grids
    assert [each.heading for each in grid.sections] == ["Ill, by g", "Men, by h"]


@pytest.mark.parametrize("key", ["by", "across"])
def test_a_difference_of_means_is_not_in_percentage_points(key):
    parts = [SHARE, {"statistic": "mean", "variables": "y"}]
    assert "points" not in repr(skewci.Table(DESIGN, parts=parts, differences=True, **{key: "sex"}))


def test_a_section_keeps_each_variable_with_its_own_rows():
    blank = FRAME.assign(x=FRAME.x.mask(FRAME.index < 3), y=FRAME.y.mask(FRAME.index < 5))
    parts = [
        {"statistic": "mean", "variables": ["x", "y"]},
        {"statistic": "proportion", "variables": ["g", "case"]},
    ]
    keys = {"section": "Health", "across": "sex", "show_missing": True, "tests": "association"}
    rows = skewci.Table(skewci.Design(blank, **CLUSTERS), parts=parts, **keys)._report.tables[0].grids[0].rows
    assert [(row.label.split(",")[0], row.depth) for row in rows][:6] == [
        ("x", 0),
        ("Missing", 1),
        ("y", 0),
        ("Missing", 1),
        ("g", 0),
        ("a", 1),
    ]
    assert [row.cells[0].text for row in rows[1:4:2]] == ["3", "5"] and rows[4].cells[-1].text


def test_a_column_holds_one_kind_of_ratio():
    parts = [{"statistic": each, "formula": "case ~ g"} for each in ("logistic", "poisson")]
    with pytest.raises(skewci.InputError, match="would mix"):
        display_of(parts=parts, column="Crude")


def test_marks_reach_a_standardized_difference_and_a_remaining_column():
    rule = {"when": "n > 0", "action": "caution", "mark": "()"}
    display = display_of(**SHARE, across="sex", columns=["estimate", "smd"], reliability=[rule])
    assert "Computed from" in dict(display.footnotes)[display.grids[0].rows[0].cells[-1].marks]
    display = display_of(**SHARE, reliability=[rule], layout={"leave_out": "Percent"})
    assert display.grids[0].rows[0].cells[0].text.startswith("(")


def test_a_renamed_value_has_its_new_name_in_comparisons_and_the_figure():
    table = skewci.Table(DESIGN, **SHARE, across="g", differences=True, layout={"rename": {"g: b": "Bee"}})
    assert "a minus Bee" in repr(table) and "Bee" in texts_of(table._report.tables[0].figure)[0]


def test_a_prevalence_and_a_ratio_share_rows_under_groups():
    parts = [
        SHARE | {"column": "P", "by": "g"},
        {"column": "OR", "statistic": "logistic", "formula": "case ~ g"},
    ]
    (grid, *_) = display_of(parts=parts, across="sex").grids
    assert [row.label for row in grid.rows].count("b") == 1


def test_a_models_figure_has_a_series_for_each_domain():
    figure = display_of(statistic="linear", formula="y ~ g", by="sex", figure={"series": "sex"}).figure
    (texts,) = texts_of(figure)
    assert texts[:3] == ["All", "sex: 1", "sex: 2"] and texts.count("b") == 1
