"""A table as a cube: its dimensions and observations, under the office's own names and codes."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from skewci.core.config.databank import Databank
from skewci.core.errors import InputError, listing, nearest, placed
from skewci.report.model import Code, Display, Observation, Record
from skewci.report.words import Words

TIME = "TIME_PERIOD"
# SDMX's codes for a total, and for a dimension that does not apply.
_TOTAL, _NOT_APPLICABLE = "_T", "_Z"
# The columns before the dimensions, and after them.
STRUCTURE = ("STRUCTURE", "STRUCTURE_ID", "ACTION")
COLUMNS = (
    *("OBS_VALUE", "OBS_STATUS", "CONF_STATUS", "STANDARD_ERROR", "LOWER_BOUND", "UPPER_BOUND"),
    *("CONFIDENCE_LEVEL", "UNIT", "UNIT_MULT", "COMMENT_OBS"),
)
LABELS = "labels"


class Dimension(NamedTuple):
    """`labels` has each code's, in the table's order."""

    name: str
    label: str
    labels: dict[str, str]
    is_time: bool = False


class Cube(NamedTuple):
    """`observations` are by their codes, which stand in the order of the dimensions."""

    table: Display
    dataflow: str
    dimensions: list[Dimension]
    observations: dict[tuple[str, ...], tuple[Observation, Record]]


def cubes(tables: Sequence[Display], settings: Databank, words: Words) -> list[Cube]:
    found, known = [], {TIME, LABELS, *COLUMNS}
    with placed("report.databank"):
        for table in tables:
            rows = _rows(table, settings, words)
            known.update(name for codes, _, _ in rows for name in codes)
            with placed(f"table '{table.name}'"):
                found.append(_cube(table, rows, settings, words))
        _refuse_unknown([*settings.names, *settings.codes, *settings.leave_out], known, "dimension or column")
        _refuse_unknown(settings.dataflows, {each.name for each in tables}, "table")
        _refuse_repeats([each.dataflow for each in found], "tables would have the dataflow", "dataflows")
    return found


_Row = tuple[dict[str, Code], Observation, Record]


def _rows(table: Display, settings: Databank, words: Words) -> list[_Row]:
    """Each period's own estimates. A change or an average belongs to no one period."""
    rows = []
    for record in table.records:
        period, *others = record.periods or (settings.period,)
        if (own := record.observation) and not any(others):
            time = {TIME: Code(words("period"), period, period)} if period else {}
            constants = {name: Code(name, code, code) for name, code in settings.constants.items()}
            every = constants, own.by, own.measured, time
            if repeated := [name for name, count in Counter(chain(*every, COLUMNS)).items() if count > 1]:
                raise InputError(f"{listing(repeated)} would name two columns; derive one of another name.")
            rows.append(({name: code for each in every for name, code in each.items()}, own, record))
    return rows


def _cube(table: Display, rows: list[_Row], settings: Databank, words: Words) -> Cube:
    first: dict[str, Code] = {}
    for codes, _, _ in rows:
        first |= {name: code for name, code in codes.items() if name not in first}
    grouping = {name for _, own, _ in rows for name in own.by}
    dimensions, columns = [], []
    for name in sorted((each for each in first if each not in settings.leave_out), key=TIME.__eq__):
        absent = Code("", None, words("total")) if name in grouping else Code("", _NOT_APPLICABLE, "")
        own, new = [codes.get(name, absent) for codes, _, _ in rows], settings.codes.get(name, {})
        labels = {each.code: each.label for each in own}
        coded = {code: new.get(spelled := _TOTAL if code is None else code, spelled) for code in labels}
        _refuse_repeats(coded.values(), f"values of '{name}' would have the code", "codes")
        named = {coded[code]: label or coded[code] for code, label in labels.items()}
        dimensions.append(
            Dimension(settings.names.get(name, name), first[name].dimension, named, name == TIME)
        )
        columns.append([coded[each.code] for each in own])
    others = (settings.names.get(each, each) for each in COLUMNS if each not in settings.leave_out)
    named_columns = (each.name + ending for each in dimensions for ending in ("", "_LABEL"))
    _refuse_repeats([*STRUCTURE, *named_columns, *others], "columns would have the name", "names")
    observations = {tuple(each[at] for each in columns): row[1:] for at, row in enumerate(rows)}
    if len(observations) < len(
        {frozenset((name, each.code) for name, each in row[0].items()) for row in rows}
    ):
        raise InputError("`leave_out` removes a dimension that tells its estimates apart.")
    dataflow = settings.dataflows.get(table.name) or re.sub(r"[^A-Za-z0-9_-]", "_", table.name)
    return Cube(table, dataflow, dimensions, observations)


def _refuse_unknown(names: Iterable[str], known: set[str], what: str) -> None:
    for name in (each for each in names if each not in known):
        raise InputError(f"there is no {what} '{name}'. {nearest(name, sorted(known))}")


def _refuse_repeats(names: Iterable[str], what: str, key: str) -> None:
    for name in (each for each, count in Counter(names).items() if count > 1):
        raise InputError(f"two {what} '{name}'; give one another under `{key}`.")
