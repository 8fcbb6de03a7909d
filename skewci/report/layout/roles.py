"""How the parts of one table share its rows and columns."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from skewci.core.cells import Kind, Term
from skewci.report.headings import CELL, shown_columns
from skewci.report.layout.place import NO_HEADING, Named
from skewci.report.part import Part
from skewci.report.titles import variables_of


class Role(NamedTuple):
    """What sets a part apart from the others.

    Two parts put a measure in the same row if their `row_kind` is equal, as it is for a count and a
    percentage. `column` is the part's spanning heading, if parts stand side by side.
    `label` replaces its variable's name, and `suffix` follows that name.
    `measure` heads its estimates where the part's own word would not fit the whole column, and
    `is_mixed` says that the column holds cells of several forms. `has_one_size` and `has_one_model` say that
    one sample size, or one intercept, holds for the whole column.
    """

    row_kind: Hashable = ""
    column: tuple[Named, ...] = ()
    label: str = ""
    suffix: str = ""
    measure: str | None = None
    is_mixed: bool = False
    has_one_size: bool = True
    has_one_model: bool = True
    # All the table's parts are percentages, or none is.
    has_one_unit: bool = True
    # What its rows must say that they are of, since its column holds other things too.
    subject: str = ""


def of_parts(parts: Sequence[Part]) -> list[Role]:
    if any(part.table.column for part in parts):
        return [_stated(part, parts) for part in parts]
    if len(parts) == 1:
        return [Role()]
    return _side_by_side(parts) if any(part.table.has_domains_down for part in parts) else _stacked(parts)


def down_the_page(parts: Sequence[Part], at: int) -> Role:
    """The part as a heading of rows, in columns that all the parts share."""
    role, name = _among(parts[at], parts, parts, is_headed=True), _own_names(parts)[at]
    said = (name.label + role.suffix).lstrip(", ") or parts[at].naming.statistic
    heading = Named(parts[at].table.column or name.key, said[0].upper() + said[1:])
    return role._replace(row_kind="", column=(heading,), suffix="", has_one_model=False)


def part_names(parts: Sequence[Part]) -> list[Named]:
    """What a figure or a series calls each part: the heading of its column in the table, if that has one."""
    if len(parts) == 1:
        return [NO_HEADING]
    own = zip(_own_names(parts), of_parts(parts), strict=True)
    return [
        role.column[0] if role.column and role.column[0].label == name.label != "" else name
        for name, role in own
    ]


def _own_names(parts: Sequence[Part]) -> list[Named]:
    """Each part's label, or else what sets it apart from those with the same rows."""
    return [Named((at,), _column_label(parts, at, rivals)) for at, rivals in enumerate(_rivals(parts))]


def _stated(part: Part, parts: Sequence[Part]) -> Role:
    """The part under the `column` that it names."""
    heading = str(part.table.column)
    mates = [each for each in parts if each.table.column == heading]
    role = _among(part, mates, parts, is_headed=False)
    # Counts and totals in one unit need no word in their rows, which other columns may share.
    if not role.is_mixed and all(
        each.table.definition.is_total and _unit(each, parts) == _unit(part, parts) for each in mates
    ):
        role = role._replace(
            suffix="", measure=", ".join(filter(None, [role.measure, _unit(part, parts) * bool(role.suffix)]))
        )
    subjects = {
        each: each.table.label or each.naming.words.series(variables_of(each)) or each.naming.statistic
        for each in mates
        if each.table.down and not each.naming.is_model
    }
    return role._replace(
        subject=subjects.get(part, "") + role.suffix if len({*subjects.values()}) > 1 else "",
        row_kind="",
        column=(Named(heading, heading),),
        has_one_size=len({each.estimates[0].n for each in mates if each.estimates}) == 1,
        has_one_model=sum(each.naming.is_model for each in mates) < 2,
    )


