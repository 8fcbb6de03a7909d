"""How a run ended. `skewci run --json` prints these records, so their fields are a public format."""

import json
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from skewci.release.files import read_record
from skewci.release.stages import PUBLISH
from skewci.release.status import Status, Stop, say
from skewci.release.workspace import RUN_LOG, Agenda, Progress
from skewci.store import names
from skewci.store.manifest import AUDIT

_FULL_DISK_BYTES = 1_000_000
_LOG_LINES = 12


class StageOutcome(BaseModel, frozen=True):
    """How one stage fared. `reason` says why the stage had to run."""

    name: str
    state: Literal["current", "pending", "running", "done", "failed"]
    reason: str | None = None
    seconds: float | None = None


class ReleaseOutcome(BaseModel, frozen=True):
    """How the run fared for one release.

    `notes` are the doubts about the data and the design that bear on the released numbers.
    """

    period: str | None
    folder: Path
    result: Literal["released", "unchanged", "pending", "refused", "gated", "failed"]
    status: Status = Status.DONE
    error: str | None = None
    notes: list[str] = []
    stages: list[StageOutcome] = []


class Summary(BaseModel, frozen=True):
    format_version: int = 1
    status: Status
    error: str | None = None
    seconds: float | None = None
    releases: list[ReleaseOutcome] = []


def stopped(period: str | None, folder: Path, stop: Stop) -> ReleaseOutcome:
    result = {Status.REFUSED: "refused", Status.GATED: "gated"}.get(stop.status, "failed")
    return ReleaseOutcome(period=period, folder=folder, result=result, status=stop.status, error=str(stop))


def read_progress(agenda: Agenda) -> dict[str, Progress]:
    """What the jobs of this run have said so far."""
    found = {stage: read_record(Progress, agenda.unit.progress(stage)) for stage in agenda.stages}
    return {stage: progress for stage, progress in found.items() if progress}


def warnings(agenda: Agenda) -> Iterator[str]:
    place = f"period {agenda.edition.period}: " if agenda.edition.period else ""
    return (place + each.warning for each in read_progress(agenda).values() if each.warning)


def read_notes(release: Path) -> list[str]:
    """They are read from the release, so a run with nothing to do has them too."""
    return notes_in(release / AUDIT)


def notes_in(stage_files: Path) -> list[str]:
    paths = (stage_files / name for name in (names.CODEBOOK, names.DESIGN, names.REPORT_NOTES))
    records = (json.loads(path.read_bytes()) for path in paths if path.is_file())
    return list(dict.fromkeys(note for record in records for note in record.get("notes", [])))


def print_notes(by_period: Mapping[str | None, list[str]]) -> None:
    """A note that several periods have is said once."""
    for note in dict.fromkeys(note for notes in by_period.values() for note in notes):
        periods = [period for period, notes in by_period.items() if period and note in notes]
        place = f"period{'s' * (len(periods) > 1)} {', '.join(periods)}: " if periods else ""
        say(f"skewci: note: {place}{note}", sys.stderr)


def stage_outcomes(agenda: Agenda, progress: dict[str, Progress]) -> list[StageOutcome]:
    def of(stage: str) -> StageOutcome:
        reason = agenda.stages[stage].reason
        if said := progress.get(stage):
            return StageOutcome(name=stage, state=said.state, reason=reason, seconds=said.seconds)
        return StageOutcome(name=stage, state="pending" if reason else "current", reason=reason)

    return [of(stage) for stage in agenda.stages]


def planned(agenda: Agenda) -> ReleaseOutcome:
    """The outcome of a dry run."""
    result = "pending" if agenda.stale else "unchanged"
    stages = stage_outcomes(agenda, {})
    return ReleaseOutcome(period=agenda.edition.period, folder=agenda.release, result=result, stages=stages)


def ended(agenda: Agenda, partial: bool) -> ReleaseOutcome:
    """The outcome once Snakemake is gone. Unless a `partial` run was asked for, the last stage must end."""
    progress, period, folder = read_progress(agenda), agenda.edition.period, agenda.release
    failed = [each for each in progress.values() if each.state == "failed"]
    cut_short = [stage for stage, each in progress.items() if each.state == "running"]
    published = agenda.unit.receipt(PUBLISH).exists()
    if failed:
        outcome = stopped(period, folder, Stop(failed[0].message or "", failed[0].status))
    elif cut_short or not (published or partial):
        outcome = stopped(period, folder, Stop(silent_failure(agenda.unit.folder.parent, cut_short)))
    elif not published:
        outcome = ReleaseOutcome(period=period, folder=folder, result="pending")
    else:
        result = "released" if progress or agenda.stale else "unchanged"
        outcome = ReleaseOutcome(period=period, folder=folder, result=result, notes=read_notes(folder))
    stages = [
        stage.model_copy(update={"state": "failed"}) if stage.state == "running" else stage
        for stage in stage_outcomes(agenda, progress)
    ]
    return outcome.model_copy(update={"stages": stages})


def summary_alone(
    periods: list[ReleaseOutcome], out: Path, result: Literal["released", "pending"]
) -> list[ReleaseOutcome]:
    """The outcome of a series' summary, unless a period with the same result implies it."""
    if any(each.result == result for each in periods):
        return []
    state = "done" if result == "released" else "pending"
    stage = StageOutcome(name="index", state=state, reason="the series' summary is missing or out of date")
    return [ReleaseOutcome(period=None, folder=out, result=result, stages=[stage])]


def silent_failure(work: Path, cut_short: Sequence[str] = ()) -> str:
    """The likeliest cause when no job could leave a message."""
    log = work / RUN_LOG
    if shutil.disk_usage(work).free < _FULL_DISK_BYTES:
        return f"No space left on device: {work}"
    if cut_short:
        return f"the {cut_short[0]} stage was killed, perhaps for lack of memory or time. Run again to go on."
    if not log.exists():
        return "Snakemake stopped early; its messages are above."
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    return "\n    ".join([f"Snakemake stopped early. The end of {log}:", *lines[-_LOG_LINES:]])


def summarize(releases: list[ReleaseOutcome]) -> Summary:
    """With several kinds of failure in a series, the status is the lowest: a failure outranks a refusal."""
    periods_by_error: dict[str, list[str]] = {}
    for release in releases:
        if release.error is not None:
            periods_by_error.setdefault(release.error, []).extend(filter(None, [release.period]))
    errors = [
        f"period{'s' * (len(periods) > 1)} {', '.join(periods)}: {error}" if periods else error
        for error, periods in periods_by_error.items()
    ]
    status = min((release.status for release in releases if release.status), default=Status.DONE)
    return Summary(status=status, error="\n".join(errors) or None, releases=releases)
