"""Reads a config's data, and makes the population that its study draws from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.roles import Use, design_uses, replicate_columns
from skewci.core.config.run import Config, TableSet
from skewci.core.config.study import Repetition, Sampling, Study
from skewci.core.data.dataset import Dataset
from skewci.core.data.variables import with_variables_expanded
from skewci.core.errors import Faults, rows_numbered
from skewci.core.variance import variance_of
from skewci.core.variance.from_file.weights import FrameColumns
from skewci.ingest import prepare
from skewci.pipeline import prepare_survey
from skewci.simulation.listed import listed_population, sampling_uses
from skewci.simulation.population import Population
from skewci.simulation.pseudo import WITHOUT_REPLICATES, pseudo_population


@dataclass(frozen=True)
class Setup:
    """A study that is ready to run. `sampling` is None if the population was built from a sample."""

    title: str
    population: Population
    tables: Sequence[Request]
    repetition: Repetition
    sampling: Sampling | None
    cautions: tuple[str, ...] = ()


def set_up(config: Study | Config, repetition: Repetition) -> Setup:
    if isinstance(config, Study):
        data, tables = _read(config, sampling_uses(config.sampling), None)
        with rows_numbered(data.frame.index):
            population = listed_population(data, config.sampling, tables)
        return Setup(config.title, population, tables, repetition, config.sampling)
    data, tables = _read(config, design_uses(config.design), config.design)
    replicates = replicate_columns(config.design, data.names)
    with rows_numbered(data.frame.index):
        survey = prepare_survey(
            data, config.design, lambda: FrameColumns(data, replicates) if replicates else None
        )
        population, tables = pseudo_population(survey, tables, repetition.seed)
    cautions = () if variance_of(config.design).uses_psus else (WITHOUT_REPLICATES,)
    return Setup(config.title, population, tables, repetition, None, cautions)


def _read(
    config: TableSet, own: Iterable[Use], design: DesignSettings | None
) -> tuple[Dataset, list[Request]]:
    faults = Faults()
    uses = config.with_table_uses(own, faults)
    with faults.gather():
        frame, codebook = prepare(config.data_for(uses), uses, design)
    faults.refuse()
    data = Dataset(frame, codebook.orders, codebook.patterns)
    return data, [
        with_variables_expanded(table.model_copy(update={"curves": False}), data) for table in config.tables
    ]
