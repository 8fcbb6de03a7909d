"""A whole config."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator, model_validator
from pydantic_core import to_jsonable_python

from skewci.core.config.audit import AuditSettings
from skewci.core.config.base import Section, Several, Text, refuse_repeats
from skewci.core.config.combinations import Feature, refuse
from skewci.core.config.confidentiality import Confidentiality
from skewci.core.config.data import DataSettings
from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.figure import FigureSettings
from skewci.core.config.formula import parse_formula
from skewci.core.config.intervals import IntervalSettings
from skewci.core.config.layout import (
    check_parts,
    down_entries,
    with_crossings,
    with_curves,
    with_nesting,
    with_summaries,
)
from skewci.core.config.pivot import ACROSS, BY, MEASURE, PART, Dimension, Pivot
from skewci.core.config.production import Gates, Series
from skewci.core.config.reliability import Reliability, Rule
from skewci.core.config.report import Presentation, ReportSettings
from skewci.core.config.roles import Use, design_uses, margin_uses, table_uses
from skewci.core.errors import Faults, InputError, nearest, placed


def _statistic_or_parts(schema: dict[str, Any]) -> None:
    schema["required"].remove("statistic")
    schema["anyOf"] = [{"required": ["statistic"]}, {"required": ["parts"]}]


class TableSettings(Presentation, Request):
    """One table: its numbers and its look. It may override any key of `intervals`."""

    model_config = ConfigDict(json_schema_extra=_statistic_or_parts)

    name: Text = Field(min_length=1, description="The table's name in the output files.")
    parts: Several[dict[str, Any]] = Field(
        [],
        description="Several statistics in one table. Each part inherits the table's keys, and may "
        "override them.",
    )
    part_of: Text | None = Field(
        None, description="What `parts` sets: neighbouring tables with the same name here are shown as one."
    )

    @model_validator(mode="before")
    @classmethod
    def _crossed(cls, given: Any) -> Any:
        return with_curves(with_summaries(with_crossings(with_nesting(given))))

    @model_validator(mode="after")
    def _look_fits_numbers(self) -> Self:
        self.refuse_misfits(self.definition)
        if self.show_missing and (self.down or not self.variables):
            raise ValueError(
                "`show_missing` adds a row under each of `variables`, so they must run down the page; "
                "list the groups under `across` in place of `by`"
            )
        if self.show_missing and self.has_wider_base:
            raise ValueError("`show_missing` does not go with `percent_of`; remove one")
        if "smd" in self.named_numbers and (len(self.across) != 1 or self.has_wider_base or self.standardize):
            raise ValueError(
                "`smd` compares two groups as they are, so it needs one entry in `across`, "
                "and no `standardize` or `percent_of`"
            )
        if self.comparisons == "marks" and not self.compares:
            raise ValueError("`comparisons: marks` needs `differences` or `contrasts`")
        return self

    @property
    def features(self) -> set[Feature]:
        shown = {Feature.SHOW_MISSING: self.show_missing, Feature.SUMMARIES: "smd" in self.named_numbers}
        return super().features | {each for each, is_shown in shown.items() if is_shown}

    @property
    def down(self) -> list[tuple[str, ...]]:
        """The entries of `by` that run down the page."""
        return down_entries(self.by, self.across)

    @property
    def has_domains_down(self) -> bool:
        """Its domains are its only rows, so its variables usually run across."""
        return bool(self.by) and not self.across and not self.definition.is_model

    def pivots(self, parts: "Sequence[TableSettings]") -> tuple[Pivot, Pivot]:
        """The usual pivot of this one of a table's `parts`, and the one that its `layout` states."""
        if self.definition.is_model:
            usual = Pivot((BY, MEASURE), (ACROSS, PART))
        elif any(each.has_domains_down for each in ([self] if self.column else parts)):
            usual = Pivot((BY,), (ACROSS, PART, MEASURE))
        else:
            usual = Pivot((MEASURE, BY), (ACROSS, PART))
        has = {
            MEASURE: True,
            BY: any(each.down or each.margins_by for each in parts),
            ACROSS: self.across,
            PART: self.part_of,
        }
        present = {dimension for dimension, values in has.items() if values}
        return usual.only(present), self.layout.laid_over(usual).only(present)

    @property
    def whole_name(self) -> str:
        """That of the published table, also for one of its parts."""
        return self.part_of or self.name

    @property
    def published_name(self) -> str:
        """A part without a name of its own is published under its table's."""
        is_numbered = self.part_of is not None and self.name.startswith(f"{self.part_of}/")
        return str(self.part_of) if is_numbered else self.name


