"""What a publication's text can ask of an estimate. Each answer is rounded as its table rounds it."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import total_ordering
from typing import Any, NamedTuple, NoReturn

from skewci.core.cells import Domain, Term
from skewci.core.config.spelling import Matcher, spell
from skewci.core.errors import InputError, listing, nearest
from skewci.core.periods import Over
from skewci.report.estimates import Estimate
from skewci.report.headings import INTERVALS
from skewci.report.part import Part
from skewci.report.rounding import filled

_NUMBERS = (
    "se",
    "lower",
    "upper",
    "moe",
    "p_value",
    "n",
    "cases",
    "cv",
    "sd",
    "q1",
    "q3",
    "weighted_n",
    "deft",
)
_OTHER_SIDE = {"two-sided": "two-sided", "lower": "upper", "upper": "lower"}
_NO_ARITHMETIC = (
    "a quoted number is printed as its table has it, so it takes no arithmetic but `abs`. Have the table "
    "estimate the difference or ratio, and set its `decimals`."
)


class Quotable(NamedTuple):
    """An estimate with the part that rounds it. In a series it has a period, and a change has two."""

    part: Part
    estimate: Estimate
    period: str = ""
    versus_period: str = ""
    over: str = ""

    @property
    def names(self) -> dict[str, str]:
        """By the keywords of `estimate`."""
        table = self.part.table
        keys = ("variable", "category", "domain", "versus", "part", "period", "versus_period", "over")
        part = (table.name if table.published_name == table.name else table.name.rpartition("/")[2]) * bool(
            table.part_of
        )
        return dict(zip(keys, (*self.estimate.key.names, part, *self[2:]), strict=True))

    @property
    def description(self) -> str:
        named = ", ".join(f"{key}='{value}'" for key, value in self.names.items() if value)
        return f"estimate('{self.part.table.whole_name}', {named})"


# Told of each use: the estimate, what was asked of it, and the answer, which is None if it cannot be given.
Use = Callable[[Quotable, str, str | None], None]


@total_ordering
class Printed:
    """A number as it is printed. It compares with other numbers by value, and never as text."""

    def __init__(self, text: str, value: float) -> None:
        self._text, self._value = text, value

    def __str__(self) -> str:
        return self._text

    def __eq__(self, other: Any) -> bool:
        return self._value == _value_of(other)

    def __lt__(self, other: Any) -> bool:
        return self._value < _value_of(other)

    def __abs__(self) -> "Printed":
        return Printed(str(self).removeprefix("−"), abs(self._value))

    def _refuse(self, *other: Any) -> NoReturn:
        raise InputError(_NO_ARITHMETIC)

    __add__ = __sub__ = __mul__ = __truediv__ = __neg__ = __round__ = _refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __float__ = __int__ = _refuse

    def __bool__(self) -> bool:
        raise InputError("a number is neither true nor false; compare it, or use `is_published`.")


def _value_of(number: Any) -> float:
    return number._value if isinstance(number, Printed) else float(number)


def not_for_quoted(convert: Callable[..., Any]) -> Callable[..., Any]:
    """Guards Jinja's `int` or `float`, which would turn a quoted number's refusal into 0."""

    def guarded(value: Any, *options: Any, **named: Any) -> Any:
        if isinstance(value, Printed):
            raise InputError(_NO_ARITHMETIC)
        return convert(value, *options, **named)

    return guarded


class Quoted(Printed):
    """What `estimate(...)` gives. `ratio` names the column of an odds or rate ratio, to give that instead."""

    def __init__(self, source: Quotable, use: Use, is_turned: bool = False, ratio: str = "") -> None:
        self._source, self._use, self._is_turned, self._ratio = source, use, is_turned, ratio
        self._estimate = _turned(source.estimate) if is_turned else source.estimate

    def __str__(self) -> str:
        return str(self._number("estimate"))

    _value = property(lambda self: self._number("estimate")._value)

    def __getattr__(self, name: str) -> Any:
        if name in ("se", "moe") and self._ratio:
            raise InputError(f"a ratio that comes from a coefficient has no `{name}`; give its `interval`.")
        if name in _NUMBERS:
            return self._number(name)
        if name == self._source.part.naming.ratio_for(self._estimate.kind):
            return Quoted(self._source, self._use, self._is_turned, name)
        if name.startswith(("_", "jinja_")):
            raise AttributeError(name)
        known = [*_NUMBERS, "interval", "is_higher", "is_lower", "is_same", "is_published"]
        raise InputError(f"an estimate has no `{name}`. {nearest(name, known)}")

    @property
    def is_published(self) -> bool:
        return not math.isnan(self._estimate.estimate)

    @property
    def interval(self) -> str:
        part, side = self._source.part, self._source.part.table.side
        pattern = INTERVALS[_OTHER_SIDE[side] if self._is_turned else side]
        ends = {end: part.rounder.cell(self._estimate, self._field(end)) for end in ("lower", "upper")}
        text = filled(pattern, ends, "", part.naming.words("to")).text
        return self._answer("interval", text if self._has_interval else None)

    @property
    def is_higher(self) -> bool:
        return self._tested("is_higher", self._estimate.lower > self._no_effect)

    @property
    def is_lower(self) -> bool:
        return self._tested("is_lower", self._estimate.upper < self._no_effect)

    @property
    def is_same(self) -> bool:
        differs = self._estimate.lower > self._no_effect or self._estimate.upper < self._no_effect
        return self._tested("is_same", not differs)

    @property
    def _no_effect(self) -> float:
        estimate = self._estimate
        if not (estimate.kind.compares or isinstance(estimate.key.measure, Term)):
            raise InputError(
                f"{self._source.description} compares nothing, so it is neither higher nor lower. Ask for a "
                "difference with `versus` or `versus_period`."
            )
        is_change = self._source.versus_period or self._source.over == Over.TREND
        return 1.0 if estimate.kind.is_ratio and not is_change else 0.0

    @property
    def _has_interval(self) -> bool:
        return not (math.isnan(self._estimate.lower) and math.isnan(self._estimate.upper))

    def _tested(self, name: str, holds: bool) -> bool:
        numbers = None
        if self._has_interval:
            silent = Quoted(self._source, lambda *use: None, self._is_turned, self._ratio)
            numbers = f"{str(holds).lower()}: {silent} ({silent.interval})"
        self._answer(name, numbers)
        return holds and self._has_interval

    def _field(self, name: str) -> str:
        if not self._ratio or name not in ("estimate", "lower", "upper"):
            return name
        return self._ratio if name == "estimate" else f"{self._ratio}_{name}"

    def _number(self, name: str) -> Printed:
        cell = self._source.part.rounder.cell(self._estimate, self._field(name))
        text = self._answer(name, None if cell.symbol else cell.text)
        # A p-value that prints as 0.050 may lie on either side of that, so it compares by all its digits.
        if name == "p_value" or cell.symbol:
            return Printed(text, self._estimate.p_value if name == "p_value" else math.nan)
        return Printed(text, math.nan if cell.value is None else float(cell.value))

    def _answer(self, name: str, text: str | None) -> str:
        self._use(self._source, f"{self._field(name)}{', turned round' * self._is_turned}", text)
        return text or ""


def _turned(one: Estimate) -> Estimate:
    """The comparison the other way round."""
    if not one.kind.is_ratio:
        return one._replace(estimate=-one.estimate, lower=-one.upper, upper=-one.lower)
    estimate, lower, upper = (1 / each if each else math.inf for each in (one.estimate, one.upper, one.lower))
    return one._replace(estimate=estimate, lower=lower, upper=upper, se=one.se * estimate**2)


def find(candidates: Sequence[Quotable], asked: Mapping[str, Any], use: Use) -> Quoted:
    """The one estimate with those names. A comparison may be asked for either way round."""
    wanted = {key: spell(value) for key, value in asked.items() if value is not None}
    wanted = {"versus": "", "versus_period": "", "over": "", "period": candidates[-1].period} | wanted
    swaps = [{}, {"domain": wanted["versus"], "versus": wanted["domain"]}]
    periods = [{}, {"period": wanted["versus_period"], "versus_period": wanted["period"]}]
    for turns_domains, domains in enumerate(swaps[: 1 + bool(wanted["versus"])]):
        for turns_periods, own in enumerate(periods[: 1 + bool(wanted["versus_period"])]):
            if found := _matching(candidates, wanted | domains | own):
                if len(found) > 1:
                    raise InputError(f"{len(found)} estimates fit. Say which: {_choices(found)}.")
                source, estimate = found[0], found[0].estimate
                if estimate.key.is_of_spline:
                    raise InputError("a spline's coefficients mean nothing one by one; quote a margin.")
                if turns_domains and source.versus_period and estimate.kind.is_ratio:
                    raise InputError("the change in a ratio cannot be turned round; swap the two domains.")
                lead = source.part.rounder.lead(estimate.kind)
                return Quoted(source, use, turns_domains != turns_periods, lead * (lead != "estimate"))
    raise InputError(_no_match(candidates, wanted))


def _matching(candidates: Sequence[Quotable], wanted: Mapping[str, str]) -> list[Quotable]:
    found = list(candidates)
    for key, value in wanted.items():
        found = [each for each in found if _is_named(each, key, value)]
    return found


def _is_named(one: Quotable, key: str, value: str) -> bool:
    own = one.names[key]
    if own == value or (own and value and Matcher([own]).find(value) is not None):
        return True
    # A crossing's parts may come in any order, and a part answers to its label too.
    domain = getattr(one.estimate.key, key) if key in ("domain", "versus") else None
    if isinstance(domain, Domain) and len(domain.columns) > 1:
        return sorted(value.split(";")) == sorted(own.split(";"))
    return key == "part" and value in (one.part.table.label, one.part.table.column)


def _choices(found: Sequence[Quotable]) -> str:
    keys = [key for key in found[0].names if len({each.names[key] for each in found}) > 1]
    return listing((", ".join(f"{key}='{each.names[key]}'" for key in keys) for each in found), 12)


def _no_match(candidates: Sequence[Quotable], wanted: Mapping[str, str]) -> str:
    order = [key for key in ("part", "variable", "category", "over", "period", "domain") if key in wanted]
    found, applied = list(candidates), list[str]()
    for key in (*order, "versus", "versus_period"):
        known = [name for name in dict.fromkeys(each.names[key] for each in found) if name]
        if not (found := _matching(found, {key: wanted[key]})):
            among = f" with {', '.join(applied)}" * bool(applied)
            if not wanted[key]:
                return f"every estimate{among} needs `{key}`. Choose from: {listing(known, 24)}."
            advice = f"Choose from: {listing(known, 24)}." if known else nearest(wanted[key], known)
            return f"no estimate{among} has {key}='{wanted[key]}'. {advice}"
        applied += [f"{key}='{wanted[key]}'"] * bool(wanted[key])
    raise AssertionError
