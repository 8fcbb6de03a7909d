"""Tables with `across`, `parts` and `cell`. The estimates are hand-made, so every cell follows from them."""

import json

import pytest

from skewci.core.config.parse import parse
from skewci.core.config.run import Config

LABELS = {
    "y": {"label": "Smokes", "values": {1: "Yes", 0: "No"}},
    "sex": {"label": "Sex", "values": {1: "Men", 2: "Women"}},
    "age": {"label": "Age"},
}
SHARE = {"statistic": "proportion", "category": 1, "figure": False}
SEXES = {"all": 900, "sex=1": 400, "sex=2": 500}
MEN, WOMEN, TOTAL = "Men\n(n\xa0=\xa0400)", "Women\n(n\xa0=\xa0500)", "Total\n(n\xa0=\xa0900)"


def by_sex(**keys):
    return [{"domain": domain, "n": n, **keys} for domain, n in SEXES.items()]


def by_age_and_sex():
    cells = {"age=old": 0.3, "age=old;sex=1": 0.31, "age=old;sex=2": 0.32}
    return [*by_sex(estimate=0.1), *({"domain": name, "estimate": each} for name, each in cells.items())]


def test_parts_and_across_become_ordinary_tables_and_survive_a_round_trip():
    parts = [{"statistic": "mean", "variables": "y"}, {"statistic": "total", "variables": "y", "name": "sum"}]
    table = {"name": "t", "by": ["age", ["sex", "race"]], "across": "sex", "level": 0.9, "parts": parts}
    config = parse(Config, {"data": {"path": "d.csv"}, "design": {"weight": "w"}, "tables": [table]})
    first, second = config.tables
    assert (first.name, first.published_name, second.published_name, second.level) == ("t/1", "t", "sum", 0.9)
    assert first.by == [["age"], ["race"], ["sex"], ["age", "sex"], ["race", "sex"]]
    assert parse(Config, json.loads(config.model_dump_json(by_alias=True))).tables == config.tables


def test_totals_stand_in_the_grid_and_each_column_has_its_n(handmade):
    output = handmade(by_age_and_sex(), SHARE | {"by": "age", "across": "sex"}, LABELS)
    assert output.grids == [
        [
            ["Characteristic", TOTAL, "Sex"],
            [MEN, WOMEN],
            ["Total", *["10.0 (6.0–14.0)"] * 3],
            ["Age"],
            ["old", "30.0 (26.0–34.0)", "31.0 (27.0–35.0)", "32.0 (28.0–36.0)"],
        ]
    ]
    assert "Percent (95% CI)" in output.text
    assert (output.tidy[0]["lower"], output.tidy[0]["se"]) == ("6.0", "")


def test_totals_can_be_left_out(handmade):
    table = SHARE | {"by": "age", "across": "sex", "totals": False, "cell": "{estimate}%"}
    assert handmade(by_age_and_sex(), table, LABELS).grids[0][2:] == [["Age"], ["old", "31.0%", "32.0%"]]


def test_a_table_mixes_statistics_and_counts_missing_answers(handmade):
    parts = [
        {"statistic": "mean", "variables": "age", "cell": "{estimate} ({se})", "unit": "years"},
        {"statistic": "proportion", "variables": "y", "cell": "{cases} ({estimate}%)"},
    ]
    rows = [
        *by_sex(table="t/1", variable="age", estimate=47.3, se=1.2),
        *by_sex(table="t/2", category="0", estimate=0.75, cases=300),
        *by_sex(table="t/2", category="1", cases=100),
    ]
    rows = [row | {"rows": row["n"] + 7} for row in rows]
    output = handmade(rows, {"across": "sex", "parts": parts, "show_missing": True}, LABELS)
    assert output.grids[0][1] == ["Men\n(n\xa0=\xa0407)", "Women\n(n\xa0=\xa0507)"]
    assert [row[:2] for row in output.grids[0][2:]] == [
        ["Age (years), mean (SE)", "47.3 (1.2)"],
        ["Missing", "7"],
        ["Smokes, n (%)"],
        ["No", "300 (75.0%)"],
        ["Yes", "100 (25.0%)"],
        ["Missing", "7"],
    ]
    assert {(row["table"], row["part"]) for row in output.tidy} == {("t", "t/1"), ("t", "t/2")}


