"""A page of one table, or of the whole report, made by a run's own stages in a private folder."""

import re
from collections.abc import Mapping
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path

from skewci.core.config.parse import read_yaml
from skewci.core.config.run import Config
from skewci.core.errors import HeldBack, InputError, nearest, placed
from skewci.release.checksums import digest, stamp
from skewci.release.dependencies import params_of
from skewci.release.editions import Edition, Order, read_order
from skewci.release.files import as_json, write_whole
from skewci.release.gates import disclosures
from skewci.release.inputs import files_by_section, readable_inputs
from skewci.release.outcome import notes_in
from skewci.release.ownership import PREVIEW_MARK
from skewci.release.stages import stages_before_report
from skewci.release.status import Stop, as_stop
from skewci.release.steps.report import results_of
from skewci.release.workspace import WORK, Unit
from skewci.report.build import Results, build_report
from skewci.report.formats.html import Page
from skewci.report.formats.templating import environment
from skewci.report.words import Words
from skewci.store import names
from skewci.store.manifest import MANIFEST

# The other choices pass over what may only mention the tag.
_BODY = re.compile(r"(?is)<!--.*?-->|<(style|script|title)\b.*?</\1|(?P<body><body\b[^>]*>)")
_BLANK = '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>Preview</title><body></body></html>\n'


