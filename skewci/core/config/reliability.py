"""The `reliability` key: which estimates are too imprecise to publish, or need a mark."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from skewci.core.config.base import OneOf, Section, Several, Text
from skewci.core.config.estimates import registry, statistic_names
from skewci.core.errors import nearest
from skewci.core.expression import columns_in, parse_expression

Action = Literal["suppress", "caution", "review", "footnote"]
Preset = Literal["nchs", "cv", "sample-size"]
Subject = Annotated[str, OneOf(lambda: [*statistic_names(), "rate", "difference"])]
# The marks that stand around an estimate, as a footnote prints them.
BRACKETS = ("( )", "[ ]")
MEASURES = (
    "n",
    "effective_n",
    "df",
    "estimate",
    "se",
    "cv",
    "skewness",
    "width",
    "relative_width",
    "complement_relative_width",
    "cases",
    "exact",
)


class Rule(Section):
    """What to do with the estimates for which a condition is true."""

    when: str = Field(description=f"An expression in {', '.join(f'`{name}`' for name in MEASURES)}.")
    action: Action = Field(description="`suppress` withholds the estimate; the others mark it.")
    statistics: Several[Subject] = Field(
        default_factory=statistic_names,
        min_length=1,
        description="What the rule assesses. `total` takes in counts; "
        "`rate` is a ratio, or a mean shown with `per`; "
        "`difference` is any comparison of domains. Default: every statistic.",
    )
    note: Text | None = Field(None, description="The footnote of a marked estimate.")
    mark: Text | None = Field(
        None,
        pattern=r"^[^\s,\d]{1,3}$",
        description="The rule's own letter or sign in every table, such as `E`. `()` or `[]` encloses the "
        "estimate, and the mark of a `suppress` rule stands in its place.",
    )

    @property
    def printed_mark(self) -> str | None:
        return " ".join(self.mark) if self.mark and " ".join(self.mark) in BRACKETS else self.mark

    @field_validator("when")
    @classmethod
    def _known_measures(cls, when: str) -> str:
        used = dict(columns_in(parse_expression(when)))
        for name, beside_text in used.items():
            if name not in MEASURES:
                raise ValueError(f"there is no measure '{name}'. {nearest(name, MEASURES)}")
            if beside_text:
                raise ValueError(f"`{name}` is a number; remove the quotes from what it is compared with")
        if not used:
            raise ValueError("the condition uses no measure; write one such as `n < 30`, without quotes")
        return when

    @model_validator(mode="after")
    def _note_fits_action(self) -> Self:
        if self.action == "footnote" and not self.note:
            raise ValueError("the action `footnote` needs a `note`")
        if self.action == "suppress" and self.printed_mark in BRACKETS:
            raise ValueError("a suppressed estimate leaves nothing to put in brackets; give another `mark`")
        if self.action == "suppress" and self.note and not self.mark:
            raise ValueError(
                "suppressed cells share one footnote, so that it cannot hint at a value; remove `note` and "
                "reword that footnote with `report.words.suppressed`, or give the rule its own `mark`"
            )
        return self


def _entry_kind(entry: Any) -> str:
    return "(rule)" if isinstance(entry, Mapping | Rule) else "(preset)"


Reliability = Several[
    Annotated[Annotated[Preset, Tag("(preset)")] | Annotated[Rule, Tag("(rule)")], Discriminator(_entry_kind)]
]

_COUNTS = ["total", "rate"]
_COMPLEMENT = "The estimate meets the standard of reliability, but its complement does not."
_NO_CV = "Use with caution: the coefficient of variation cannot be estimated."

_Rules = list[tuple[list[str], str, Action, str | None]]


def _presets() -> dict[Preset, _Rules]:
    """Each rule's statistics, condition, action and note. docs/reports.md explains them."""
    names_where = registry().names_where
    models, summaries = names_where(lambda each: each.is_model), names_where(lambda each: not each.is_model)
    return {
        "nchs": [
            (["proportion"], "not exact and (n < 30 or effective_n < 30)", "suppress", None),
            (["proportion"], "missing(width) or width >= 0.30", "suppress", None),
            (["proportion"], "width > 0.05 and relative_width > 1.3", "suppress", None),
            (["proportion"], "not exact and (estimate == 0 or estimate == 1 or df < 8)", "review", None),
            (["proportion"], "width > 0.05 and complement_relative_width > 1.3", "footnote", _COMPLEMENT),
            (_COUNTS, "not exact and (cases < 10 or effective_n < 10)", "suppress", None),
            (_COUNTS, "missing(relative_width) or relative_width > 1.6", "suppress", None),
            (_COUNTS, "not exact and df < 8", "review", None),
        ],
        "cv": [
            (summaries, "cv > 0.333", "suppress", None),
            (summaries, "cv > 0.166", "caution", None),
            (summaries, "missing(cv)", "caution", _NO_CV),
        ],
        "sample-size": [
            (summaries, "n < 20", "suppress", None),
            (summaries, "n < 50", "caution", None),
            (models, "cases < 20", "suppress", None),
            (models, "cases < 50", "caution", None),
        ],
    }


def expand(reliability: Sequence[Preset | Rule]) -> list[Rule]:
    """The rules in order, with each preset replaced by its own."""
    rules = []
    for entry in reliability:
        if isinstance(entry, Rule):
            rules.append(entry)
        else:
            rules += [
                Rule(statistics=statistics, when=when, action=action, note=note)
                for statistics, when, action, note in _presets()[entry]
            ]
    return rules
