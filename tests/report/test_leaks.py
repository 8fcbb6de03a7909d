"""Two files that differ only in suppressed rows give the same public files, in every format."""

import numpy as np
import pandas as pd
import pytest

import skewci

FORMATS = ("html", "csv", "xlsx", "docx", "tex", "svg", "pdf")
SMALL = ("a", "e")


def sample(seed, small):
    """Three large groups, and the small groups `a` and `e` in the same six PSUs, whose y are `small`."""
    rng = np.random.default_rng(seed)
    large = pd.DataFrame({"psu": np.arange(180) % 12, "g": np.repeat(["b", "c", "d"], 60)})
    large["y"] = rng.integers(20, 40, 180) + np.repeat([0, 2, 3], 60)
    few = pd.DataFrame({"psu": np.tile(np.arange(6), 2), "g": np.repeat(SMALL, 6), "y": np.ravel(small)})
    frame = pd.concat([large, few], ignore_index=True)
    return frame.assign(w=8.0, x=np.arange(len(frame)) % 5, ill=(frame.y > 30).astype(int))


def published(frame, table, folder, formats):
    design = skewci.Design(frame, weight="w", psu="psu")
    made = skewci.Table(design, reliability="sample-size", **table)
    for kind in formats:
        made.save(folder / f"table.{kind}")
    return made.to_frame(), {kind: (folder / f"table.{kind}").read_bytes() for kind in formats}


def assert_alike(one, other, table, folder, formats=FORMATS[:-1]):
    (rows, files), (_, others) = (published(frame, table, folder, formats) for frame in (one, other))
    assert {"suppressed", "published"} <= set(rows.status)
    assert [kind for kind in formats if files[kind] != others[kind]] == []


COLUMNS = {"columns": ["n", "estimate", "se", "interval", "p_value"]}
RATIOS = {"contrasts": [{"reference": "g=b", "kind": "ratio"}]}
OF_DOMAINS = [
    {"statistic": "mean", "variables": "y", "differences": True, "adjust": "holm", **COLUMNS},
    {"statistic": "mean", "variables": "y", "differences": True, "adjust": "holm", "comparisons": "marks"},
    {"statistic": "total", "variables": "y", **RATIOS, "adjust": "bonferroni", **COLUMNS},
    {"statistic": "proportion", "variables": "ill", **RATIOS, "adjust": "holm", "methods": ["steady"]},
    {"statistic": "mean", "variables": "y", "tests": ["association", "trend"], "scores": [1, 2, 3, 4, 5]},
]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("table", OF_DOMAINS)
def test_moving_values_between_suppressed_domains_changes_nothing(table, seed, tmp_path):
    """Each PSU keeps its total, so the row for everyone stays as it is."""
    rng = np.random.default_rng(seed)
    both = rng.integers(55, 65, 6)
    share = rng.integers(25, 35, 6)
    one, other = sample(seed, [share, both - share]), sample(seed, [0 * both, both])
    if table["variables"] == "ill":
        one.loc[180:, "ill"], other.loc[180:, "ill"] = [1, 0] * 3 + [0, 1] * 3, [0] * 6 + [1] * 6
    assert_alike(one, other, {**table, "by": "g"}, tmp_path)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("reference", ["a", "b"])
@pytest.mark.parametrize("formula", ["y ~ g", "y ~ 0 + g", "y ~ g * x"])
def test_a_model_says_nothing_of_a_suppressed_level(formula, reference, seed, tmp_path):
    rng = np.random.default_rng(seed)
    one, other = (sample(seed, rng.integers(0, 90, (2, 6))) for _ in range(2))
    table = {"statistic": "linear", "formula": formula, "reference": {"g": reference}, "margins": "g"}
    table |= {"differences": True, "adjust": "holm", "tests": "terms", **COLUMNS}
    assert_alike(one, other, table, tmp_path, FORMATS if (formula, seed) == ("y ~ g", 0) else FORMATS[:-1])


