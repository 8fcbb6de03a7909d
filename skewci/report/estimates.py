"""The one gate between the run's estimates and the report: no suppressed value passes it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from skewci.core import flags
from skewci.core.cells import CellKey, Domain, Grouping, Kind, Measure, Term
from skewci.core.config.estimates import SUMMARIES
from skewci.core.config.intervals import WALD_METHODS
from skewci.core.config.run import TableSettings
from skewci.core.errors import listing
from skewci.core.kernels import special
from skewci.core.kernels.arrays import Columns, Floats, Texts, divide, repeated
from skewci.core.records.naming import cells_of
from skewci.report.reliability.verdicts import Verdict, is_exact

FAR_LONGER = 1.5
_FEW_CASES = 10
# Kott (2020) finds a Wald interval adequate below this skewness.
_SKEWED = 0.2


class Estimate(NamedTuple):
    """One estimate by its published method. If it is suppressed, it has no flag and no number but `n`.

    If it is confidential, it lacks that too, which would show how few its contributors are.
    """

    verdict: Verdict
    key: CellKey
    # The key's `unit_kind`. A change between periods has that of a difference.
    kind: Kind
    id: int
    third_moment: str
    level: float
    n: float
    method: str = ""
    flag: tuple[flags.Flag, ...] = ()
    # Whether a bound was cut at what the variable allows.
    is_cut: bool = False
    # The key of the words that say why the interval is far longer than Wald's, if it is.
    why_long: str = ""
    estimate: float = math.nan
    se: float = math.nan
    cv: float = math.nan
    effective_se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    wald_lower: float = math.nan
    wald_upper: float = math.nan
    cases: float = math.nan
    design_effect: float = math.nan
    p_value: float = math.nan
    # What describes its variable in its domain, where the table asks for that.
    mean: float = math.nan
    sd: float = math.nan
    q1: float = math.nan
    q3: float = math.nan
    weighted_n: float = math.nan
    r_squared: float = math.nan

    @property
    def deft(self) -> float:
        return math.sqrt(self.design_effect) if self.design_effect >= 0 else math.nan

    @property
    def has_no_data(self) -> bool:
        return math.isnan(self.estimate) and (self.n == 0 or self.flag == (flags.NO_DATA,))


class Significance(NamedTuple):
    """A test of a variable, or of one `measure` of it, across `by`. `domain` is that of a model.

    If the test rests on a suppressed estimate, it is withheld: it has no flag and no number.
    """

    measure: Measure
    domain: Domain
    by: Grouping
    test: str
    method: str
    is_withheld: bool
    flag: tuple[flags.Flag, ...] = ()
    p_value: float = math.nan
    is_confidential: bool = False

    @property
    def status(self) -> str:
        return "confidential" if self.is_confidential else "suppressed" if self.is_withheld else "published"


# A flag can say that a proportion is 0, so the fields are withheld from there on.
_ALWAYS_SHOWN = Estimate._fields.index("flag")


def releasable(estimates: Columns, verdicts: list[Verdict]) -> dict[str, list[Estimate]]:
    """Each table's estimates, without what the verdicts suppress."""
    # Inside one PSU a mean's standard error comes out as 0, which a reader would take for precision.
    se = np.where((estimates["design_df"] == 0) & ~is_exact(estimates), np.nan, estimates["se"])
    # A change between periods has no summaries, and neither has a release before 1.2.
    columns = dict.fromkeys((*SUMMARIES, "r_squared"), np.full(len(se), np.nan)) | estimates
    columns |= {"se": se, "cv": divide(se, np.abs(estimates["estimate"]))}
    columns |= _possible_bounds(estimates)
    if any(confidential := [verdict.is_confidential for verdict in verdicts]):
        columns["n"] = np.where(confidential, np.nan, estimates["n"])
    columns["why_long"] = why_long(columns)
    keys, fields = cells_of(estimates), (columns[name].tolist() for name in Estimate._fields[3:])
    rows = zip(verdicts, keys, (key.unit_kind for key in keys), *fields, strict=True)
    tables: dict[str, list[Estimate]] = {}
    for table, verdict, row in zip(estimates["table"], verdicts, rows, strict=True):
        tables.setdefault(table, []).append(Estimate(*(row[:_ALWAYS_SHOWN] if verdict.suppressed else row)))
    return tables


