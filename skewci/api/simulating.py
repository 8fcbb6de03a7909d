"""`skewci.simulate`."""

import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from skewci.api.design import Design
from skewci.core.config.base import Section, Several, refuse_repeats
from skewci.core.config.estimates import Request
from skewci.core.config.intervals import IntervalSettings
from skewci.core.config.parse import parse
from skewci.core.config.run import TableSettings
from skewci.core.config.study import Repetition, Sampling
from skewci.core.data.dataset import Dataset
from skewci.core.data.variables import with_variables_expanded
from skewci.core.errors import InputError
from skewci.core.variance import variance_of
from skewci.simulation.listed import listed_population
from skewci.simulation.pseudo import WITHOUT_REPLICATES, pseudo_population
from skewci.simulation.study import Progress, coverage_rows, run_study


def simulate(
    population: pd.DataFrame | Design,
    *,
    sampling: Mapping[str, Any] | None = None,
    tables: Any = None,
    intervals: Mapping[str, Any] | None = None,
    progress: Progress = lambda done, draws: None,
    **keys: Any,
) -> pd.DataFrame:
    """How often each method's interval misses the truth, with the columns of coverage.csv.

    `sampling`, `tables` and `intervals` are the sections of a study's config. Their keys may also be given
    as keywords, those of one table included: `simulate(frame, size=30, statistic="mean", variables="y")`.
    A `Design` in place of the population studies that survey, and takes only `draws` and `seed` for its
    sampling. `progress` is called with the draws done and their total. Refused input raises `InputError`.
    """
    if not isinstance(population, pd.DataFrame | Design):
        raise InputError(
            f"simulate needs a DataFrame or a skewci.Design, not {type(population).__name__}. "
            "For a config file, use the command `skewci simulate`."
        )
    if not callable(progress):
        raise InputError("progress: give a function of the draws done and their total, or leave it out.")
    keys = {key: value for key, value in keys.items() if value is not None}
    drawing = {**_section("sampling", sampling), **_taken(keys, Sampling)}
    if isinstance(drawing.get("size"), pd.Series):
        # Its index names the strata, in whatever order.
        drawing["size"] = drawing["size"].to_dict()
    shared = {**_section("intervals", intervals), **_taken(keys, IntervalSettings)}
    data = population._survey.sample.data if isinstance(population, Design) else Dataset(population)
    requests = [
        with_variables_expanded(table.model_copy(update={"curves": False}), data)
        for table in _requests(tables, keys, shared)
    ]
    repetition: Repetition
    if isinstance(population, Design):
        if stray := [key for key in drawing if key not in Repetition.model_fields]:
            raise InputError(f"a Design says how its sample was drawn, so `{stray[0]}` does not apply.")
        repetition, survey = parse(Repetition, drawing), population._survey
        source, requests = pseudo_population(survey, requests, repetition.seed)
        if not variance_of(survey.sample.settings).uses_psus:
            warnings.warn(WITHOUT_REPLICATES, stacklevel=2)
    else:
        repetition = parse(Sampling, drawing)
        source = listed_population(data, repetition, requests)
    return coverage_rows(run_study(source, requests, repetition, progress))


class _Tables(Section):
    tables: Several[TableSettings]


def _section(name: str, given: Any) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name}: expected a mapping of keys, but found {given!r}.")
    return given or {}


def _taken(keys: dict[str, Any], section: type[Section]) -> dict[str, Any]:
    """Removes the section's keys from `keys`."""
    return {key: keys.pop(key) for key in section.model_fields if key in keys}


def _requests(tables: Any, keys: dict[str, Any], shared: dict[str, Any]) -> list[Request]:
    parse(IntervalSettings, shared)
    if tables is None:
        return [parse(TableSettings, {"name": Request.model_fields["name"].default, **shared, **keys})]
    # A study copied from a config may carry its report's title.
    if stray := [key for key in keys if key != "title"]:
        raise InputError(f"`{stray[0]}` is no key of `sampling` or `intervals`; put it in `tables`.")
    listed = tables if isinstance(tables, list | tuple) else [tables]
    merged = [{**shared, **_section("tables", table)} for table in listed]
    requests: list[Request] = list(parse(_Tables, {"tables": merged}).tables)
    try:
        refuse_repeats((table.name for table in requests), "a table's name")
    except ValueError as error:
        raise InputError(f"tables: {error}.") from None
    if not requests:
        raise InputError("tables: this setting is empty; give it a table.")
    return requests