class Preview:
    """Keeps the stages' files in `work`, so that after an edit only the stages that it bears on run again."""

    def __init__(self, source: Path, table: str | None, period: str | None, work: Path) -> None:
        self._source, self._table, self._period, self._work = source, table, period, work
        self._stamps: dict[Path, str | None] = {}
        # By folder and stage, all that its files were made from.
        self._made_from: dict[tuple[Path, str], str] = {}
        self._config_fault: str | None = None

    @property
    def is_stale(self) -> bool:
        if any(_stamp(path) != seen for path, seen in self._stamps.items()):
            return True
        # A config that is refused cannot list its files, yet the fault may lie in one of control totals.
        return self._config_fault is not None and self._config_fault != self._fault_of_config()

    def write(self, out: Path, reloads: bool) -> Stop | None:
        """Writes the page. If there is a fault, the page shows it in place of any numbers."""
        self._stamps, fault = {}, None
        try:
            page, facts = self._page()
        except (InputError, OSError) as error:
            fault = as_stop(error)
            page, facts = _BLANK, {"fault": str(fault)}
        banner = environment().get_template("preview.html.j2").render(facts | {"reloads": reloads})
        # The user's own template may have no body tag.
        at = next((each.end() for each in _BODY.finditer(page) if each["body"]), 0)
        refuse_as_preview(out)  # A run may have made its folder a release since the last page.
        content = PREVIEW_MARK + (page[:at] + banner + page[at:]).encode()
        write_whole(out.parent.resolve() / out.name, content, private=True)
        return fault

    def _page(self) -> tuple[str, dict[str, object]]:
        try:
            order, shown = self._shown()
        except (InputError, OSError) as error:
            self._config_fault = str(error)
            raise
        self._config_fault = None
        edition, whole = shown[-1]
        config = whole if self._table is None else _alone(whole, self._table)
        if is_summary := self._shows_summary(order):
            page = self._summary(order, shown)
        else:
            words = Words.of(config.report)
            page = Page(build_report(config, self._results(edition, config), words), config.report, words)
        notes = (note for each, _ in shown for note in notes_in(self._folder(each)))
        return page.for_screen(), {
            "table": self._table,
            "period": None if is_summary else edition.period,
            "notes": [*dict.fromkeys(notes)],
            "lacks_text": self._period and not self._table and order.text_of_summary(self._period),
            "is_unprotected": whole.confidentiality and not config.confidentiality,
        }

    def _shows_summary(self, order: Order) -> bool:
        """A series with changes has its text in a report of its own."""
        return bool(order.series and order.series.changes) and self._table is None and self._period is None

    def _summary(self, order: Order, shown: list[tuple[Edition, Config]]) -> Page:
        # Imported here, so that a preview of one table does not wait for it.
        from skewci.release.series.publication import Computed, series_report

        if text := order.text_of_summary(str(shown[-1][0].period)):
            self._watch(text)
        periods = {}
        for edition, config in shown:
            self._results(edition, config)  # For its stage files, its audit of disclosure and its notes.
            periods[str(edition.period)] = Computed(self._folder(edition), config, edition.written)
        return Page(*series_report(order, periods, self._work))

    def _shown(self) -> tuple[Order, list[tuple[Edition, Config]]]:
        """The editions that the page needs."""
        self._watch(self._source)
        if isinstance(written := read_yaml(self._source), Mapping) and "style" in written:
            self._watch(self._source.parent / str(written["style"]))
        order = read_order(self._source)
        editions = order.editions if self._shows_summary(order) else order.editions[-1:]
        if self._period is not None:
            editions = [each for each in order.editions if each.period == self._period]
        if not editions:
            periods = [each.period for each in order.editions if each.period]
            advice = nearest(str(self._period), periods) if periods else "The config has no `series`."
            raise InputError(f"--period: there is no period '{self._period}'. {advice}")
        return order, [(each, each.config()) for each in editions]

    def _fault_of_config(self) -> str | None:
        try:
            self._shown()
        except (InputError, OSError) as error:
            return str(error)
        return None

    def _folder(self, edition: Edition) -> Path:
        return Unit.of(self._work, edition.period).folder

    def _results(self, edition: Edition, config: Config) -> Results:
        work = self._folder(edition)
        with placed(f"period {edition.period}") if edition.period else nullcontext():
            self._compute(edition, config, work)
        if config.confidentiality and (disclosed := list(disclosures(work))):
            raise HeldBack(*disclosed)
        (work / names.REPORT_NOTES).unlink(missing_ok=True)
        return results_of(config, work)

    def _compute(self, edition: Edition, config: Config, work: Path) -> None:
        params = params_of(edition, config)
        files = {name: [*map(self._watch, paths)] for name, paths in files_by_section(config).items()}
        readable_inputs(config)
        work.mkdir(parents=True, exist_ok=True)
        for stage in stages_before_report(config):
            needs = (
                [params[name] for name in stage.params],
                [files[name] for name in stage.sections],
                [self._made_from[work, name] for name in stage.follows],
            )
            # As in a run's keys, the order of a mapping counts: that of `derive`, or of a recode's groups.
            key = digest(as_json(needs))
            # Taken out first, since a stage that fails may leave half of its files.
            if self._made_from.pop((work, stage.name), None) != key:
                import_module(stage.module).run(config, work)
            self._made_from[work, stage.name] = key

    def _watch(self, path: Path) -> str | None:
        """Call it before the file is read, so that an edit in between shows later."""
        return self._stamps.setdefault(path, _stamp(path))


def _stamp(path: Path) -> str | None:
    try:
        return stamp(path)
    except (OSError, ValueError):
        return None


def _alone(config: Config, name: str) -> Config:
    """Which cells are confidential depends on every table, so one table alone is not protected."""
    look = config.report.model_copy(update={"text": None, "introduction": [], "technical_notes": False})
    return config.only(name).model_copy(update={"report": look, "confidentiality": None})


def refuse_as_preview(out: Path) -> None:
    """A preview stays out of every release, and replaces nothing but a preview."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out: {out} must end in .html.")
    for folder in (*out.parent.resolve().parents, out.parent.resolve()):
        if (folder / MANIFEST).exists() or (folder / WORK).exists():
            raise InputError(f"--out: {folder} is a release's folder. Write the preview somewhere else.")
    start = out.read_bytes()[: len(PREVIEW_MARK)] if out.is_file() else None
    if out.exists() and (start is None or not PREVIEW_MARK.startswith(start)):
        raise InputError(f"--out: {out} is not a preview, and will not be replaced. Choose another name.")