def resting_on_few(tables: Sequence[TableSettings], released: Mapping[str, list[Estimate]]) -> Iterator[str]:
    """A note for each table that publishes the estimate of one or two rows, which may be their own values."""
    for table in tables:
        own = table.definition
        # One or two cases of a proportion say no more than that they exist.
        has_amounts = own.can_be_protected and not own.is_proportion
        has_few = (
            each.key
            for each in released.get(table.name, [])
            if each.key.kind is Kind.ESTIMATE and not math.isnan(each.estimate)
            if each.n <= 2 or (0 < each.cases <= 2 and has_amounts)
        )
        if named := [" ".join(filter(None, key.names)) for key in has_few]:
            yield (
                f"table '{table.name}' publishes estimates that rest on one or two rows, and may disclose "
                f"them: {listing(named, 3)}. Set `confidentiality`, or a reliability rule that suppresses "
                "them."
            )


def _possible_bounds(estimates: Columns) -> Columns:
    """The bounds, cut at what the variable allows. Negative weights can put the estimate itself outside."""
    value, lower, upper = estimates["estimate"], estimates["lower"], estimates["upper"]
    least, greatest = estimates["least"], estimates["greatest"]
    may_cut = ~np.isin(estimates["method"], WALD_METHODS) & (least <= value) & (value <= greatest)
    below, above = may_cut & (lower < least), may_cut & (upper > greatest)
    return {
        "lower": np.where(below, least, lower),
        "upper": np.where(above, greatest, upper),
        "is_cut": below | above,
    }


def releasable_tests(
    tests: Columns, estimates: Mapping[str, list[Estimate]]
) -> dict[str, list[Significance]]:
    """Each table's tests. With the other groups' estimates, a p-value would give a suppressed one away."""
    hidden = {name: [each for each in own if each.verdict.suppressed] for name, own in estimates.items()}
    found: dict[str, list[Significance]] = {}
    for at, table in enumerate(tests["table"]):
        test = Significance._make(
            [*(tests[name][at] for name in Significance._fields[:5]), True, (), math.nan, False]
        )
        if verdicts := [each.verdict for each in hidden[table] if _rests_on(test, each.key)]:
            test = test._replace(is_confidential=any(each.is_confidential for each in verdicts))
        else:
            test = test._replace(
                is_withheld=False, flag=tests["flag"][at], p_value=float(tests["p_value"][at])
            )
        found.setdefault(table, []).append(test)
    return found


def _rests_on(test: Significance, key: CellKey) -> bool:
    measure, domain = key.measure, key.domain
    if key.versus or not isinstance(domain, Domain):
        return False
    if test.by.is_term:
        if not isinstance(measure, Term) or domain != test.domain:
            return False
        name = Grouping(tuple(column for column, _ in measure.factors), is_term=True).name
        return name in test.by.columns if test.by.is_joint else measure.columns == set(test.by.columns)
    is_tested = (
        domain.columns == (*test.by.columns, *test.domain.columns)
        and domain.only(test.domain.columns) == test.domain
    )
    return is_tested and test.measure in (measure, Measure(measure.variable))


def why_long(estimates: Columns) -> Texts:
    """Per estimate, the key of a footnote's words, or nothing. One bound is measured from the estimate."""
    value, why = estimates["estimate"], repeated("", len(estimates["estimate"]))

    def length(prefix: str) -> Floats:
        return np.nansum([np.abs(estimates[prefix + end] - value) for end in ("lower", "upper")], axis=0)

    with np.errstate(invalid="ignore"):
        is_long = divide(length(""), length("wald_")) >= FAR_LONGER
    if not is_long.any():
        return why
    own = {name: values[is_long] for name, values in estimates.items()}
    tail = (1 - own["level"]) / np.where(own["side"] == "two-sided", 2, 1)
    by_df = divide(special.stdtrit(own["df"], tail), special.stdtrit(own["design_df"], tail))
    rarer = np.fmin(own["cases"], np.where(own["greatest"] == 1, own["n"] - own["cases"], np.nan))
    is_pair = own["versus"].astype(bool)
    why[is_long] = np.select(
        [
            by_df**2 >= FAR_LONGER,
            is_pair & np.isin(own["method"], ("steady", "adaptive")),
            (rarer < _FEW_CASES) & (rarer < own["n"]),
            np.abs(own["skewness"]) >= _SKEWED,
        ],
        ["long_df", "long_sides", "long_cases", "long_skewness"],
        "long_small",
    )
    return why
