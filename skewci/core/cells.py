"""The key of a cell: what is estimated, for whom, and what it is compared with.

Code reads these records. The names in the stored files, such as `margin:race=3 / race=2`, are written from
them at the edge, and a label in them may hold any character.
"""

from dataclasses import dataclass, field, fields, is_dataclass
from enum import StrEnum
from itertools import zip_longest
from typing import Any, NamedTuple

from skewci.core.flags import Flag

MARGIN_PREFIX = "margin:"


class Kind(StrEnum):
    """Whether a cell stands for itself or compares others, and whether those are a model's margins."""

    ESTIMATE = "estimate"
    DIFFERENCE = "difference"
    RATIO = "ratio"
    CONTRAST = "contrast"
    MARGIN = "margin"
    MARGIN_DIFFERENCE = "margin-difference"
    MARGIN_RATIO = "margin-ratio"
    MARGIN_CONTRAST = "margin-contrast"

    @property
    def of_margins(self) -> bool:
        return self in _PLAIN

    @property
    def plain(self) -> "Kind":
        """The same kind for what is not a margin."""
        return _PLAIN.get(self, self)

    @property
    def compares(self) -> bool:
        return self.plain is not Kind.ESTIMATE

    @property
    def is_ratio(self) -> bool:
        return self.plain is Kind.RATIO

    @property
    def for_margins(self) -> "Kind":
        return _FOR_MARGINS.get(self, self)


_FOR_MARGINS = dict(zip(list(Kind)[:4], list(Kind)[4:], strict=True))
_PLAIN = {margin: plain for plain, margin in _FOR_MARGINS.items()}


@dataclass(frozen=True, slots=True)
class Domain:
    """The rows that have those values in those columns. The whole universe has no columns."""

    columns: tuple[str, ...] = ()
    values: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return ";".join(map("=".join, self.pairs)) or "all"

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return list(zip(self.columns, self.values, strict=True))

    def only(self, columns: list[str] | tuple[str, ...]) -> "Domain":
        """The wider domain that those of its columns define."""
        return Domain(tuple(columns), tuple(self.values[self.columns.index(name)] for name in columns))


ALL = Domain()