def test_parts_with_the_same_rows_stand_side_by_side(handmade):
    adjusted = {"standardize": {"by": "age", "population": {"young": 1, "old": 3}}}
    rows = [*by_sex(table="t/1"), *by_sex(table="t/2", estimate=0.5)]
    output = handmade(rows, SHARE | {"by": "sex", "parts": [{}, adjusted], "cell": "{estimate}"}, LABELS)
    assert output.grids[0][0] == ["Characteristic", "Crude", "Adjusted for Age"]
    assert output.grids[0][-1] == ["Women", "25.0", "50.0"]


def test_models_stand_side_by_side_with_their_n(handmade):
    parts = [{"formula": "y ~ C(sex)", "title": "Unadjusted"}, {"formula": "y ~ C(sex) + age"}]
    odds = {"estimate": 0, "lower": -1, "upper": 1, "se": 0.5}
    rows = [
        *({"table": "t/1", "category": term, "references": ["1"]} for term in ("Intercept", "sex=2")),
        *({"table": "t/2", "category": term, "references": ["1", ""], "n": 450} for term in ("sex=2", "age")),
    ]
    table = {"name": "t", "statistic": "logistic", "parts": parts}
    assert handmade([row | odds for row in rows], labels=LABELS, tables=[table]).grids[0] == [
        ["Term", "Unadjusted\n(n\xa0=\xa0500)", "Adjusted\n(n\xa0=\xa0450)"],
        ["Sex"],
        ["Men", "Reference", "Reference"],
        ["Women", "1.00 (0.37–2.72)", "1.00 (0.37–2.72)"],
        ["Age", "", "1.00 (0.37–2.72)"],
    ]


def models(handmade, formulas, labels, sizes):
    parts = [
        {"formula": f"y ~ {formula}", "label": label} for formula, label in zip(formulas, labels, strict=True)
    ]
    rows = [
        {"table": f"t/{at + 1}", "category": term, "n": sizes[at], "estimate": 0, "references": [""] * 2}
        for at, formula in enumerate(formulas)
        for term in formula.split(" + ")
    ]
    table = {"name": "t", "statistic": "logistic", "cell": "{odds_ratio}", "parts": parts}
    return handmade(rows, labels=LABELS, tables=[table])


def test_no_model_stands_under_the_label_of_another(handmade):
    output = models(handmade, ["age", "pay", "age + pay"], "ABC", [500] * 3)
    assert output.grids[0] == [
        ["Term", *(f"{label}\n(n\xa0=\xa0500)" for label in "ABC")],
        ["Age", "1.00", "", "1.00"],
        ["pay", "", "1.00", "1.00"],
    ]


def test_models_of_one_predictor_share_a_column_but_not_a_sample_size(handmade):
    output = models(handmade, ["age", "pay", "age + pay"], [None] * 3, [500, 450, 440])
    assert output.grids[0] == [
        ["Term", "Unadjusted", "Adjusted\n(n\xa0=\xa0440)"],
        ["Age", "1.00", "1.00"],
        ["pay", "1.00", "1.00"],
    ]
    assert "Unadjusted (n = 450): Logistic regression of Smokes on pay." in output.text


def test_models_in_one_column_have_no_intercept_there(handmade):
    rows = [
        {"table": f"t/{at}", "category": term, "references": [""]}
        for at, name in enumerate("ab", 1)
        for term in ("Intercept", name)
    ]
    table = {"name": "t", "statistic": "linear", "parts": [{"formula": "y ~ a"}, {"formula": "y ~ b"}]}
    labels = [row[0] for row in handmade(rows, tables=[table]).grids[0]]
    assert labels[-2:] == ["a", "b"] and "Intercept" not in labels


