"""Spells the audit's numbers, which range from third moments of 10⁻¹² to totals of billions."""

import math

from skewci.report.numbers import NumberStyle, decimals_for

STYLE = NumberStyle()
_PLAIN = (1e-4, 1e10)


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with an exponent if very large or small. Empty for NaN."""
    if value and math.isfinite(value) and not _PLAIN[0] <= abs(value) < _PLAIN[1]:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return STYLE.significant(value, digits)


def beside(value: float, se: float) -> str:
    """An estimate or a bound, to the place of the standard error's third digit."""
    if not (math.isfinite(se) and se >= _PLAIN[0] / 100):
        return number(value, 4)
    return STYLE.fixed(value, decimals_for(se, 3))


def percent(share: float, decimals: int = 0) -> str:
    return "" if math.isnan(share) else f"{STYLE.fixed(100 * share, decimals)}%"


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def figure(value: float) -> str:
    """With digits enough to check a formula by hand."""
    return number(float(value), 6) or "undefined"


def operand(value: float) -> str:
    """A figure that may follow a sign or be squared."""
    return f"({figure(value)})" if value < 0 else figure(value)
