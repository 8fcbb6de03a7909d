"""Decides which stages must run, by content and never by timestamp.

Snakemake would miss new data with an old date, an edited output and new library code. Here a stage is current
when its receipt has today's key, its files are as the receipt says, and the stages it follows are current.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

from skewci.core.config.run import Config, portable
from skewci.release import code
from skewci.release.checksums import Checksums, digest
from skewci.release.dependencies import params_of
from skewci.release.editions import Edition
from skewci.release.files import as_json, read_record, write_whole
from skewci.release.inputs import files_by_section, find_inputs, refuse_overwriting
from skewci.release.ownership import refuse_previews, written_by_us
from skewci.release.stages import PUBLISH, Stage, stages_for
from skewci.release.workspace import CHECKSUMS, WORK, Agenda, Input, Receipt, Task, Unit, release_folder
from skewci.store import names
from skewci.store.manifest import MANIFEST, ORIGIN


class Planner:
    """Makes the agendas of one output folder. Only `save` writes, so a dry run can use the rest."""

    def __init__(self, out: Path, accept_changes: bool = False) -> None:
        self.out, self.accept_changes = out, accept_changes
        self._inputs = Checksums(out / WORK / CHECKSUMS)
        self._units: dict[Unit, Checksums] = {}

    def agenda(self, edition: Edition) -> Agenda:
        config, unit = edition.config(), Unit.of(self.out / WORK, edition.period)
        release = release_folder(self.out, edition.period)
        inputs = find_inputs(config, self._inputs)
        replaced = {MANIFEST, ORIGIN, *names.FORMAT_FILES.values(), *written_by_us(release)}
        read = [edition.source, *(each.path for each in inputs)]
        refuse_overwriting(read, [release / name for name in replaced], self.out / WORK)
        refuse_previews(self.out)
        if unit not in self._units:
            self._units[unit] = unit.checksums()
        tasks = _tasks(edition, config, inputs)
        for stage in stages_for(config):
            reason = self._reason(stage, tasks, unit, release)
            tasks[stage.name] = tasks[stage.name].model_copy(update={"reason": reason})
        return Agenda(
            edition=edition, out=self.out, inputs=inputs, stages=tasks, accept_changes=self.accept_changes
        )

    def _reason(self, stage: Stage, tasks: dict[str, Task], unit: Unit, release: Path) -> str | None:
        if earlier := [name for name in stage.follows if name in tasks and tasks[name].reason]:
            return f"it follows {earlier[-1]}"
        if (receipt := read_record(Receipt, unit.receipt(stage.name))) is None:
            return "it has not run to its end"
        if receipt.key != tasks[stage.name].key:
            return "its input files, settings or code changed"
        home = release if stage.name == PUBLISH else unit.folder
        if differing := self._units[unit].differing(home, receipt.files):
            return f"{Path(differing[0]).name} is missing or altered"
        return None

    def save(self, agenda: Agenda) -> None:
        """Leaves the agenda where the jobs find it."""
        unit = agenda.unit
        write_whole(unit.agenda, as_json(agenda))
        self._units[unit].save()
        self._inputs.save()
        _undo_future_dates(unit.folder)


def _tasks(edition: Edition, config: Config, inputs: list[Input]) -> dict[str, Task]:
    """Each has the keys of those it follows, so a change reaches every later stage."""
    params, sections = params_of(edition, config), files_by_section(config)
    sha256 = {each.path: each.checksum.sha256 for each in inputs}
    tasks: dict[str, Task] = {}
    for stage in stages_for(config):
        files = [path for section in stage.sections for path in sections[section]]
        depends_on = {
            "params": {name: params[name] for name in stage.params},
            "files": {portable(path, edition.folder): sha256[path] for path in files},
            "follows": {name: tasks[name].key for name in stage.follows if name in tasks},
            "code": code.fingerprint(stage.module),
            "versions": code.versions(),
        }
        tasks[stage.name] = Task(depends_on=depends_on, key=digest(as_json(depends_on)))
    return tasks


def _undo_future_dates(folder: Path) -> None:
    """Snakemake fails a job whose input is from the future, as after unzipping in another time zone."""
    # One date for all, or an input could come out newer than its output, and its stage would run again.
    now = time.time()
    for path in folder.rglob("*"):
        with suppress(FileNotFoundError):  # Another job may be at work.
            if path.stat().st_mtime > time.time():
                try:
                    os.utime(path, (now, now))
                except PermissionError:  # Only its owner may give a file a stated date.
                    os.utime(path)