def test_a_part_stands_under_the_heading_that_is_true_of_it(handmade):
    adjusted = {"standardize": {"by": "age", "population": {"young": 1, "old": 3}}}
    own = [("a", {}), ("a", adjusted), ("b", adjusted), ("b", {}), ("c", adjusted)]
    parts = [{"variables": name, **keys} for name, keys in own]
    rows = [
        {"table": f"t/{at + 1}", "variable": name, "estimate": 0.5 if keys else 0.25}
        for at, (name, keys) in enumerate(own)
    ]
    assert handmade(rows, SHARE | {"parts": parts, "cell": "{estimate}"}, LABELS).grids[0] == [
        ["Characteristic", "Crude", "Adjusted for Age"],
        ["a = 1", "25.0", "50.0"],
        ["b = 1", "25.0", "50.0"],
        ["c = 1", "", "50.0"],
    ]


@pytest.mark.parametrize("total", [900, 950])
def test_a_note_says_if_the_total_has_records_that_no_group_has(handmade, total):
    rows = [{"domain": domain, "n": n} for domain, n in (SEXES | {"all": total}).items()]
    output = handmade(rows, SHARE | {"across": "sex", "show_missing": True}, LABELS)
    assert ("The total includes records with no value of Sex." in output.text) == (total > 900)
    assert "Missing" not in [row[0] for row in output.grids[0]]


@pytest.mark.parametrize("across", [[], ["sex"]])
def test_parts_that_differ_only_in_their_domains_share_columns(handmade, across):
    rows = [
        {"table": table, "domain": domain, "estimate": share}
        for table, own in (("t/1", "age=old"), ("t/2", "race=a"))
        for domain, share in (("all", 0.1), (own, 0.3))
    ]
    table = SHARE | {"across": across, "cell": "{estimate}", "parts": [{"by": "age"}, {"by": "race"}]}
    body = handmade(rows, table, LABELS).grids[0][-5:]
    assert [row[1:] for row in body] == [["10.0"], [], ["30.0"], [], ["30.0"]]


def test_a_level_has_its_percentage_and_its_odds_ratio_in_one_row(handmade):
    parts = [
        SHARE | {"variables": "y", "by": "sex", "cell": "{estimate}"},
        {"statistic": "logistic", "formula": "y ~ C(sex)", "cell": "{odds_ratio}"},
    ]
    rows = [*by_sex(table="t/1"), {"table": "t/2", "category": "sex=2", "references": ["1"], "estimate": 0}]
    output = handmade([rows[-1], *rows[:-1]], labels=LABELS, tables=[{"name": "t", "parts": parts}])
    assert [row[:2] for row in output.grids[0][-3:]] == [["Sex"], ["Men", "25.0"], ["Women", "25.0"]]
    assert output.grids[0][-1][2] == "1.00"


def test_a_group_that_the_universe_leaves_out_has_no_column(handmade):
    rows = [*by_sex(), {"domain": "sex=3", "n": 0, "estimate": float("nan")}]
    assert handmade(rows, SHARE | {"across": "sex"}, LABELS).grids[0][1] == [MEN, WOMEN]


@pytest.mark.parametrize(
    ("first", "title"),
    [
        ({"statistic": "count"}, "Number and percent in each category of Smokes, by Sex"),
        (
            {"statistic": "mean", "variables": "age"},
            "Mean of Age and percent in each category of Smokes, by Sex",
        ),
    ],
)
def test_the_title_names_each_statistic(handmade, first, title):
    own = {"variable": "age"} if "variables" in first else {"category": "1"}
    rows = [*by_sex(table="t/1", **own), *by_sex(table="t/2", category="1")]
    assert (
        title in handmade(rows, {"across": "sex", "parts": [first, {"statistic": "proportion"}]}, LABELS).text
    )


def test_ratios_of_one_numerator_each_have_their_own_name(handmade):
    table = {
        "statistic": "ratio",
        "cell": "{estimate}",
        "parts": [{"denominator": "a"}, {"denominator": "b"}],
    }
    grid = handmade([{"table": "t/1"}, {"table": "t/2", "estimate": 0.5}], table).grids[0]
    assert grid[1:] == [["y per a", "0.250"], ["y per b", "0.500"]]


