"""Runs Snakemake for `skewci run`, watches its jobs and stops it cleanly."""

import getpass
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from skewci.core.config import bundled
from skewci.core.errors import InputError, nearest
from skewci.release import lock, outcome, system
from skewci.release.agenda import Planner
from skewci.release.editions import Order
from skewci.release.outcome import StageOutcome, Summary
from skewci.release.session import Session, open_session
from skewci.release.status import Status
from skewci.release.workers import python_environment
from skewci.release.workspace import RUN_LOG, Agenda, output_folder

_POLL_SECONDS = 0.1
# With inputs of this size, the audit takes longer than a worker of its own takes to start.
_LARGE_BYTES = 2_000_000

# Called again and again during a run with a period, or None, and the state of its stages.
Watcher = Callable[[str | None, list[StageOutcome]], None]


def unwatched(period: str | None, stages: list[StageOutcome]) -> None:
    """The watcher of a quiet run."""


@dataclass(frozen=True)
class Execution:
    """Where and how the jobs run. None of it can change a result."""

    cores: int | None = None
    profile: str = "local"
    snakemake_options: Sequence[str] = ()

    @property
    def is_local(self) -> bool:
        return self.profile == "local" and not any("--executor" in each for each in self.snakemake_options)

    def options(self) -> list[str]:
        """Snakemake's command line."""
        default = bundled.DEFAULT_PROFILE
        shipped = {"local": default, "slurm": bundled.SLURM_PROFILE}
        profile = shipped.get(self.profile, Path(self.profile).absolute())
        if not profile.exists():
            advice = nearest(self.profile, list(shipped))
            raise InputError(f"--profile: there is no profile or folder '{self.profile}'. {advice}")
        cores = self.cores or ("all" if self.profile == "local" else None)
        return [
            *("--snakefile", str(bundled.SNAKEFILE), "--profile", str(profile)),
            *("--workflow-profile", str(default)),
            # Our receipts record how each file was made, so Snakemake need not.
            "--drop-metadata",
            *(("--cores", str(cores)) if cores else ()),
            *self.snakemake_options,
        ]

    def engine(self, agendas: list[Agenda]) -> list[str]:
        """The command that starts Snakemake, and a worker for each edition that can run at once."""
        stages = dict.fromkeys(stage for agenda in agendas for stage in agenda.stale)
        # Options or another profile may send the jobs elsewhere. Workers then start when they are needed.
        is_plain = self.profile == "local" and not self.snakemake_options
        cores = self.cores or os.cpu_count() or 1
        workers = min(len(agendas), cores) if is_plain else 0
        audits_apart = (
            workers < cores and sum(each.checksum.bytes for each in agendas[0].inputs) > _LARGE_BYTES
        )
        arguments = str(workers), str(int(audits_apart)), ",".join(stages)
        return [sys.executable, "-P", "-m", "skewci.release.engine", *arguments]

    def refuse_unquotable(self, out: Path) -> None:
        """Snakemake quotes paths for a cluster's shell by Python's rules, which are not the shell's."""
        quoted = repr(str(out))
        if not self.is_local and ("\\" in quoted or (quoted[0] == '"' and {"$", "`"} & set(quoted))):
            raise InputError(
                f"Snakemake cannot pass the path {out} to a cluster. Choose an `--out` without a "
                "backslash, and without an apostrophe beside `$`, a backtick or a double quote."
            )


def run(
    order: Order, out: Path, execution: Execution, accept_changes: bool = False, watcher: Watcher = unwatched
) -> Summary:
    """Brings `out` up to date. When it already is, Snakemake is not even started."""
    options, out = execution.options(), output_folder(out)
    execution.refuse_unquotable(out)
    with open_session(order, Planner(out, accept_changes)) as session:
        # Options such as --forceall are about stages that are current, too.
        agendas = [agenda for agenda in session.agendas if agenda.stale or execution.snakemake_options]
        if not agendas:
            return session.finish()
        session.schedule(agendas)
        snakemake = _start([*execution.engine(agendas), *options], session)
        _supervise(snakemake, session, agendas, watcher)
        summary = session.finish()
        if snakemake.returncode and summary.error is None:
            error = outcome.silent_failure(session.work)
            return Summary(status=Status.FAILED, error=error, releases=summary.releases)
        return summary


def _start(command: list[str], session: Session) -> subprocess.Popen[bytes]:
    """Output goes to a file, as a pipe that nobody reads would hang Snakemake."""
    environment = python_environment() | {lock.TOKEN_VARIABLE: session.claim.token}
    environment.pop("SNAKEMAKE_PROFILE", None)
    if not _has_cache_folder():
        environment["XDG_CACHE_HOME"] = str(session.work / "cache")
    try:
        getpass.getuser()
    except (ImportError, KeyError, OSError):
        environment["USER"] = "unknown"  # Snakemake needs a name, and a container's account may have none.
    # What a killed Snakemake left, whose work our receipts do, and logs that would pile up.
    for leftovers in ("incomplete", "log"):
        shutil.rmtree(session.work / ".snakemake" / leftovers, ignore_errors=True)
    with (session.work / RUN_LOG).open("wb") as log:
        # Snakemake is told to stop once, by us. A second Ctrl-C would keep it from cancelling its jobs.
        return system.start_apart(
            command,
            cwd=session.work,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        )


def _has_cache_folder() -> bool:
    """Snakemake cannot start without one, and a scheduler's account often has no home."""
    try:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        cache.mkdir(exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return os.access(cache, os.W_OK)


def _supervise(
    snakemake: subprocess.Popen[bytes], session: Session, agendas: list[Agenda], watcher: Watcher
) -> None:
    try:
        running = True
        while running:
            running = not _ends_within(snakemake, _POLL_SECONDS)
            for agenda in agendas:
                watcher(agenda.edition.period, outcome.stage_outcomes(agenda, outcome.read_progress(agenda)))
    finally:
        with system.uninterrupted():
            session.claim.dismiss()
            if not _ends_within(snakemake, lock.PATIENCE_SECONDS):
                system.kill_with_descendants(snakemake)


def _ends_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
