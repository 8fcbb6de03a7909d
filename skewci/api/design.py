"""The Python API: the config's keys as keywords, and the workflow's numbers without its files."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar, Unpack
from warnings import warn

import pandas as pd

from skewci.api.keywords import DesignKeywords, RequestKeywords
from skewci.collapse import collapse, collapsed_groups, strata_table
from skewci.core.config.base import Section
from skewci.core.config.data import Labels
from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.parse import parse
from skewci.core.config.roles import Use, design_uses, replicate_columns, table_uses
from skewci.core.config.run import TableSettings
from skewci.core.config.spelling import spell
from skewci.core.data.attributes import ATTRIBUTES, Attributes
from skewci.core.data.dataset import Dataset
from skewci.core.data.doubts import reused_id_notes, spelling_notes
from skewci.core.data.frames import to_frame
from skewci.core.data.variables import with_variables_expanded
from skewci.core.errors import InputError
from skewci.core.records.naming import named
from skewci.core.records.plan import Plan
from skewci.core.records.survey import Survey
from skewci.core.variance.from_file.weights import FrameColumns
from skewci.intervals.rows import intervals
from skewci.moments.inference.rows import named_tests
from skewci.pipeline import moments_of_table, prepare_survey, significance_of_table
from skewci.validate.tables import plan_tables

_Function = TypeVar("_Function", bound=Callable[..., Any])


def takes_keys_of(section: type[Section]) -> Callable[[_Function], _Function]:
    """Has `help` and a notebook list the section's keys as the function's keywords, with their meanings."""

    def describe(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        keys = {key: each for key, each in section.model_fields.items() if key not in signature.parameters}
        added = (inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None) for key in keys)
        function.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
        meanings = (
            textwrap.fill(f"{key}: {each.description}", 100, subsequent_indent="    ")
            for key, each in keys.items()
        )
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or "The keywords:"), "", *meanings])
        return function

    return describe


class Design:
    """A validated sample design over a data frame.

    The keywords are those of the config's `design` section: `weight`, `strata`, `psu` and so on.
    Later changes to `frame` do not reach the design. Refused input raises `InputError`.
    """

    @takes_keys_of(DesignSettings)
    def __init__(self, frame: pd.DataFrame, **settings: Unpack[DesignKeywords]) -> None:
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"Design needs a pandas DataFrame, not {type(frame).__name__}.")
        design = parse(DesignSettings, given_keywords(settings))
        # pandas copies a column when either frame is written to, so this costs nothing until then.
        frame = frame.copy(deep=False)
        # pandas would copy the attributes with every column that is read.
        known, frame.attrs = parse(Attributes, given_keywords(frame.attrs.get(ATTRIBUTES, {}))), {}
        data, self._labels = known.dataset(frame, design), known.labels
        self._data = data

        def read_columns() -> FrameColumns | None:
            names = replicate_columns(design, data.names)
            return FrameColumns(data, names) if names else None

        self._survey = prepare_survey(data, design, read_columns)
        notes = [*_spelling_notes(data, design_uses(design), known.labels), *self._survey.sample.notes]
        if known.stack and (file := known.stack.file_of_rows(frame)):
            notes += reused_id_notes(data, design, file, known.stack.source)
        for note in notes:
            warn(note, stacklevel=2)

    @property
    def strata(self) -> pd.DataFrame:
        """A row per stratum, with the columns of strata.csv: stratum, psus, rows and group."""
        sample = self._survey.sample
        return to_frame(strata_table(sample.strata, collapse(sample)))

    @property
    def groups(self) -> list[list[str]]:
        """The collapsed groups, in the form that `collapse={"groups": ...}` takes."""
        sample = self._survey.sample
        return collapsed_groups(sample.strata, collapse(sample))

    @property
    def weights(self) -> pd.Series:
        """Each row's final weight, after any calibration."""
        sample = self._survey.sample
        return pd.Series(sample.weight, index=sample.data.frame.index, name="weight", copy=True)

    def __repr__(self) -> str:
        sample = self._survey.sample
        rows, strata, psus = len(sample.weight), len(sample.strata.labels), len(sample.psu_stratum)
        return f"<skewci.Design: {rows:,} rows, {strata:,} strata, {psus:,} PSUs>"


@takes_keys_of(Request)
def estimate(design: Design, **table: Unpack[RequestKeywords]) -> pd.DataFrame:
    """One table's estimates and intervals, with the columns of estimates.csv.

    The keywords are a table's keys in the config (`statistic`, `variables`, `by`, `where`, ...) and those
    of `intervals` (`level`, `side`, `methods`, ...). Refused input raises `InputError`.
    """
    survey, request = survey_of("estimate", design), _request(table)
    (plan,) = planned(design, [request])
    return to_frame(named(intervals(request, *moments_of_table(survey, plan))))


@takes_keys_of(Request)
def significance(design: Design, **table: Unpack[RequestKeywords]) -> pd.DataFrame:
    """One table's `tests`, with the columns of tests.csv. The keywords are those of `estimate`."""
    survey, request = survey_of("significance", design), _request(table)
    if not request.has_tests:
        raise InputError(
            "significance needs `tests`: association, terms, joint, trend or quadratic. "
            "The p-values of comparisons and coefficients are in the result of `estimate`."
        )
    (plan,) = planned(design, [request])
    return to_frame(named_tests(significance_of_table(survey, plan)))


def survey_of(function: str, design: Design) -> Survey:
    if not isinstance(design, Design):
        raise InputError(f"{function} needs a skewci.Design, not {type(design).__name__}.")
    return design._survey


def planned(
    design: Design, tables: Sequence[Request], labels: Mapping[str, Labels] | None = None
) -> list[Plan]:
    """The tables' plans. What a run would print as notes are warnings to the user's own code."""
    sample = design._survey.sample
    plans = plan_tables(sample, tables)
    uses = [use for table in tables for use in table_uses(with_variables_expanded(table, sample.data))]
    notes = _spelling_notes(design._data, uses, {**design._labels, **(labels or {})})
    for note in (*notes, *(note for plan in plans for note in plan.notes)):
        warn(note, stacklevel=3)
    return plans


def _spelling_notes(data: Dataset, uses: Iterable[Use], labels: Mapping[str, Labels]) -> Iterator[str]:
    for name in dict.fromkeys(use.column for use in uses if use.role != "number"):
        if name in data.names:
            yield from spelling_notes(data, name, labels[name].values if name in labels else ())


def _request(table: Mapping[str, Any]) -> Request:
    # A table copied from a config may carry keys that only the report reads.
    return parse(
        TableSettings,
        {"name": Request.model_fields["name"].default, "curves": False, **given_keywords(table)},
    )


def given_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """None stands for a keyword that was left out."""
    return {key: _spelled_keys(value) for key, value in keywords.items() if value is not None}


def _spelled_keys(value: Any) -> Any:
    """Keys as a config would hold them, so that a message names the key 4 and not a fifth item."""
    if not isinstance(value, Mapping):
        return value
    return {spell(key): _spelled_keys(each) for key, each in value.items()}