def test_a_row_that_counts_everyone_does_not_inherit_the_tests():
    parts = [{"statistic": "count"}, {"statistic": "mean", "variables": "y"}]
    table = {"name": "t", "across": "sex", "tests": ["association"], "parts": parts}
    config = parse(Config, {"data": {"path": "d.csv"}, "design": {"weight": "w"}, "tables": [table]})
    assert [each.tests for each in config.tables] == [[], ["association"]]


@pytest.mark.parametrize(
    ("table", "row", "cell"),
    [
        # z is 1.645 at 90%.
        ({"cell": "{estimate} ± {moe}", "level": 0.9}, {"estimate": 1034, "se": 129}, "1,034 ± 212"),
        ({"cell": "{estimate} ({lower}–{upper})"}, {"estimate": -10, "se": 20}, "−10 (−50 to 30)"),
        ({"cell": "{estimate} ({lower}–{upper})", "side": "upper"}, {"estimate": 10, "se": 20}, "10 (≤ 50)"),
        ({"cell": "{estimate} [{lower}; {upper}]"}, {"estimate": 50, "se": 20, "n": 3}, "*"),
    ],
)
def test_a_cell_is_a_format(handmade, table, row, cell):
    assert handmade([row], table, reliability="sample-size").grids[0][-1][1:] == [cell]


def test_significant_differences_are_marks(handmade):
    pair = {"domain": "age=old;sex=1", "versus": "age=old;sex=2"}
    rows = [
        *by_age_and_sex(),
        pair | {"estimate": -0.05},
        {"domain": "sex=1", "versus": "sex=2", "estimate": 0.03},
    ]
    table = SHARE | {"by": "age", "across": "sex", "differences": True, "cell": "{estimate}"}
    marked = handmade(rows, table | {"comparisons": "marks"}, LABELS)
    assert marked.grids[0][2:] == [
        ["Total", "10.0", "10.0", "10.0"],
        ["Age"],
        ["old", "30.0", "31.0^a", "32.0"],
    ]
    assert "a Significantly different from Women (p < 0.05)." in marked.text
    (grid,) = handmade(rows, table, LABELS).grids
    assert (grid[1][-1], grid[-3][-1], grid[-1][-1]) == ("Men minus Women", "3.0", "−5.0")


def test_categories_do_not_repeat_their_sample_size(handmade):
    rows = [{"category": "0", "cases": 380}, {"category": "1", "cases": 120}]
    table = {"statistic": "proportion", "columns": ["n", "estimate"]}
    down = handmade(rows, table, LABELS).grids[0]
    assert [row[:2] for row in down[1:]] == [["Smokes", "500"], ["No", "380"], ["Yes", "120"]]
    assert handmade(rows, table | {"by": "sex"}, LABELS).grids[0][-1] == ["All", "500", "25.0", "25.0"]


def test_cells_take_two_lines_before_a_grid_is_cut(handmade):
    rows = [{"domain": f"g={at}", "estimate": 1000, "se": 100} for at in range(6)]
    (grid,) = handmade(rows, {"across": "g", "figure": False}).grids
    assert grid[-1][1:] == ["1,000\n(800–1,200)"] * 6


def test_panels_with_room_keep_a_cell_on_one_line(handmade):
    rows = [{"domain": f"g={at}", "estimate": 1000, "se": 100} for at in range(8)]
    grids = handmade(rows, {"across": "g", "figure": False}).grids
    assert [grid[-1][1:] for grid in grids] == [["1,000 (800–1,200)"] * 4] * 2


def test_a_legend_names_the_table_s_columns(nhanes):
    crude = [{"label": "Crude", "formula": f"HI_CHOL ~ C({name})"} for name in ("race", "RIAGENDR")]
    parts = [*crude, {"label": "Adjusted", "formula": "HI_CHOL ~ C(race) + C(RIAGENDR)"}]
    output = nhanes([{"name": "odds", "statistic": "logistic", "figure": True, "parts": parts}])
    named = [text for text in output.charts[0].itertext() if text in ("Crude", "Adjusted")]
    assert named == [heading.split("\n")[0] for heading in output.grids[0][0][1:]] == ["Crude", "Adjusted"]
