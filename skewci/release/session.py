"""A run from the lock to the summary. `skewci run` and a plain `snakemake` both go through it."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from skewci.core.errors import InputError
from skewci.release import index, lock, move, outcome
from skewci.release.agenda import Planner
from skewci.release.editions import Order
from skewci.release.files import as_json, write_whole
from skewci.release.outcome import ReleaseOutcome, Summary
from skewci.release.ownership import keep_private
from skewci.release.stages import PUBLISH
from skewci.release.status import Stop, as_stop, warn
from skewci.release.workspace import (
    RUN_LOG,
    SCHEDULE,
    UNIT_PATTERN,
    WORK,
    Agenda,
    Schedule,
    Unit,
    make_work_folder,
    output_folder,
    release_folder,
)


@dataclass(frozen=True)
class Session:
    """A locked and planned output folder. An edition that could not be planned has its outcome already."""

    order: Order
    planner: Planner
    claim: lock.Claim
    editions: list[Agenda | ReleaseOutcome]

    @property
    def work(self) -> Path:
        return self.planner.out / WORK

    @property
    def agendas(self) -> list[Agenda]:
        return [each for each in self.editions if isinstance(each, Agenda)]

    def schedule(self, agendas: list[Agenda]) -> None:
        """Tells a Snakemake that starts in the work folder which editions to bring up to date."""
        editions = [agenda.edition for agenda in agendas]
        schedule = Schedule(
            out=self.planner.out, editions=editions, accept_changes=self.planner.accept_changes
        )
        write_whole(self.work / SCHEDULE, as_json(schedule))
        (self.work / RUN_LOG).unlink(missing_ok=True)

    def finish(self, partial: bool = False) -> Summary:
        """Call when no job is left. A `partial` run was asked to leave some stages out."""
        releases = [
            outcome.ended(each, partial) if isinstance(each, Agenda) else each for each in self.editions
        ]
        for agenda in self.agendas:
            for warning in outcome.warnings(agenda):
                warn(warning)
        outcome.print_notes({release.period: release.notes for release in releases})
        if self.order.series:
            try:
                if index.write_index(self.order, self.planner.out):
                    releases += outcome.summary_alone(releases, self.planner.out, "released")
            except (InputError, OSError, Stop) as error:
                releases.append(outcome.stopped(None, self.planner.out, as_stop(error)))
        return outcome.summarize(releases)


@contextmanager
def open_session(order: Order, planner: Planner) -> Iterator[Session]:
    work = make_work_folder(planner.out)
    with lock.claim(work, planner.out) as claim:
        tidy(order, planner.out)
        session = Session(order, planner, claim, _plan(order, planner))
        for edition, planned in zip(order.editions, session.editions, strict=True):
            unit = Unit.of(work, edition.period)
            shutil.rmtree(unit.progress(PUBLISH).parent, ignore_errors=True)
            if isinstance(planned, Agenda):
                # A missing receipt is what makes Snakemake run the stage.
                for stage in planned.stale:
                    unit.receipt(stage).unlink(missing_ok=True)
                planner.save(planned)
            else:
                unit.agenda.unlink(missing_ok=True)
        yield session


def dry_run(order: Order, out: Path) -> Summary:
    """What a run would do. It takes no lock and writes nothing."""
    out = output_folder(out)
    editions = _plan(order, Planner(out))
    releases = [outcome.planned(each) if isinstance(each, Agenda) else each for each in editions]
    if order.series and index.is_due(order, out):
        releases += outcome.summary_alone(releases, out, "pending")
    return outcome.summarize(releases)


def tidy(order: Order, out: Path) -> None:
    """Mends what earlier runs left. Call it with the folder locked."""
    for release in {out, *(release_folder(out, edition.period) for edition in order.editions)}:
        move.finish(release)
    if index.replaced_periods(out):
        index.withdraw_summary(out)
    # A period that left the series keeps its release, but its work files would only hoard microdata.
    for release in (out, *(out.iterdir() if order.series else ())):
        keep_private(release)
    kept = {Unit.of(out / WORK, edition.period).folder for edition in order.editions}
    for folder in (out / WORK).iterdir():
        if re.fullmatch(UNIT_PATTERN, folder.name) and folder not in kept:
            shutil.rmtree(folder)


def _plan(order: Order, planner: Planner) -> list[Agenda | ReleaseOutcome]:
    editions: list[Agenda | ReleaseOutcome] = []
    for edition in order.editions:
        try:
            editions.append(planner.agenda(edition))
        except (InputError, OSError) as error:
            folder = release_folder(planner.out, edition.period)
            editions.append(outcome.stopped(edition.period, folder, as_stop(error)))
    return editions
