"""How the Snakefile learns what to make, and how its run starts and ends.

It is read in one of three ways:

    by `skewci run`     in the work folder, which the command has locked and planned
    by `snakemake`      the handlers `onstart`, `onsuccess` and `onerror` do what the command would
    as a module         Snakemake ignores a module's handlers, so each job locks and plans for itself

Nothing is written until Snakemake starts its jobs.
"""

import os
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
from logging import LogRecord
from pathlib import Path
from typing import Any, NoReturn

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from skewci.core.errors import InputError, listing
from skewci.release import lock, outcome
from skewci.release.agenda import Planner
from skewci.release.editions import Order, order_from, read_order
from skewci.release.files import read_record
from skewci.release.index import write_index
from skewci.release.rules import RuleParts
from skewci.release.session import Session, open_session, tidy
from skewci.release.stages import PUBLISH
from skewci.release.status import EXPECTED, as_stop, complain, warn
from skewci.release.workers import workers_of
from skewci.release.workspace import SCHEDULE, WORK, Progress, Schedule, Unit, make_work_folder, output_folder

_CONFIG = Path("config/config.yaml")
_OUT = "reports"


class Project(RuleParts):
    """A config and its output folder, for the Snakefile: the rules' parts, their jobs and the handlers."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._session: Session | None = None
        self._held = ExitStack()
        hosted = not workflow.modifier.is_main_snakefile()
        schedule = read_record(Schedule, Path(SCHEDULE)) if lock.is_in_a_run() else None
        try:
            if schedule:
                order, out = Order(schedule.editions), schedule.out
            else:
                order, out = _from_host(config) if hosted else _from_command_line(workflow)
            planner = Planner(output_folder(out), bool(schedule and schedule.accept_changes))
        except EXPECTED as error:
            if hosted:
                raise WorkflowError(f"skewci: {as_stop(error)}") from None
            _exit(error)
        super().__init__(workflow, order, planner, out, hosted=hosted, planned=schedule is not None)
        logger.addFilter(self._is_worth_logging)

    def _is_worth_logging(self, record: LogRecord) -> bool:
        """Snakemake warns when a rule's outputs appear before it runs, as those of `release` always do."""
        message = str(record.msg)
        is_early = "were not present when the DAG was created" in message
        return not (is_early and any(repr(name) in message for name in self.released_files()))

    def run_stage(self, stage: str, wildcards: Any, output: Any, log: Any) -> None:
        """The job of a stage's rule. A worker runs it, where a crash cannot take Snakemake along."""
        unit, folder = Unit(self.planner.out / WORK / wildcards.unit), self._work / wildcards.unit
        outputs = [Path(path).relative_to(folder).as_posix() for path in output if path != output.receipt]
        if self.hosted:
            with self._turn():
                tidy(self.order, self.planner.out)
                self.planner.save(self.planner.agenda(self.editions[wildcards.unit]))
        elif not unit.agenda.exists():
            raise self._failure("its edition was refused.")
        with self._turn() if stage == PUBLISH else nullcontext():
            done = workers_of(unit.folder.parent).run(stage, wildcards.unit, outputs, Path(log[0]))
        said = read_record(Progress, unit.progress(stage)) or Progress(state="running")
        if not done:
            raise self._failure(said.message or outcome.silent_failure(unit.folder.parent, [stage]))
        if self.hosted and said.warning:
            warn(said.warning)
        if self.hosted and stage == PUBLISH:
            agenda = unit.read_agenda()
            outcome.print_notes({agenda.edition.period: outcome.read_notes(agenda.release)})

    def write_index(self) -> None:
        """The job of the rule `index`."""
        with self._turn():
            write_index(self.order, self.planner.out)

    def start(self) -> None:
        """Locks the folder for a plain `snakemake`."""
        if self.planned:
            return
        try:
            self._session = self._held.enter_context(open_session(self.order, self.planner))
            self._session.schedule(self._session.agendas)
        except EXPECTED as error:
            _exit(error)
        os.environ[lock.TOKEN_VARIABLE] = self._session.claim.token
        stale = [agenda.stale for agenda in self._session.agendas if agenda.stale]
        if stale and self._workflow.local_exec and self._workflow.execution_settings.use_threads:
            workers_of(self._session.work).start(stale[0], min(len(stale), self._workflow.cores))

    def finish(self, succeeded: bool) -> None:
        """Ends a plain `snakemake` with the message and exit status of `skewci run`."""
        # The timers of Snakemake's rate limiter would keep it alive for another second.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        # Without an error, Snakemake stops short only when it is asked to, as by --until.
        if self._session and (summary := self._session.finish(partial=succeeded)).error:
            complain(summary.error)
            sys.exit(int(summary.status))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """A job's turn to change the output folder. Outside a host, the run holds the lock throughout."""
        try:
            with lock.borrow(make_work_folder(self.planner.out)) if self.hosted else nullcontext():
                yield
        except EXPECTED as error:
            raise self._failure(str(as_stop(error))) from None

    def _failure(self, message: str) -> Exception:
        """A run prints the message at its end. It can quote the data, so it stays out of Snakemake's log."""
        return WorkflowError(f"skewci: {message}" if self.hosted else "The job failed; the reason follows.")


def _from_host(config: Mapping[str, Any]) -> tuple[Order, Path]:
    if "out" not in config:
        raise InputError("the module's `config` needs `out`, the output folder, beside a run's settings.")
    return order_from({key: value for key, value in config.items() if key != "out"}), Path(str(config["out"]))


def _from_command_line(workflow: Any) -> tuple[Order, Path]:
    """Snakemake's own ways to change settings are refused, as they would bypass the manifest."""
    settings = workflow.config_settings
    if unknown := [key for key in settings.config if key != "out"]:
        raise InputError(f"--config takes only out=FOLDER. Put {listing(unknown)} in the config file.")
    if len(settings.configfiles) > 1:
        raise InputError("--configfile takes one file.")
    path = Path(settings.configfiles[0]) if settings.configfiles else _CONFIG
    return read_order(path), Path(str(settings.config.get("out", _OUT)))


def _exit(error: BaseException) -> NoReturn:
    stop = as_stop(error)
    complain(stop)
    sys.exit(int(stop.status))
