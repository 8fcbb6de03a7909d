"""What the report calls columns, values, domains and a model's terms."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy

from skewci.core.cells import Domain, Term, outcome_at
from skewci.core.config.data import DataSettings, Labels
from skewci.core.config.estimates import Groups
from skewci.core.config.formula import Predictor, parse_formula
from skewci.core.config.roles import table_uses
from skewci.core.config.run import Config
from skewci.core.config.spelling import NUMBER, Matcher
from skewci.core.data.codebook import Codebook
from skewci.core.errors import listing
from skewci.core.expression import Call, parse_expression
from skewci.core.statistics.scope import Data
from skewci.report.words import Words

CONDITIONS = ("==", "!=", "<", "<=", ">", ">=", "and", "or", "not", "in", "missing")


class Labeller:
    """The config's labels, else the data files' own, else the names themselves.

    `levels` holds each column's values as the data spells them, which the labels' keys are matched with.
    The 1 and 0 of a column in `conditions` are Yes and No unless they have labels.
    """

    def __init__(
        self,
        codebook: Codebook,
        overrides: Mapping[str, Labels],
        levels: Mapping[str, Iterable[str]],
        words: Words,
        conditions: Collection[str] = (),
    ) -> None:
        self._words, self._conditions = words, conditions
        self.renamed_values: set[str] = set()
        self._splines: dict[str, str] = {}
        self._columns = codebook.labels | {name: each.label for name, each in overrides.items() if each.label}
        self._codebook, self._overrides = codebook, overrides
        self._values = {column: self.among(column, list(values)) for column, values in levels.items()}

    def among(self, column: str, levels: Sequence[str]) -> dict[str, str]:
        """The label of each of `levels`."""
        own = self._overrides[column].values if column in self._overrides else {}
        matcher, found = Matcher(levels), {level: level for level in levels}
        truths = {"1": self._words("yes"), "0": self._words("no")} if column in self._conditions else {}
        for labels in (truths, self._codebook.value_labels.get(column, {}), own):
            # Exact spellings go last, so that they win over those that only match.
            for value in sorted(labels, key=found.__contains__):
                if (at := matcher.find(value)) is not None and labels[value]:
                    found[levels[at]] = labels[value]
        return found

    def with_groups(self, groups: Mapping[str, Groups]) -> "Labeller":
        """With names for a table's quantile groups, where the config has none."""
        if not groups:
            return self
        other, words = copy(self), self._words
        other._columns, other._values = dict(self._columns), dict(self._values)
        for name, each in groups.items():
            usual = words.get(f"groups_{each.count}", words("groups_any"))
            other._columns.setdefault(name, words("title_of", statistic=usual, subject=self.column(each.of)))
            ends = {each.levels[0]: "group_lowest", each.levels[-1]: "group_highest"}
            other._values[name] = {
                level: words(ends[level], number=level) if level in ends and label == level else label
                for level, label in self.among(name, each.levels).items()
            }
        return other

    def with_formula(self, text: str | None) -> "Labeller":
        """With names for a model's computed terms, unless the config has some, and its outcome's levels."""
        if not text:
            return self
        other, formula, words = copy(self), parse_formula(text), self._words
        other._columns, other._splines = dict(self._columns), {}
        for each in (
            own for own in (formula.outcome, *formula.predictors, *formula.offsets) if own.expression
        ):
            said = self._in_words(each)
            other._columns.setdefault(each.column, words("spline_of", name=said) if each.spline else said)
            other._splines[each.column] = said
        outcome = formula.outcome.column
        for level in self._values.get(outcome, {}):
            other._columns.setdefault(outcome_at(outcome, level), self._level(outcome, level))
        return other

    def _in_words(self, term: Predictor) -> str:
        """Its expression with the columns' labels, and with powers as they are printed."""
        labels = {name: self.column(name) for name in term.reads}
        said = re.sub(
            r"`([^`]+)`|[^\W\d][\w.]*", lambda own: labels.get(own[1] or own[0], own[0]), term.expression
        )
        return re.sub(r"\s*\*\*\s*([23])\b(?!\.)", lambda own: "²³"[int(own[1]) - 2], said).replace("**", "^")

    def spline_of(self, name: str) -> str:
        """What that spline is a function of."""
        return self._splines.get(name, "")

    def renamed(self, names: Mapping[str, str]) -> "Labeller":
        """With a table's own names for values, which its comparisons, footnotes and figure then have."""
        if not names:
            return self
        other, used = copy(self), set[str]()

        def new(column: str, label: str) -> str:
            known = [f"{outer}: {label}" for outer in (self.column(column), "row", "column")]
            name = next((each for each in (*known, label) if each in names), None)
            used.update([name] if name else [])
            return names[name] if name else label

        other._values = {
            column: {value: new(column, label) for value, label in own.items()}
            for column, own in self._values.items()
        }
        other.renamed_values = used
        return other

    def column(self, name: str) -> str:
        return self._columns.get(name) or name

    def has_label(self, name: str) -> bool:
        return bool(self._columns.get(name))

    def columns(self, names: Iterable[str]) -> str:
        return " × ".join(map(self.column, names))

    def value(self, column: str, value: str) -> str:
        return self._values.get(column, {}).get(value, value)

    def is_yes(self, column: str, value: str) -> bool:
        """Whether the value only affirms its column, whose label then says it all."""
        return self.value(column, value).casefold() in ("yes", "true", self._words("yes").casefold())

    def values(self, domain: Domain) -> str:
        """`Men, 20–39`."""
        return ", ".join(map(self.value, domain.columns, domain.values)) or self._words("all")

    def domain(self, domain: Domain) -> str:
        """`Sex: Men, Age: 20–39`."""
        return ", ".join(map(self._level, domain.columns, domain.values)) or self._words("all")

    def term(self, term: Term) -> str:
        """`Sex: Women × Age`."""
        named = (
            self.column(name) if value is None else self._level(name, value) for name, value in term.factors
        )
        return " × ".join(named) or self._words("intercept")

    def group(self, domain: Domain) -> str:
        """Its values, with their columns if a bare number or a Yes would not say what it is a value of."""
        text = self.values(domain)
        is_vague = not text[:1].isalpha() or text in (self._words("yes"), self._words("no"))
        return self.domain(domain) if is_vague else text

    def _level(self, column: str, value: str) -> str:
        return self._words("labelled", name=self.column(column), value=self.value(column, value))