def _misfits(parts: Sequence[TableSettings]) -> Iterator[str]:
    if len({bool(each.column) for each in parts}) > 1:
        yield "give every part a `column`, or none"
    for column in dict.fromkeys(filter(None, (each.column for each in parts))):
        own = [each.definition for each in parts if each.column == column]
        if len({(each.is_model, each.ratio) for each in own}) > 1:
            yield f"the column '{column}' would mix a model's numbers with another kind; give each its own"
    drawn = [*Dimension, *dict.fromkeys(column for each in parts for entry in each.by for column in entry)]
    for part in parts:
        usual, stated = part.pivots(parts)
        if stated != usual and (part.show_missing or "smd" in part.named_numbers):
            yield f"`show_missing` and `smd` have a place only in the usual {usual}"
        figure = FigureSettings.of(part.figure)
        for name in (each for each in (*(figure.panels or []), *(figure.series or [])) if each not in drawn):
            yield f"the figure cannot be split by '{name}'. {nearest(name, [*map(str, drawn)])}"


def _names_made_by(tables: Sequence[TableSettings]) -> set[str]:
    made = {name for table in tables for name in (*table.groups, *table.expressions)}
    for table in (each for each in tables if each.formula):
        with suppress(InputError):  # Ingest reports a formula that cannot be read.
            formula = parse_formula(str(table.formula))
            made |= {each.column for each in (formula.outcome, *formula.predictors) if each.expression}
    return made