def test_holms_method_counts_a_suppressed_comparison_as_not_significant():
    frame, table = sample(5, [[90] * 6, [1, 2] * 3]), {"statistic": "mean", "variables": "y", "by": "g"}
    design, table = skewci.Design(frame, weight="w", psu="psu"), table | {"differences": True}
    own = skewci.estimate(design, **table).query("versus != ''")
    own = own[~own.domain.str[-1].isin(SMALL) & ~own.versus.str[-1].isin(SMALL)].p_value.sort_values()
    rows = skewci.Table(design, reliability="sample-size", adjust="holm", **table, **COLUMNS).to_frame()
    shown = rows[(rows.versus != "") & (rows.status == "published")].p_value.replace("<0.001", "0")
    # Five groups make ten pairs, of which three are published.
    expected = np.minimum(1, np.maximum.accumulate(own.to_numpy() * [10, 9, 8]))
    assert sorted(shown.astype(float)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("formula", ["y ~ 0 + C(h) + g", "y ~ C(h) / g", "y ~ g / x", "y ~ C(h):g"])
def test_the_terms_that_hold_a_suppressed_reference_margin_are_withheld(formula):
    """The rule holds for the margin of `a` alone, so only its links can withhold a coefficient."""
    frames = []
    for level in (1000, 2000):
        frame = sample(0, [level + np.arange(6) ** 2, np.arange(6)]).query("g != 'e'")
        design = skewci.Design(frame.assign(h=frame.psu % 2), weight="w", psu="psu")
        table = {"statistic": "linear", "formula": formula, "margins": "g"}
        (margin,) = skewci.estimate(design, **table).query("category == 'margin:g=a'").estimate
        rule = {"when": f"estimate > {margin - 1e-6} and estimate < {margin + 1e-6}", "action": "suppress"}
        frames.append(skewci.Table(design, reliability=[rule], **table).to_frame())
    assert frames[0].estimate.equals(frames[1].estimate) and frames[0].estimate.notna().any()


@pytest.mark.parametrize(
    ("formula", "published"),
    [
        ("y ~ g + h + x", {"h=v", "x"}),
        ("y ~ 0 + h + g", set()),
        ("y ~ g * h", set()),
        ("y ~ h / g", {"h=v:g=b", "h=v:g=c"}),
        ("y ~ x + g:x", {"Intercept"}),
    ],
)
def test_a_coefficient_is_judged_by_the_rows_of_its_reference_too(formula, published):
    """Level `a` has 5 rows with h=u, and where the two are crossed, 30 more with h=v."""
    is_crossed = "*" in formula or "/" in formula
    cells = {"au": 5, "av": 30 if is_crossed else 5, "bu": 60, "bv": 60, "cu": 60, "cv": 60}
    frame = pd.DataFrame(
        [list(cell) for cell, rows in cells.items() for _ in range(rows)], columns=["g", "h"]
    )
    frame[["x", "y"]] = np.random.default_rng(0).normal(size=(len(frame), 2))
    design, table = (
        skewci.Design(frame.assign(w=2.0), weight="w"),
        {"statistic": "linear", "formula": formula},
    )
    rows = skewci.Table(design, reliability="sample-size", **table).to_frame()
    assert set(rows.category[rows.status != "suppressed"]) == published


@pytest.mark.parametrize("reliability", ["sample-size", [{"when": "n < 20", "action": "suppress"}]])
def test_a_small_group_s_margins_and_its_coefficient_go_together(reliability):
    draw = np.random.default_rng(0)
    frame = pd.DataFrame({"g": ["a"] * 190 + ["rare"] * 10, "h": [*"uv"] * 100, "y": draw.normal(size=200)})
    table = {"statistic": "linear", "formula": "y ~ g + h", "margins": "h", "margins_by": "g"}
    rows = skewci.Table(skewci.Design(frame.assign(w=2.0), weight="w"), reliability=reliability, **table)
    hidden = rows.to_frame().query("status == 'suppressed'")
    assert set(zip(hidden.category, hidden.domain, strict=True)) == {
        ("g=rare", "all"),
        ("margin:h=u", "g=rare"),
        ("margin:h=v", "g=rare"),
    }