@dataclass(frozen=True, slots=True)
class Contrast:
    """A named linear combination of domains, which stands in the place of a domain."""

    name: str
    parts: tuple[Domain, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class Measure:
    """What is estimated of a variable. By itself, the variable's own mean, total or the like."""

    variable: str

    @property
    def category(self) -> str:
        """The name that sets it apart from the variable's other measures."""
        return ""

    @property
    def kind(self) -> Kind:
        return Kind.ESTIMATE

    @property
    def made_from(self) -> "tuple[Measure, ...]":
        return ()


@dataclass(frozen=True, slots=True)
class Category(Measure):
    value: str

    @property
    def category(self) -> str:
        return self.value


@dataclass(frozen=True, slots=True)
class Probability(Measure):
    """Which quantile. `spelled` is the probability as the files have it."""

    value: float
    spelled: str

    @property
    def category(self) -> str:
        return self.spelled


@dataclass(frozen=True, slots=True)
class Time(Measure):
    """The time by which survival is estimated."""

    at: float
    spelled: str

    @property
    def category(self) -> str:
        return self.spelled


def outcome_at(outcome: str, level: str) -> str:
    """The `variable` of an estimate that is about one level of a model's outcome."""
    return f"{outcome}={level}"


@dataclass(frozen=True, slots=True)
class Term(Measure):
    """A model's coefficient. It multiplies the `factors`: columns, with the level of each category.

    If any is a spline, `pieces` says for each factor which of its columns is meant, from 1, or else has 0.
    """

    factors: tuple[tuple[str, str | None], ...] = ()
    pieces: tuple[int, ...] = ()

    @property
    def category(self) -> str:
        named = (
            f"{column}{piece or ''}" if level is None else f"{column}={level}"
            for (column, level), piece in zip_longest(self.factors, self.pieces)
        )
        return ":".join(named) or "Intercept"

    @property
    def columns(self) -> set[str]:
        return {column for column, _ in self.factors}


@dataclass(frozen=True, slots=True)
class Threshold(Term):
    """An ordinal model's intercept for the outcome's being at most that level."""

    level: str = ""

    @property
    def category(self) -> str:
        return f"threshold:{self.level}"


@dataclass(frozen=True, slots=True)
class Curve(Measure):
    """A point of a figure: survival `at` a time, or a `spline` there against its `reference`."""

    at: float
    spline: str = ""
    reference: float = 0.0
    terms: tuple[Term, ...] = field(default=(), compare=False)

    @property
    def category(self) -> str:
        return f"curve:{self.spline}{'=' * bool(self.spline)}{self.at:.15g}"

    @property
    def made_from(self) -> tuple[Measure, ...]:
        return self.terms


@dataclass(frozen=True, slots=True)
class Combination(Measure):
    """A named linear combination of a model's coefficients."""

    name: str
    terms: tuple[Term, ...] = field(default=(), compare=False)

    @property
    def category(self) -> str:
        return self.name

    @property
    def made_from(self) -> tuple[Measure, ...]:
        return self.terms


@dataclass(frozen=True, slots=True)
class Margin(Measure):
    """A model's mean prediction with every row set to one level of a column.

    If the outcome is a category, the prediction is the chance of its `outcome_level`.
    """

    level: Domain
    outcome_level: str = ""

    @property
    def category(self) -> str:
        return MARGIN_PREFIX + self.level.name

    @property
    def kind(self) -> Kind:
        return Kind.MARGIN


@dataclass(frozen=True, slots=True)
class MarginComparison(Measure):
    """The difference or ratio of two margins, or a contrast of several, which has a `name`."""

    comparison: str
    margins: tuple[Margin, ...]
    name: str = ""
    multipliers: tuple[float, ...] = field(default=(), compare=False)

    @property
    def category(self) -> str:
        sign = " / " if self.kind.is_ratio else " - "
        return MARGIN_PREFIX + (self.name or sign.join(each.level.name for each in self.margins))

    @property
    def kind(self) -> Kind:
        return Kind(self.comparison).for_margins

    @property
    def made_from(self) -> tuple[Measure, ...]:
        return self.margins


@dataclass(frozen=True, slots=True)
class InDomain(Measure):
    """In a plan, a margin of the whole universe's model that is averaged over one domain's rows.

    Its cell has that `measure` and that `domain`.
    """

    measure: Measure
    domain: Domain

    @property
    def kind(self) -> Kind:
        return self.measure.kind


def in_its_domain(measure: Measure) -> tuple[Measure, Domain]:
    return (measure.measure, measure.domain) if isinstance(measure, InDomain) else (measure, ALL)


class CellKey(NamedTuple):
    """One measure in a domain, or in a comparison of `domain` with `versus`, or in a contrast."""

    measure: Measure
    domain: Domain | Contrast = ALL
    versus: Domain | None = None
    # How its domains are compared, if they are.
    comparison: Kind = Kind.ESTIMATE

    @property
    def kind(self) -> Kind:
        """As the stored files have it."""
        return self.comparison if self.comparison.compares else self.measure.kind

    @property
    def unit_kind(self) -> Kind:
        """What decides its unit and place: a difference between two domains' margins is of margins too."""
        own = self.measure.kind
        if not (own.of_margins and self.comparison.compares):
            return self.kind
        return Kind.MARGIN_RATIO if own.is_ratio else self.comparison.for_margins

    @property
    def is_intercept(self) -> bool:
        return isinstance(self.measure, Term) and not self.measure.factors

    @property
    def is_of_spline(self) -> bool:
        return isinstance(self.measure, Term) and bool(self.measure.pieces)

    @property
    def made_from(self) -> "list[CellKey]":
        """The cells that it is computed from, which it would give away."""
        if isinstance(self.domain, Contrast):
            return [CellKey(self.measure, part) for part in self.domain.parts]
        if self.versus is not None:
            return [CellKey(self.measure, self.domain), CellKey(self.measure, self.versus)]
        return [CellKey(part, self.domain) for part in self.measure.made_from]

    @property
    def names(self) -> tuple[str, str, str, str]:
        """Its `variable`, `category`, `domain` and `versus` in the stored files."""
        versus = "" if self.versus is None else self.versus.name
        return self.measure.variable, self.measure.category, self.domain.name, versus


@dataclass(frozen=True, slots=True)
class Grouping:
    """What a test is across: an entry of `by`, a model's term's columns, or the names of joint terms."""

    columns: tuple[str, ...]
    is_term: bool = False
    is_joint: bool = False

    @property
    def name(self) -> str:
        return ("+" if self.is_joint else ":" if self.is_term else ";").join(self.columns)


_RECORDS = {
    each.__name__: each
    for each in (
        Domain,
        Contrast,
        Measure,
        Category,
        Probability,
        Time,
        Term,
        Threshold,
        Curve,
        InDomain,
        Combination,
        Margin,
        MarginComparison,
        Grouping,
        Flag,
    )
}


def to_json(key: Any) -> Any:
    """A record as `{"Category": [variable, value]}`, and a tuple as a list."""
    if is_dataclass(key):
        return {type(key).__name__: [to_json(getattr(key, each.name)) for each in fields(key)]}
    return list(map(to_json, key)) if isinstance(key, tuple) else key


def from_json(stored: Any) -> Any:
    if isinstance(stored, dict):
        ((name, values),) = stored.items()
        return _RECORDS[name](*map(from_json, values))
    return tuple(map(from_json, stored)) if isinstance(stored, list) else stored