class TableSet(Section):
    """What a run and a coverage study have in common."""

    title: Text = Field("Survey estimates", description="The report's title.")
    data: DataSettings = Field(description=DataSettings.__doc__)
    intervals: IntervalSettings = Field(
        default_factory=IntervalSettings, description=IntervalSettings.__doc__
    )
    tables: Several[TableSettings] = Field(min_length=1, description="The tables, in the report's order.")

    @model_validator(mode="before")
    @classmethod
    def _tables_inherit_intervals(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or not isinstance(given.get("intervals"), Mapping):
            return given
        try:
            shared = IntervalSettings.model_validate(given["intervals"]).model_dump(exclude_unset=True)
        except ValueError:
            return given  # Reported once, under `intervals`, rather than for every table.
        tables = given.get("tables")
        tables = [tables] if isinstance(tables, Mapping) else tables
        if not isinstance(tables, list):
            return given
        merged = [{**shared, **table} if isinstance(table, Mapping) else table for table in tables]
        return {**given, "tables": merged}

    @field_validator("tables", mode="wrap")
    @classmethod
    def _parts_are_tables(cls, tables: Any, check: ValidatorFunctionWrapHandler) -> Any:
        return check_parts(tables, check)

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        refuse_repeats((table.name for table in self.tables), "a table's name")
        refuse_repeats((first.whole_name for first, *_ in self.parts_by_table), "a table's name")
        return self

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        for parts in self.parts_by_table:
            for fault in _misfits(parts):
                raise ValueError(f"table '{parts[0].whole_name}': {fault}")
        return self

    def with_table_uses(self, own: Iterable[Use], faults: Faults) -> list[Use]:
        """`own`, and then each table's. A fault in one table does not hide those of the next."""
        uses: list[Use] = []
        for asked in (own, *map(table_uses, self.tables)):
            with faults.gather():
                uses += asked
        return uses

    def data_for(self, uses: Iterable[Use]) -> DataSettings:
        """What is to be read. Quantile groups, expressions and terms may have labels, but are no columns."""
        return self._unlabelled(_names_made_by(self.tables) - {use.column for use in uses})

    def _unlabelled(self, names: set[str]) -> DataSettings:
        gone = names - {*self.data.derive}
        labels = {name: each for name, each in self.data.labels.items() if name not in gone}
        return self.data.model_copy(update={"labels": labels})

    def only(self, name: str) -> Self:
        """With just the published table of this name."""
        tables = {parts[0].whole_name: parts for parts in self.parts_by_table}
        if (parts := tables.get(name)) is None:
            raise InputError(f"there is no table '{name}'. {nearest(name, list(tables))}")
        own = _names_made_by(parts) | {use.column for part in parts for use in table_uses(part)}
        data = self._unlabelled(_names_made_by(self.tables) - own)
        return self.model_copy(update={"tables": parts, "data": data})

    @property
    def parts_by_table(self) -> list[list[TableSettings]]:
        """Each published table's parts. One without `parts` is its own only part."""
        runs = groupby(enumerate(self.tables), lambda each: each[1].part_of or each[0])
        return [[table for _, table in run] for _, run in runs]


class Config(TableSet):
    """A run: one survey, its design and the tables to publish."""

    design: DesignSettings = Field(description=DesignSettings.__doc__)
    reliability: Reliability = Field(
        [], description="A preset, or a list of presets and rules. Default: nothing is suppressed."
    )
    confidentiality: Confidentiality | None = Field(None, description=Confidentiality.__doc__)
    style: Text | None = Field(
        None,
        description="A built-in house style, or a file of `report` and `reliability` settings "
        "under this config's own.",
    )
    report: ReportSettings = Field(default_factory=ReportSettings, description=ReportSettings.__doc__)
    audit: AuditSettings = Field(default_factory=AuditSettings, description=AuditSettings.__doc__)
    gates: Gates = Field(default_factory=Gates, description=Gates.__doc__)
    series: Series | None = Field(None, description=Series.__doc__)

    def uses(self, faults: Faults) -> list[Use]:
        """Every column that a run reads, apart from the replicate weights."""
        uses = self.with_table_uses(design_uses(self.design), faults)
        if column := self.confidentiality and self.confidentiality.contributor:
            uses.append(Use(column, "category", "confidentiality.contributor"))
        return uses + [use for table in self.tables for use in margin_uses(table, self.data.derive)]

    @property
    def own_marks(self) -> list[str]:
        """The signs that the user has given a meaning, which no other footnote may take."""
        marks = (rule.mark for rule in self.reliability if isinstance(rule, Rule) and rule.mark)
        return [*marks, *self.report.symbols.used.values()]

    @model_validator(mode="after")
    def _can_be_protected(self) -> Self:
        if self.confidentiality:
            refuse(self.design.features | {Feature.CONFIDENTIALITY})
            for table in self.tables:
                with placed(f"table '{table.name}'"):
                    refuse(table.features | {Feature.CONFIDENTIALITY})
        return self

    @model_validator(mode="after")
    def _one_meaning_for_a_mark(self) -> Self:
        rules = [rule for rule in self.reliability if isinstance(rule, Rule) and rule.mark]
        meanings = dict.fromkeys((rule.mark, rule.note or rule.action) for rule in rules)
        refuse_repeats(
            [*(str(mark) for mark, _ in meanings), *self.report.symbols.used.values()],
            "a mark with different meanings",
        )
        refuse_repeats([note for _, note in meanings], "a footnote with different marks")
        return self


def portable(path: Path, folder: Path) -> str:
    """The path as the config in `folder` wrote it, so that a moved project is the same project."""
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def plain_settings(config: Config, folder: Path) -> dict[str, Any]:
    """Every setting with its default filled in, as JSON values."""

    def plain(value: Any) -> Any:
        return portable(value, folder) if isinstance(value, Path) else to_jsonable_python(value)

    return json.loads(json.dumps(config.model_dump(by_alias=True, exclude={"series"}), default=plain))