def _side_by_side(parts: Sequence[Part]) -> list[Role]:
    """Each part in columns of its own, unless it continues another."""
    roles: list[Role] = []
    for at, (part, name) in enumerate(zip(parts, _own_names(parts), strict=True)):
        own = Role(column=(name,), measure=_with_unit(part, parts))
        roles.append(next((roles[other] for other in range(at) if _continues(part, parts[other])), own))
    return roles


def _stacked(parts: Sequence[Part]) -> list[Role]:
    """Parts that have the same rows stand side by side, and the others one under another."""
    rivals, models = _rivals(parts), model_names(parts)
    headings = {at: _column_label(parts, at, own) for at, own in enumerate(rivals) if own or at in models}
    roles = {}
    for slot, column in enumerate(_columns(parts, rivals, headings)):
        heading, mates = headings.get(column[0], ""), [parts[at] for at in column]
        sizes = {part.estimates[0].n for part in mates if part.estimates}
        for at in column:
            is_headed = at in headings or parts[at].table.label == heading
            roles[at] = _among(parts[at], mates, parts, is_headed)._replace(
                column=(Named(slot, heading),) if headings else (),
                has_one_size=len(sizes) == 1,
                has_one_model=len(models.keys() & column) < 2,
            )
    return [roles[at] for at in range(len(parts))]


def _columns(parts: Sequence[Part], rivals: list[list[int]], headings: dict[int, str]) -> list[list[int]]:
    """The parts in each column. A part joins the most alike of the columns whose heading is true of it."""

    def fits(at: int, column: list[int]) -> bool:
        heading, own = headings.get(column[0]), headings.get(at)
        if set(column).intersection(rivals[at]):
            return False
        if own:
            return own == heading
        return heading in (None, "", parts[at].table.label) or _basis(parts[at]) == _basis(parts[column[0]])

    def likeness(own: Part, first: Part) -> tuple[bool, ...]:
        has_label = bool(own.table.label) and own.table.label == first.table.label
        # A mean stands better among numbers than among percentages.
        return has_label, own.table.statistic == first.table.statistic, not first.naming.is_share

    columns: list[list[int]] = []
    for at in sorted(range(len(parts)), key=lambda at: at not in headings):
        if fitting := [column for column in columns if fits(at, column)]:
            max(fitting, key=lambda column: likeness(parts[at], parts[column[0]])).append(at)
        else:
            columns.append([at])
    return columns


def _basis(part: Part) -> tuple[object, ...]:
    """What a column's heading may be about."""
    return part.naming.is_model, part.table.standardize, part.naming.universe


def _row_kind(part: Part) -> Hashable:
    """A count and a percentage of the same value share a row, and so do two models' terms."""
    naming = part.naming
    if naming.is_model or naming.counts_values:
        return "model" if naming.is_model else "value"
    return part.table.statistic, part.table.denominator


def _rivals(parts: Sequence[Part]) -> list[list[int]]:
    """For each part, the others that have one of its rows."""

    def rows(part: Part) -> set[Hashable]:
        if part.naming.is_model:
            return {replace(each, variable="") for each in part.measures if each != Term(each.variable)}
        return {(_row_kind(part), measure) for measure in part.measures}

    own = list(map(rows, parts))
    return [
        [
            other
            for other in range(len(parts))
            if other != at and own[at] & own[other] and not _continues(part, parts[other])
        ]
        for at, part in enumerate(parts)
    ]


def _continues(part: Part, other: Part) -> bool:
    """Whether the parts are one estimate for different domains, so that they share only their total."""
    own, theirs = (each.table.model_dump(exclude={"name", "by", "tests", "notes"}) for each in (part, other))
    return own == theirs and set(part.table.down).isdisjoint(other.table.down) and not part.naming.is_model


