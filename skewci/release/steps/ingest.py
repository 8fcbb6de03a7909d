"""The ingest rule: the user's files in, the needed columns and a codebook out."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from skewci.core.config.run import Config
from skewci.core.data.dataset import Dataset
from skewci.core.data.evaluate import absent_values, select_rows
from skewci.core.errors import Faults, InputError
from skewci.core.expression import columns_in, parse_expression
from skewci.ingest import prepare
from skewci.store.data import save_data


def run(config: Config, work: Path) -> None:
    faults = Faults()
    uses = config.uses(faults)
    with faults.gather():
        frame, codebook = prepare(config.data_for(uses), uses, config.design, leave_replicates=True)
    faults.refuse()
    notes = [*codebook.notes, *_absent_in_universes(config, Dataset(frame))]
    save_data(work, frame, codebook.model_copy(update={"notes": notes, "derivations": config.data.derive}))


def _absent_in_universes(config: Config, data: Dataset) -> Iterator[str]:
    """A note for each table whose `where` quotes a value that no row has."""
    for table in config.tables:
        with suppress(InputError):  # The validate stage reports it.
            if table.where and any(is_text for _, is_text in columns_in(parse_expression(table.where))):
                _, absent = select_rows(table.where, data)
                yield from (f"table '{table.name}', where: {doubt}" for doubt in absent_values(absent))
