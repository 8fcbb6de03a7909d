"""Turns a table's `parts`, `across` and nested `by` into ordinary tables, which the statistics can take."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import TypeAdapter, ValidationError

from skewci.core.config.base import Several, Text, is_scalar
from skewci.core.config.cell import names_in
from skewci.core.config.estimates import SUMMARIES, Nested, registry
from skewci.core.config.figure import FigureChoice
from skewci.core.config.style import laid_over

# What belongs to the whole table, so that a part cannot have its own.
_OF_THE_WHOLE = ("across", "totals", "crossings", "source", "parts", "part_of")
_Place = tuple[str | int, ...]


def down_entries(by: Sequence[Sequence[str]], across: Sequence[Sequence[str]]) -> list[tuple[str, ...]]:
    """The entries of `by` that run down the page: each without its columns that run across."""
    taken = {column for entry in across for column in entry}
    rest = (tuple(column for column in entry if column not in taken) for entry in by)
    return list(dict.fromkeys(filter(None, rest)))


def with_nesting(table: Any) -> Any:
    """The table with an entry of `by` for each level of a classification: [sector], [sector, industry]."""
    if not isinstance(table, Mapping):
        return table

    def listed(given: Any) -> list[Any]:
        return [given] if is_scalar(given) or isinstance(given, Mapping) else list(given)

    def entries(key: str) -> list[list[Any]]:
        return [listed(entry) for entry in listed(table.get(key) or [])]

    if any(isinstance(each, Mapping) for entry in entries("across") for each in entry):
        raise ValueError("a nested classification runs down the page, so list it under `by`")
    by, nested = list[list[Any]](), list[list[str]]()
    for entry in entries("by"):
        found = [each for each in entry if isinstance(each, Mapping)]
        if not found:
            by.append(entry)
            continue
        try:
            (levels,) = (Nested.model_validate(each).nested for each in found)
        except ValueError:
            raise ValueError(
                "write a classification in `by` as {nested: [sector, industry]}, with two or more columns"
            ) from None
        nested.append(levels)
        by += [
            [*levels[:depth], *(each for each in entry if each not in found)]
            for depth in range(1, len(levels) + 1)
        ]
    return {**table, "by": by, "nested": nested} if nested else table


def with_crossings(table: Any) -> Any:
    """The table with every domain of its grid in `by`: those down, those across, and their crossings."""
    if not isinstance(table, Mapping) or not table.get("across"):
        return table
    entries = TypeAdapter(Several[Several[Text]])
    try:
        by, across = (entries.validate_python(table.get(key, [])) for key in ("by", "across"))
    except ValidationError:
        return table  # The table's own model says what is wrong.
    down = down_entries(by, across)
    crossed = [[*rows, *columns] for rows in down for columns in across]
    # Without a column down the page, a trend can only run along those across it.
    within = across if table.get("tests") and any(len(each) == 1 for each in down) else []
    return {**table, "by": [*down, *across, *crossed], "tested_within": within}


def with_curves(table: Any) -> Any:
    """The table with `curves` set, if it can have any and has a figure."""
    if not isinstance(table, Mapping) or not (table.get("times") or "ns" in str(table.get("formula", ""))):
        return table
    with suppress(ValidationError):
        return {"curves": bool(TypeAdapter(FigureChoice).validate_python(table.get("figure", True))), **table}
    return table


def with_summaries(table: Any) -> Any:
    """The table with all that its `cell` and `columns` show among its `summaries`."""
    if not isinstance(table, Mapping) or not (table.get("columns") or table.get("cell")):
        return table
    try:
        columns, stated = (
            TypeAdapter(Several[Text]).validate_python(table.get(key) or [])
            for key in ("columns", "summaries")
        )
    except ValidationError:
        return table
    shown = {*columns, *names_in(str(table.get("cell")))}
    if "smd" in shown and table.get("statistic") not in registry().names_where(
        lambda each: each.is_proportion
    ):
        shown |= {"mean", "sd"}
    wanted = [name for name in SUMMARIES if name in shown]
    return {**table, "summaries": list(dict.fromkeys([*stated, *wanted]))} if wanted else table


def check_parts(tables: Any, check: Callable[[Any], Any]) -> Any:
    """Gives `check` the tables with each part as a table, and reports a fault where the user wrote it."""
    tables = [tables] if isinstance(tables, Mapping) else tables
    if not isinstance(tables, list):
        return check(tables)
    placed = [each for at, table in enumerate(tables) for each in _split(table, at)]
    try:
        return check([table for _, table in placed])
    except ValidationError as error:
        faults: list[Any] = error.errors()
    for fault in faults:
        if fault["loc"]:
            at, *keys = fault["loc"]
            place = placed[at][0]
            is_inherited = keys and keys[0] in tables[place[0]] and keys[0] not in _own(tables, place)
            fault["loc"] = (*(place[:1] if is_inherited else place), *keys)
    raise ValidationError.from_exception_data("tables", faults)


def _own(tables: list[Any], place: _Place) -> Mapping[str, Any]:
    return _parts(tables[int(place[0])])[int(place[2])] if len(place) > 1 else {}


def _parts(table: Any) -> list[Mapping[str, Any]]:
    """Empty if there are none, or if they are malformed, which the table's own model reports."""
    parts = table.get("parts") if isinstance(table, Mapping) else None
    parts = [parts] if isinstance(parts, Mapping) else parts
    return parts if isinstance(parts, list) and all(isinstance(part, Mapping) for part in parts) else []


def _split(table: Any, at: int) -> list[tuple[_Place, Any]]:
    parts = _parts(table)
    if not parts or not isinstance(table.get("name"), str | int):
        return [((at,), table)]
    name = table["name"]
    shared = {"figure": False} | {key: value for key, value in table.items() if key != "parts"}
    found: list[tuple[_Place, Any]] = []
    for number, part in enumerate(parts):
        if misplaced := [key for key in _OF_THE_WHOLE if key in part]:
            raise ValueError(
                f"table '{name}', part {number + 1}: `{misplaced[0]}` holds for the whole table; "
                "move it out of the part"
            )
        own = {("label" if key == "title" else key): value for key, value in part.items()}
        merged = {**shared, "name": f"{name}/{number + 1}", **own, "part_of": name}
        if "layout" in own:
            merged["layout"] = laid_over(shared.get("layout"), own["layout"])
        if "tests" not in own and not any(map(merged.get, ("variables", "formula", "expressions"))):
            merged.pop("tests", None)  # A row that counts everyone has nothing to test.
        found.append(((at, "parts", number), merged))
    return found
