"""Which numbers a table shows, in which columns, and under which headings."""

import re
from typing import NamedTuple

from skewci.core.cells import Kind
from skewci.core.config.cell import RATIOS, names_in
from skewci.core.config.estimates import SUMMARIES
from skewci.core.config.words import PLACEHOLDER
from skewci.report.naming import Naming

CELL = "cell"
# How an interval is written, by its `side`.
INTERVALS = {"two-sided": "{lower}–{upper}", "lower": "≥ {lower}", "upper": "≤ {upper}"}
_BOUNDS = ("lower", "upper")
_BOTH_BOUNDS = re.compile(r"\{lower\}[^{}]*\{upper\}")
_COUNT_AND_PERCENT = re.compile(r"\{cases\} \(\{estimate\}\s?%?\)")
_SIGNS = re.compile(r"[%$€£]")


class Shown(NamedTuple):
    """A column. `pattern` is its cells' text, with fields in braces; `heading` runs from the top down."""

    pattern: str
    heading: tuple[str, ...]


def shown_columns(naming: Naming, kind: Kind, measure: str | None = None) -> dict[str, Shown]:
    """The columns for that kind of estimate, in order, by field or CELL. `measure` heads `estimate`."""
    measure, words = measure or naming.measure(kind), naming.words
    columns: dict[str, Shown] = {}
    for name in _column_names(naming, kind):
        if name == CELL:
            cell = _cell(naming, kind)
            columns[CELL] = Shown(_with_fields(naming, cell), (_legend(naming, cell, measure),))
        elif name in ("interval", "wald"):
            prefix = "wald_" if name == "wald" else ""
            columns |= _bounds(naming, prefix, prefix)
        elif name in (*RATIOS, "percent_change"):
            parts = {name: _plain(name, words("estimate"))} | _bounds(naming, f"{name}_", "")
            columns |= {key: Shown(each.pattern, (words(name), *each.heading)) for key, each in parts.items()}
        else:
            columns[name] = _plain(name, measure if name == "estimate" else words(name))
    return columns


def fields_of(columns: dict[str, Shown]) -> list[str]:
    return list(dict.fromkeys(field for each in columns.values() for field in names_in(each.pattern)))


def _plain(field: str, *heading: str) -> Shown:
    return Shown(f"{{{field}}}", heading)


def _cell(naming: Naming, kind: Kind) -> str:
    """Empty if each number has its own column.

    A count or a percent sign does not suit a comparison, nor an odds ratio a margin.
    """
    table = naming.table
    ratio = naming.ratio_for(kind)
    names = set(names_in(table.cell))
    is_of_amounts = "%" in (table.cell or "") or not names.isdisjoint({"cases", *SUMMARIES})
    if table.cell and (kind is Kind.ESTIMATE or not is_of_amounts) and (ratio or names.isdisjoint(RATIOS)):
        return table.cell
    is_compact = table.cell or (
        not table.columns and (table.across or table.part_of or naming.has_levels_across(kind))
    )
    return f"{{{ratio or 'estimate'}}} ({{interval}})" if is_compact else ""


def _column_names(naming: Naming, kind: Kind) -> list[str]:
    cell = _cell(naming, kind)
    usual = [] if cell else ["estimate", "se", "interval", *filter(None, [naming.ratio])]
    in_cell = {"interval" if name in _BOUNDS else name for name in names_in(cell)}
    names = [name for name in naming.table.columns or usual if name not in in_cell]
    if not naming.ratio_for(kind) and set(RATIOS).intersection(names):
        own = [] if cell or "estimate" in names else ["estimate", "interval"]
        names = list(dict.fromkeys(each for name in names for each in (own if name in RATIOS else [name])))
    if cell:
        sizes = next(
            (at for at, name in enumerate(names) if name not in ("n", "cases", "weighted_n")), len(names)
        )
        names.insert(sizes, CELL)
    is_own = not kind.compares
    applies = {
        "p_value": not is_own or (kind is Kind.ESTIMATE and naming.is_model),
        "percent_change": kind.is_ratio,
        "cases": is_own,
        **dict.fromkeys(("design_effect", "deft", *SUMMARIES), is_own),
        # It has a column of its own, after those of the groups.
        "smd": False,
    }
    return [name for name in names if applies.get(name, True)]


def _bounds(naming: Naming, field_prefix: str, word_prefix: str) -> dict[str, Shown]:
    words, side, level = naming.words, naming.table.side, naming.percent(naming.table.level)
    if side != "two-sided":
        heading = words(f"{word_prefix}{side}_bound", level=level)
        return {field_prefix + side: _plain(field_prefix + side, heading)}
    span = words(f"{word_prefix}interval", level=level)
    return {field_prefix + end: _plain(field_prefix + end, span, words(end)) for end in _BOUNDS}


def _with_fields(naming: Naming, cell: str) -> str:
    """Spells out the intervals. Beside an odds or rate ratio alone, the bounds are that ratio's."""
    interval = INTERVALS[naming.table.side]
    if naming.table.side != "two-sided":
        cell = _BOTH_BOUNDS.sub("{interval}", cell)
    cell = cell.replace("{interval}", interval).replace("{wald}", interval.replace("{", "{wald_"))
    if naming.ratio in names_in(cell) and "estimate" not in names_in(cell):
        cell = re.sub(r"\{((?:wald_)?(?:lower|upper))\}", rf"{{{naming.ratio}_\1}}", cell)
    return cell


def _legend(naming: Naming, cell: str, measure: str) -> str:
    """`Percent (95% CI)`."""
    words, level = naming.words, naming.percent(naming.table.level)

    # A count with its percentage is headed as journals head it.
    if naming.is_percent and _COUNT_AND_PERCENT.fullmatch(cell):
        return words("count_and_percent")

    def name(found: re.Match[str]) -> str:
        if found[1] == "estimate":
            return measure
        return words(found[1]) if found[1] in RATIOS else words(f"short_{found[1]}", level=level)

    return PLACEHOLDER.sub(name, " ".join(_SIGNS.sub("", _BOTH_BOUNDS.sub("{interval}", cell)).split()))
