"""Rounds and spells numbers, the same way for every output and whatever the machine's locale."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

from skewci.core.config.report import ReportSettings
from skewci.report.model import Cell

MOST_DECIMALS = 15
_SPARE_PLACES = 10
_ONE = Decimal(1)
# Wide enough for the largest float with every decimal.
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)
_MARKS = {"point": ".", "comma": ",", "space": "\N{NO-BREAK SPACE}", "apostrophe": "’", "none": ""}


def rounded(value: float, decimals: int, factor: Decimal = _ONE) -> Decimal:
    """`value` times `factor`, rounded once and half away from zero, with no negative zero.

    A float is read to 15 digits, and to ten places past the last printed one at most. A result that is meant
    to be 0.125 then rounds up even if it fell a bit short, which differs from one processor to the next.
    """
    if math.isinf(value):
        return Decimal(value)
    scaled = _EXACT.multiply(Decimal(f"{value:.15g}"), factor)
    result = _EXACT.quantize(_EXACT.quantize(scaled, _step(decimals + _SPARE_PLACES)), _step(decimals))
    return result if result else result.copy_abs()


@cache
def _step(decimals: int) -> Decimal:
    return _ONE.scaleb(-decimals)


def decimals_for(size: float, digits: int) -> int:
    """The decimal places that show `digits` significant digits of a number of this size."""
    if not size or not math.isfinite(size):
        return 0
    return min(max(digits - 1 - math.floor(math.log10(abs(size))), 0), MOST_DECIMALS)


class NumberStyle:
    """How the config has numbers spelled, and the cells that stand in for them."""

    def __init__(self, settings: ReportSettings | None = None) -> None:
        own = settings or ReportSettings()
        separator = own.thousands_separator or ("comma" if own.decimal_mark == "point" else "space")
        self._marks = str.maketrans({".": _MARKS[own.decimal_mark], ",": _MARKS[separator], "-": "−"})
        self.symbols = {key: Cell(text, symbol=key) for key, text in own.symbols.used.items()}
        self.suppressed, self.not_available, *_ = self.symbols.values()
        self._p_values = own.p_values
        self.decimal_mark = _MARKS[own.decimal_mark]

    def p_value(self, value: float) -> Cell:
        if math.isnan(value):
            return self.not_available
        decimals = self._p_values.decimals
        is_under = value < (least := 10**-decimals)
        text = self.fixed(max(value, least), decimals).removeprefix(
            "" if self._p_values.leading_zero else "0"
        )
        return Cell(f"<{text}") if is_under else Cell(text, rounded(value, decimals))

    def spell(self, number: Decimal) -> str:
        """A number that is already rounded."""
        return f"{number:,f}".replace("Infinity", "∞").translate(self._marks)

    def fixed(self, value: float, decimals: int = 0) -> str:
        """Empty for NaN."""
        return "" if math.isnan(value) else self.spell(rounded(value, decimals))

    def significant(self, value: float, digits: int = 3) -> str:
        """At least `digits` significant digits; the whole part is never rounded away."""
        return self.fixed(value, decimals_for(value, digits))

    def brief(self, value: float, decimals: int = 6) -> str:
        """Without trailing zeros: 95, 97.5."""
        return self.spell(rounded(value, decimals).normalize(_EXACT))