def conditions_in(data: DataSettings) -> set[str]:
    """The derived columns that hold true or false."""
    trees = {name: parse_expression(each) for name, each in data.derive.items() if isinstance(each, str)}
    return {name for name, tree in trees.items() if isinstance(tree, Call) and tree.operation in CONDITIONS}


def unlabelled(config: Config, codebook: Codebook, data: Data) -> list[str]:
    """An entry per column of the tables that lacks a label, or has numeric categories that do."""
    labels = Labeller(codebook, config.data.labels, {}, Words({}), conditions_in(config.data))
    is_category: dict[str, bool] = {}
    for column, role in _named_columns(config, codebook):
        is_category[column] = is_category.get(column, False) or role == "category"
    found = []
    for column, has_values in is_category.items():
        values = labels.among(column, data.factor(column).levels) if has_values else {}
        codes = [value for value, label in values.items() if value == label and NUMBER.fullmatch(value)]
        lacking = [column] * (not labels.has_label(column))
        lacking += [f"the values {listing(codes)} of {column}"] * bool(codes)
        found += [" and ".join(lacking)] * bool(lacking)
    return found


def _named_columns(config: Config, codebook: Codebook) -> Iterator[tuple[str, str]]:
    for table in config.tables:
        # A stated universe takes the place of the columns in `where`, and an expression's name that of its
        # own.
        shown = table.model_copy(update={"where": None if table.universe else table.where, "expressions": {}})
        for use in table_uses(shown):
            yield from ((column, use.role) for column in codebook.patterns.get(use.column, [use.column]))
