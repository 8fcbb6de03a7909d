from decimal import Decimal

import pytest

from skewci.core.config.report import ReportSettings
from skewci.report.numbers import NumberStyle, rounded


@pytest.mark.parametrize(
    ("value", "decimals", "factor", "expected"),
    [
        (0.5, 0, "1", "1"),
        (2.5, 0, "1", "3"),
        (-2.5, 0, "1", "-3"),
        (2.675, 2, "1", "2.68"),  # The nearest float lies below the half.
        (0.12499999999999999, 0, "100", "13"),  # A sum that was meant to be one eighth.
        (0.07499999999999984, 2, "1", "0.08"),  # A slope of 3/40, as least squares gave it.
        (0.07499999999, 2, "1", "0.07"),
        (0.1245, 1, "100", "12.5"),
        (0.12449, 1, "100", "12.4"),  # Rounding twice would give 12.5.
        (-0.0004, 1, "100", "0.0"),
        (1_036_484_500.0, 0, "0.001", "1036485"),
        (1e300, 15, "1", "1" + "0" * 300 + "." + "0" * 15),
    ],
)
def test_rounds_once_and_half_away_from_zero(value, decimals, factor, expected):
    assert f"{rounded(value, decimals, Decimal(factor)):f}" == expected


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        (("point", None), "−1,234,567.9"),
        (("comma", None), "−1\xa0234\xa0567,9"),
        (("comma", "point"), "−1.234.567,9"),
        (("point", "apostrophe"), "−1’234’567.9"),
        (("point", "none"), "−1234567.9"),
    ],
)
def test_marks(marks, expected):
    assert (
        NumberStyle(
            ReportSettings(**dict(zip(("decimal_mark", "thousands_separator"), marks, strict=False)))
        ).fixed(-1234567.89, 1)
        == expected
    )


def test_other_spellings():
    style = NumberStyle()
    assert [style.fixed(float(each)) for each in ("inf", "-inf", "nan")] == ["∞", "−∞", ""]
    assert [style.brief(each) for each in (95.0, 97.5, 1000.0)] == ["95", "97.5", "1,000"]
    assert [style.significant(each) for each in (0.012345, 12345.6)] == ["0.0123", "12,346"]
