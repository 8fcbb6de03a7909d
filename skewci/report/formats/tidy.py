"""Writes the published numbers as one tidy CSV file, with a row per estimate."""

import csv
import io
from collections.abc import Iterator

from skewci.core.config.spelling import NUMBER
from skewci.report.model import Cell, Record, Report
from skewci.report.rounding import is_at_limit
from skewci.report.words import Words

_KEYS = ("variable", "category", "domain", "versus")
_NUMBERS = (
    *("n", "estimate", "se", "cv", "effective_se", "lower", "upper", "wald_lower", "wald_upper"),
    *("odds_ratio", "odds_ratio_lower", "odds_ratio_upper"),
)
_FURTHER_NUMBERS = (
    *("rate_ratio", "rate_ratio_lower", "rate_ratio_upper"),
    *("percent_change", "percent_change_lower", "percent_change_upper"),
    *("moe", "cases", "design_effect"),
)
# The columns that hold only numbers. A p-value can be `<0.001`.
_LAST_NUMBERS = (
    "sd",
    "q1",
    "q3",
    "weighted_n",
    "deft",
    "hazard_ratio",
    "hazard_ratio_lower",
    "hazard_ratio_upper",
)
NUMBERS = (*_NUMBERS, *_FURTHER_NUMBERS, *_LAST_NUMBERS)
HEADER = (
    *("table", "statistic", *_KEYS, *(f"{key}_label" for key in _KEYS), "unit"),
    *(*_NUMBERS, "method", "level", "side", "status", "note"),
    *("part", "kind", *_FURTHER_NUMBERS, "p_value", *_LAST_NUMBERS),
)


def render_csv(report: Report, words: Words) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    records = [record for table in report.tables for record in table.records]
    writer.writerow(HEADER + ("period", "versus_period", "over") * any(record.periods for record in records))
    writer.writerows([*_row(record, words), *map(_inert, record.periods or ())] for record in records)
    return text.getvalue().encode()


def _row(record: Record, words: Words) -> Iterator[str]:
    note = " ".join(each.text for each in record.notes) or (
        words(record.status) if record.status in ("suppressed", "confidential") else ""
    )
    level = "" if record.level is None else f"{record.level:.10g}"
    yield from map(_inert, (record.table, record.statistic, *record.keys, *record.labels, record.unit))
    yield from (_number(record.cells.get(name)) for name in _NUMBERS)
    yield from (
        record.method,
        level,
        record.side,
        record.status,
        _inert(note),
        _inert(record.part),
        record.kind,
    )
    yield from (_number(record.cells.get(name)) for name in _FURTHER_NUMBERS)
    p_value = record.cells.get("p_value")
    # A limit is spelled here with a zero and a point, whatever the house style.
    yield f"<0.{p_value.text.lstrip('<0')[1:]}" if p_value and is_at_limit(p_value) else _number(p_value)
    yield from (_number(record.cells.get(name)) for name in _LAST_NUMBERS)


def _number(cell: Cell | None) -> str:
    if cell is None or cell.value is None:
        return ""
    return f"{cell.value:f}".replace("Infinity", "inf")


def _inert(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    if text.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(text):
        return f"'{text}"
    return text
