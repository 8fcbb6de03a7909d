"""The keys that decide how numbers are shown."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from skewci.core.config.base import Location, Section, Several, Text, refuse_repeats
from skewci.core.config.cell import RATIOS, ColumnName, Rounded, check_cell, names_in
from skewci.core.config.databank import DATABANK_FORMATS, Databank
from skewci.core.config.estimates import registry
from skewci.core.config.figure import FigureChoice
from skewci.core.config.pivot import Layout
from skewci.core.config.words import check_words

if TYPE_CHECKING:
    from skewci.core.statistics.statistic import Statistic

Format = Literal["html", "pdf", "xlsx", "csv", "docx", "tex", "sdmx", "json-stat"]
# The keys that suit only some statistics. `scale` is for those in the variable's own unit.
_FITS: dict[str, Callable[["Statistic"], bool]] = {
    "per": lambda each: each.is_quotient or each.is_proportion or each.is_index or each.is_chance,
    "scale": lambda each: not each.is_model and each.range != (0, 1),
}


_Places = Annotated[int, Field(ge=0, le=15)]
_Decimals = Annotated[
    Annotated[_Places, Tag("(number)")] | Annotated[dict[Rounded, _Places], Tag("(mapping)")],
    Discriminator(lambda given: "(mapping)" if isinstance(given, Mapping) else "(number)"),
]


_TechnicalNotes = Annotated[
    Annotated[bool, Tag("(switch)")] | Annotated[dict[Text, Several[Text]], Tag("(mapping)")],
    Discriminator(lambda given: "(mapping)" if isinstance(given, Mapping) else "(switch)"),
]


class Symbols(Section):
    """What stands in a cell that has no number."""

    suppressed: Text = Field("*", min_length=1, description="For a suppressed estimate.")
    not_available: Text = Field("…", min_length=1, description="For a number that cannot be had.")

    confidential: Text = Field("[c]", min_length=1, description="For an estimate that is confidential.")
    no_data: Text | None = Field(None, min_length=1, description="For an empty domain. Default: two words.")

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len({*self.used.values()}) < len(self.used):
            raise ValueError("the symbols must differ")
        if digits := [each for each in self.used.values() if any(map(str.isdigit, each))]:
            raise ValueError(f"'{digits[0]}' would be read as a number; use letters or signs")
        return self

    @property
    def used(self) -> dict[str, str]:
        return {key: text for key, text in self if text}


class PValues(Section):
    """How p-values are printed."""

    decimals: int = Field(
        3, ge=1, le=10, description="A smaller p-value is printed as a limit, such as <0.001."
    )
    leading_zero: bool = Field(True, description="`false` prints .034, as many journals do.")


class Presentation(Section):
    """How one table is shown."""

    title: Text | None = Field(None, description="The table's heading. Default: made from its contents.")
    universe: Text | None = Field(None, description="Whom the table covers. Default: its `where` in words.")
    label: Text | None = Field(
        None, description="What a part is called: it heads the part's column, or else its row."
    )
    column: Text | None = Field(
        None, description="The heading that a part stands under. Parts with the same one share it."
    )
    section: Text | None = Field(None, description="A heading over a part's rows.")
    unit: Text | None = Field(None, description="What the numbers are measured in, such as `mg/dL`.")
    source: Text | None = Field(None, description="The source line. Default: `report.source`.")
    notes: Several[Text] = Field([], description="Notes under the table.")
    per: int | None = Field(
        None,
        ge=1,
        le=1_000_000_000,
        description="Show a proportion, mean, ratio or index per this many: 100 is percent, 1000 and 100000 "
        "are rates. Default: 100 for a proportion, else 1.",
    )
    scale: Literal["thousands", "millions", "billions"] | None = Field(
        None, description="Show a total, mean, ratio or quantile in these units."
    )
    decimals: _Decimals | None = Field(
        None,
        description="Decimal places, or those of each number, as `{estimate: 0, se: 1}`. Default: 1 for "
        "percentages, else two digits of a typical SE.",
    )
    columns: Several[ColumnName] | None = Field(
        None,
        min_length=1,
        description="What to show, in order, each in a column of its own. Default: `estimate`, `se`, "
        "`interval`, and a model's odds or rate ratio; none beside a `cell`.",
    )
    cell: Text | None = Field(
        None,
        description="Several numbers in one column, such as `{estimate} ({lower}–{upper})`, which is the "
        "default with `across` or `parts`. It takes the names of `columns`, `lower` and `upper`.",
    )
    across: Several[Annotated[Several[Text], Field(min_length=1)]] = Field(
        [], description="Columns whose domains run across the page. A nested list is a crossing."
    )
    totals: bool = Field(True, description="Show the total row, and with `across` the total column.")
    show_missing: bool = Field(False, description="Count the records that lack each variable, in a row.")
    comparisons: Literal["numbers", "marks"] = Field(
        "numbers", description="`marks` shows a significant difference as a footnote on the estimate."
    )
    crossings: Literal["columns", "rows"] = Field(
        "columns", description="Whether a crossing's last column runs across the page or down it."
    )
    layout: Layout = Field(default_factory=Layout, description=Layout.__doc__)
    figure: FigureChoice = Field(True, description="`false` for no figure, or a kind, or these keys.")

    @field_validator("cell")
    @classmethod
    def _a_format(cls, cell: str | None) -> str | None:
        if cell is not None:
            check_cell(cell)
        return cell

    @model_validator(mode="after")
    def _shows_an_estimate(self) -> Self:
        refuse_repeats(self.columns or [], "a column")
        if self.named_numbers and not {"estimate", *RATIOS} & self.named_numbers:
            raise ValueError("add `estimate` to `columns` or `cell`: it carries the footnote marks")
        return self

    def decimals_of(self, number: str) -> int | None:
        """Those that are stated. The bounds follow `interval`, and what is in its unit follows `estimate`."""
        if not isinstance(self.decimals, dict):
            return None if number in ("cv", "design_effect") else self.decimals
        stated: dict[str, int] = {**self.decimals}  # type: ignore[dict-item]
        followed = {"moe": "se", "effective_se": "se"}.get(
            number, "interval" if number.endswith(("lower", "upper")) else ""
        )
        return stated.get(
            number,
            stated.get(followed, None if number in ("cv", "design_effect") else stated.get("estimate")),
        )

    @property
    def named_numbers(self) -> set[str]:
        """What `columns` and `cell` ask for."""
        return {*(self.columns or []), *names_in(self.cell)}

    def refuse_misfits(self, statistic: "Statistic") -> None:
        """Raises if these keys make no sense for a table of `statistic`."""
        faults = []
        for key, fits in _FITS.items():
            if getattr(self, key) and not fits(statistic):
                owners = ", ".join(registry().names_where(fits))
                faults.append(f"`{key}` does not apply to `{statistic.name}`; it is for {owners}")
        for name in self.named_numbers.intersection(RATIOS) - {statistic.ratio}:
            models = [each.name for each in registry().STATISTICS.values() if each.ratio == name]
            faults.append(f"the column `{name}` is for `{'`, `'.join(models)}`")
        if self.per and self.scale:
            faults.append("give `per` or `scale`, not both")
        if faults:
            raise ValueError("; ".join(faults))


class ReportSettings(Section):
    """The report's formats and look."""

    formats: Several[Format] = Field(
        ["html", "pdf", "xlsx", "csv"], min_length=1, description="Which public files to write."
    )
    subtitle: Text | None = Field(None, description="A line under the title.")
    publisher: Text | None = Field(None, description="Who issues the report; shown above the title.")
    introduction: Several[Text] = Field([], description="Paragraphs before the tables.")
    text: Location | None = Field(
        None, description="A Markdown file with the publication's text, whose numbers are looked up."
    )
    source: Text | None = Field(None, description="The source line of every table without its own.")
    figures_first: bool = Field(False, description="Put all figures before the tables, as a brief does.")
    paper: Literal["A4", "Letter"] = Field("A4", description="The page size of the printable formats.")
    workbook: Literal["formatted", "accessible"] = Field(
        "formatted", description="`accessible` follows the UK government's guidance for spreadsheets."
    )
    language: str = Field("en", description="A tag such as `fr-CA`. Built in: `en`, `es`, `fr`, `pt`, `de`.")
    decimal_mark: Literal["point", "comma"] = Field("point", description="In all but the workbook and CSV.")
    thousands_separator: Literal["comma", "point", "space", "apostrophe", "none"] | None = Field(
        None, description="As `decimal_mark`. Default: `comma`, or `space` with a decimal comma."
    )
    symbols: Symbols = Field(default_factory=Symbols, description=Symbols.__doc__)
    p_values: PValues = Field(default_factory=PValues, description=PValues.__doc__)
    automatic_notes: Literal["full", "short", "off"] = Field(
        "full", description="Under each table. `short` keeps only those that say what its numbers mean."
    )
    technical_notes: _TechnicalNotes = Field(
        True, description="`false` leaves them out. A mapping of headings to paragraphs replaces them."
    )
    words: dict[Text, Text] = Field(
        {}, description="Replacements for the report's fixed words, by their keys in `templates/words.yaml`."
    )
    databank: Databank = Field(default_factory=Databank, description=Databank.__doc__)
    template: Location | None = Field(None, description="A Jinja template for the HTML and the PDF.")
    stylesheet: Location | None = Field(None, description="CSS to apply after the built-in stylesheet.")

    @field_validator("language")
    @classmethod
    def _a_tag(cls, language: str) -> str:
        if not re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*", language):
            raise ValueError(f"'{language}' is not a language tag; write one such as `fr` or `pt-BR`")
        return language

    @field_validator("words")
    @classmethod
    def _known_words(cls, words: dict[str, str]) -> dict[str, str]:
        check_words(words)
        return words

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        refuse_repeats(self.formats, "a format")
        if self.decimal_mark == self.thousands_separator:
            raise ValueError("`decimal_mark` and `thousands_separator` must differ")
        return self

    @property
    def has_databank(self) -> bool:
        return not set(self.formats).isdisjoint(DATABANK_FORMATS)

    def files(self) -> list[Path]:
        """The user's files that the report reads."""
        return [path for path in (self.text, self.template, self.stylesheet) if path is not None]