def _column_label(parts: Sequence[Part], at: int, rivals: list[int]) -> str:
    """The part's label, or else what it has that its rivals lack."""
    part, others = parts[at], [parts[other] for other in rivals]
    naming, table, words = part.naming, part.table, part.naming.words
    if table.column:
        return table.column
    if at in (models := model_names(parts)):
        return models[at]
    if table.label or not others:
        return table.label or ""
    if any(other.table.standardize != table.standardize for other in others):
        adjusted = table.standardize and words(
            "adjusted_for", column=naming.labels.column(table.standardize.by)
        )
        return adjusted or words("crude")
    if any(other.naming.universe != naming.universe for other in others):
        return naming.universe or words("all")
    is_told_apart = all(other.naming.statistic != naming.statistic for other in others)
    return "" if is_told_apart else words("part_number", number=at + 1)


def _unit(part: Part, parts: Sequence[Part]) -> str:
    """The part's unit, unless the line under the title or the word for its statistic gives it."""
    unit = part.naming.unit()
    is_said = unit == part.naming.statistic or all(other.naming.unit() == unit for other in parts)
    return "" if is_said else unit if part.table.unit else part.naming.words.in_sentence(unit)


def _with_unit(part: Part, parts: Sequence[Part]) -> str:
    measure, unit = part.naming.measure(Kind.ESTIMATE), _unit(part, parts)
    return f"{measure}, {unit}" if unit else measure


def _among(part: Part, mates: Sequence[Part], parts: Sequence[Part], is_headed: bool) -> Role:
    """`mates` are the parts in this one's columns. What their heading cannot say, its rows' labels do.

    `is_headed` if the part's label heads the column.
    """
    naming = part.naming
    role = Role(_row_kind(part), label="" if is_headed else part.table.label or "")
    is_mixed = len({_form(each, "?") for each in mates}) > 1
    if not is_mixed and len({_with_unit(each, parts) for each in mates}) == 1:
        return role._replace(measure=_with_unit(part, parts))
    statistic, unit = naming.words.in_sentence(naming.statistic), _unit(part, parts)
    if is_mixed:
        statistic = naming.words.in_sentence(_form(part, statistic)) or statistic
    is_evident = not is_mixed and (is_headed or role.label)
    said = [f" ({unit})" if unit else "", "" if is_evident else f", {statistic}"]
    suffix = "".join(said if is_mixed else reversed(said))
    return role._replace(suffix=suffix, measure=naming.words("estimate"), is_mixed=is_mixed)


def _form(part: Part, measure: str) -> str:
    """The heading of the part's `cell`, such as `Mean (SE)`; empty if it has none."""
    cell = shown_columns(part.naming, Kind.ESTIMATE, measure).get(CELL)
    return cell.heading[0] if cell else ""


def model_names(parts: Sequence[Part]) -> dict[int, str]:
    """By place among the parts, each model's label, or else what sets it apart. Empty for a lone model."""
    models = {at: part for at, part in enumerate(parts) if part.naming.is_model}
    if len(models) < 2:
        return {}
    names = _default_names(list(models.values()))
    return {
        at: part.table.column or part.table.label or name
        for (at, part), name in zip(models.items(), names, strict=True)
    }


def _default_names(models: Sequence[Part]) -> list[str]:
    words = models[0].naming.words
    outcomes = [part.naming.labels.column(part.naming.outcome) for part in models]
    universes = [part.naming.universe or words("all") for part in models]
    for names in (outcomes, universes):
        if len(set(names)) == len(models):
            return names
    # Models of one predictor each share a column, as a journal prints them beside the adjusted model.
    predictors = [part.naming.predictors for part in models]
    alone = [own[0] for own in predictors if len(own) == 1]
    is_alike = len({*zip(outcomes, universes, (part.table.statistic for part in models), strict=True)}) == 1
    if is_alike and len(set(alone)) == len(alone) >= len(models) - 1 and all(predictors):
        return [words("model_unadjusted" if len(own) == 1 else "model_adjusted") for own in predictors]
    return [words("model_number", number=number) for number in range(1, len(models) + 1)]
