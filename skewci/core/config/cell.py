"""A table's `cell`: a text such as `{estimate} ({lower}–{upper})`, with numbers to fill in."""

from typing import Literal, get_args

from skewci.core.config.words import PLACEHOLDER
from skewci.core.errors import nearest

ColumnName = Literal[
    "n",
    "cases",
    "estimate",
    "se",
    "moe",
    "cv",
    "effective_se",
    "design_effect",
    "interval",
    "wald",
    "odds_ratio",
    "rate_ratio",
    "hazard_ratio",
    "percent_change",
    "p_value",
    "sd",
    "q1",
    "q3",
    "weighted_n",
    "deft",
    "smd",
]
# The numbers that can have decimals of their own.
Rounded = Literal["estimate", "se", "moe", "interval", "cv", "design_effect", "sd"]
# A model's exponentiated coefficients.
RATIOS = ("odds_ratio", "rate_ratio", "hazard_ratio")
_NAMES = (*(name for name in get_args(ColumnName) if name not in ("percent_change", "smd")), "lower", "upper")


def names_in(cell: str | None) -> list[str]:
    return PLACEHOLDER.findall(cell or "")


def check_cell(cell: str) -> None:
    for name in names_in(cell):
        if name not in _NAMES:
            raise ValueError(f"there is no number '{name}' to fill in. {nearest(name, _NAMES)}")
    if {"{", "}"} & set(PLACEHOLDER.sub("", cell)):
        raise ValueError("braces must hold just a name, as in {estimate}; set the rounding with `decimals`")
    if not names_in(cell):
        raise ValueError('the text has no number to fill in; write one such as "{estimate} ({se})"')
