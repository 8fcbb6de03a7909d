"""A page of one table, or of the whole report, made by a run's own stages in a private folder."""

import re
from collections.abc import Mapping
from importlib import import_module
from itertools import takewhile
from pathlib import Path

from skewci.core.config.parse import read_yaml
from skewci.core.config.run import Config
from skewci.core.errors import HeldBack, InputError, nearest
from skewci.release.checksums import stamp
from skewci.release.dependencies import params_of
from skewci.release.editions import Edition, read_order
from skewci.release.files import write_whole
from skewci.release.gates import disclosures
from skewci.release.inputs import files_by_section, readable_inputs
from skewci.release.outcome import notes_in
from skewci.release.stages import stages_for
from skewci.release.status import Stop, as_stop
from skewci.release.steps.report import results_of
from skewci.release.workspace import WORK
from skewci.report.build import build_report
from skewci.report.formats.html import Page
from skewci.report.formats.templating import environment
from skewci.report.words import Words
from skewci.store import names
from skewci.store.manifest import MANIFEST

# A preview's file starts with this, and only such a file is replaced.
_MARK = b"<!-- skewci preview -->\n"
# The other choices pass over what may only mention the tag.
_BODY = re.compile(r"(?is)<!--.*?-->|<(style|script|title)\b.*?</\1|(?P<body><body\b[^>]*>)")
_BLANK = '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>Preview</title><body></body></html>\n'


class Preview:
    """Keeps the stages' files in `work`, so that after an edit only the stages that it bears on run again."""

    def __init__(self, source: Path, table: str | None, period: str | None, work: Path) -> None:
        self._source, self._table, self._period, self._work = source, table, period, work
        self._stamps: dict[Path, str | None] = {}
        # By stage, all that its files in `work` were made from.
        self._made_from: dict[str, object] = {}

    @property
    def is_stale(self) -> bool:
        return any(_stamp(path) != seen for path, seen in self._stamps.items())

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
        write_whole(out, _MARK + (page[:at] + banner + page[at:]).encode(), private=True)
        return fault

    def _page(self) -> tuple[str, dict[str, object]]:
        edition = self._edition()
        whole = edition.config()
        config = whole if self._table is None else _alone(whole, self._table)
        self._compute(edition, config)
        if config.confidentiality and (disclosed := list(disclosures(self._work))):
            raise HeldBack(*disclosed)
        (self._work / names.REPORT_NOTES).unlink(missing_ok=True)
        words = Words.of(config.report)
        report = build_report(config, results_of(config, self._work), words)
        facts: dict[str, object] = {
            "table": self._table,
            "period": edition.period,
            "notes": notes_in(self._work),
            "is_unprotected": whole.confidentiality and not config.confidentiality,
        }
        return Page(report, config.report, words).for_screen(), facts

    def _edition(self) -> Edition:
        self._watch(self._source)
        if isinstance(written := read_yaml(self._source), Mapping) and "style" in written:
            self._watch(self._source.parent / str(written["style"]))
        editions = {each.period: each for each in read_order(self._source).editions}
        if self._period is None:
            return [*editions.values()][-1]
        if self._period not in editions:
            periods = [*filter(None, editions)]
            advice = nearest(self._period, periods) if periods else "The config has no `series`."
            raise InputError(f"--period: there is no period '{self._period}'. {advice}")
        return editions[self._period]

    def _compute(self, edition: Edition, config: Config) -> None:
        params = params_of(edition, config)
        files = {name: [*map(self._watch, paths)] for name, paths in files_by_section(config).items()}
        readable_inputs(config)
        for stage in takewhile(lambda each: each.name != "report", stages_for(config)):
            needs = (
                [params[name] for name in stage.params],
                [files[name] for name in stage.sections],
                [self._made_from[name] for name in stage.follows],
            )
            # Taken out first, since a stage that fails may leave half of its files.
            if self._made_from.pop(stage.name, None) != needs:
                import_module(stage.module).run(config, self._work)
            self._made_from[stage.name] = needs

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
    if out.exists() and not (out.is_file() and _MARK.startswith(out.read_bytes()[: len(_MARK)])):
        raise InputError(f"--out: {out} is not a preview, and will not be replaced. Choose another name.")
