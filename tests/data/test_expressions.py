"""Expressions: their grammar, and missing values as in R and SQL."""

import itertools
import sqlite3

import numpy as np
import pandas as pd
import pytest

from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import evaluate, holds
from skewci.core.errors import InputError
from skewci.core.expression import columns_in, parse_expression
from skewci.core.kernels import limits

DATA = Dataset(
    pd.DataFrame(
        {
            "x": [1, 4, np.nan],
            "net pay": [10, 20, 30],
            "sch.wide": [0, 1, 1],
            "class": [1, 2, 3],
            "âge": [5, 6, 7],
            "town": ["Bern", None, "and #1"],
            "code": ["01", "1", "2"],
            "flag": ["TRUE", "FALSE", None],
            "single": np.float32([0.7, 0.1, 0.9]),
        }
    )
)


def values(text, data=DATA):
    return [None if pd.isna(value) else value for value in evaluate(text, data).values]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * x", [3, 9, None]),
        ("-x ** 2", [-1, -16, None]),
        ("x // 3 + x % 3", [1, 2, None]),
        ("1e2 / x + .5", [100.5, 25.5, None]),
        ("x ** 0", [1, 1, None]),
        ("x >= 4", [0, 1, None]),
        ("x != 4", [1, 0, None]),
        ("0 < x < 4", [1, 0, None]),
        ("x in [1, -2]", [1, 0, None]),
        ("x not in (1, 2)", [0, 1, None]),
        ("missing(x) + missing(town)", [0, 1, 1]),
        ("coalesce(x, `net pay`)", [1, 4, 30]),
        ("abs(log(exp(-x)))", [1, 4, None]),
        ("sch.wide + class + âge", [6, 9, 11]),
        ("x > 1\n  or class == 3", [0, 1, 1]),
        ("town == 'Bern'", [1, None, 0]),
        ('town in ["and #1", "Basel"]', [0, None, 1]),
        ("coalesce(town, 'none')", ["Bern", "none", "and #1"]),
        ("code == '01'", [1, 0, 0]),
        ("code == 1", [1, 1, 0]),
        ("x == '4'", [0, 1, None]),
        ("sch.wide == TRUE", [0, 1, 1]),
        ("flag == TRUE", [1, 0, None]),
        ("not flag", [0, 1, None]),
        ("single >= 0.7", [1, 0, 1]),
        ("single in [0.1]", [0, 1, 0]),
        ("class in [01, 03]", [1, 0, 1]),
        ("sqrt(x) + floor(-x / 3)", [0, 0, None]),
        ("min(x, 3, `net pay`)", [1, 3, None]),
        ("max(x, 3)", [3, 4, None]),
        ("ifelse(x > 1, `net pay`, -1)", [-1, 20, None]),
        ("ifelse(class < 3, x, 0)", [1, 4, 0]),
        ("ifelse(class == 1, NA, class)", [None, 2, 3]),
        ("ifelse(x > 1, 'high', 'low')", ["low", "high", None]),
        ("ifelse(class == 1, 'one', ifelse(class == 2, NA, town))", ["one", None, "and #1"]),
        ("ifelse(flag, code, 'none') == '01'", [1, 0, None]),
        ("round(x / 3, class)", [0.3, 1.33, None]),
    ],
)
def test_value(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    "text", ["a and b", "a or b", "not a", "not (a and not b) or a > b", "a in (b, 1)", "coalesce(a, b) == 1"]
)
def test_missing_values_follow_sql(text):
    rows = list(itertools.product([0, 1, None], repeat=2))
    database = sqlite3.connect(":memory:")
    expected = [database.execute(f"select {text} from (select ? a, ? b)", row).fetchone()[0] for row in rows]
    database.close()
    assert values(text, Dataset(pd.DataFrame(rows, columns=["a", "b"]))) == expected


def test_where_keeps_only_true_rows():
    assert holds("x > 1", DATA).tolist() == [False, True, False]
    assert holds("not x > 1", DATA).tolist() == [True, False, False]


def test_an_impossible_step_is_missing_and_marked():
    result = evaluate("log(x - 2)", DATA)
    assert result.values.isna().tolist() == [True, False, True]
    assert result.undefined.tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("town == 'bern'", "Did you mean 'Bern'"),
        ("town > 'A'", "text has no order"),
        ("town + 1", "must hold numbers"),
        ("x == 'Yes'", "holds numbers"),
        ("x + 'a'", "where a number is needed"),
        ("y", "no column 'y'"),
        ("sin(x)", "no function 'sin'"),
        ("log(x, 2)", "takes one value"),
        ("x = 1", "write == "),
        ("x > 1 & x < 3", "write and"),
        ("x > 1 | x < 3", "write or"),
        ("x ^ 2", "write \\*\\*"),
        ("x > 1 AND x < 3", "lower case"),
        ("town == “Bern”", "straight quotes"),
        ("x > 1,000", "cannot read"),
        ("x) + (x", "cannot read"),
        ("x in []", "cannot read"),
        ("", "cannot read"),
        ("+".join("x" * (limits.EXPRESSION_DEPTH + 5)), "depth limit"),
        ("(" * 500 + "x" + ")" * 500, "depth limit"),
        ("-" * 9000 + "x", "depth limit"),
        ("x" * (limits.EXPRESSION_LENGTH + 1), "past the limit"),
    ],
    ids=lambda text: text[:24],
)
def test_refusal(text, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(text, DATA)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "(x).real",
        "x[0]",
        "lambda: 1",
        "[x for x in x]",
        "x if x else x",
        "(y := 1)",
        "f'{x}'",
        "x is x",
        "abs(x=1)",
        "abs(*x)",
        "1j",
        "x # note",
    ],
)
def test_python_beyond_the_grammar_is_refused(text):
    with pytest.raises(InputError):
        parse_expression(text)


def test_columns_in_tells_those_compared_with_text():
    tree = parse_expression("a > 1 and b in ['x'] and missing(`c d`)")
    assert list(columns_in(tree)) == [("a", False), ("b", True), ("c d", False)]


def test_rounding_is_that_of_r():
    # R 4: round(x, digits)
    x = [0.5, 1.5, 2.5, -2.5, 0.15, 0.25, 0.35, 0.45, 2.675, 1250, 1351, 1e300]
    digits = [0, 0, 0, 0, 1, 1, 1, 1, 2, -2, -2, 20]
    data = Dataset(pd.DataFrame({"x": x, "digits": digits}))
    assert values("round(x, digits)", data) == [0, 2, 2, -2, 0.1, 0.2, 0.3, 0.4, 2.67, 1200, 1400, 1e300]
    assert values("round(x)", data)[:4] == [0, 2, 2, -2]


def test_na_is_a_column_outside_the_results_of_ifelse():
    data = Dataset(pd.DataFrame({"NA": [1, 0]}))
    assert values("ifelse(NA, `NA` + NA, NA)", data) == [2, None]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max(x)", "two or more values"),
        ("ifelse(x, 1)", "where it is false"),
        ("round(x, 0.5)", "whole number"),
        ("ifelse(x, 'a', x + 1)", "mixed with text"),
    ],
)
def test_a_misused_function_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        values(text)
