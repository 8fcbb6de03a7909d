"""The report rule: applies the reliability rules, and writes the public tables."""

import json
from functools import partial
from pathlib import Path

from skewci.core.config.report import ReportSettings
from skewci.core.config.run import Config
from skewci.report import inputs
from skewci.report.assessment import assess_run, with_confidential, write_verdicts
from skewci.report.build import Results, build_report
from skewci.report.estimates import releasable, releasable_tests, resting_on_few
from skewci.report.formats.html import Page
from skewci.report.model import Report
from skewci.report.public import write_public, write_quotations
from skewci.report.readjusting import readjusted
from skewci.report.words import Words
from skewci.store import names
from skewci.store.cells import load_rows
from skewci.store.confidentiality import withheld_ids
from skewci.store.data import load_codebook
from skewci.store.summary import load_design
from skewci.store.tabular import read_through_lists


def run(config: Config, work: Path) -> str | None:
    words = Words.of(config.report)
    return _write(build_report(config, results_of(config, work), words), config.report, words, work)


def results_of(config: Config, work: Path) -> Results:
    """What may be published. It leaves the rules' verdicts and notes in `work`."""
    estimates, domains = inputs.load_published(work), inputs.load_domains(work)
    assessment = assess_run(config, estimates, domains)
    if config.confidentiality:
        assessment = with_confidential(assessment, estimates, withheld_ids(work))
        domains = {name: own.without_sizes() for name, own in domains.items()}
    write_verdicts(work / names.RELIABILITY, estimates, assessment)
    estimates = readjusted(estimates, assessment.verdicts, config.tables, partial(inputs.load_moments, work))
    released = releasable(estimates, assessment.verdicts)
    if not config.confidentiality and (notes := list(resting_on_few(config.tables, released))):
        (work / names.REPORT_NOTES).write_bytes(json.dumps({"notes": notes}, indent=2).encode() + b"\n")
    has_tests = any(table.has_tests for table in config.tables)
    return Results(
        estimates=released,
        tests=releasable_tests(load_rows(work / names.TESTS_TYPED, read_through_lists), released)
        if has_tests
        else {},
        domains=domains,
        codebook=load_codebook(work),
        design=load_design(work),
        is_collapsed=inputs.has_collapsed_strata(work),
    )


def _write(report: Report, settings: ReportSettings, words: Words, work: Path) -> str | None:
    """The PDF is a stage of its own, which prints the page that is left for it here."""
    page = Page(report, settings, words).for_print() if "pdf" in settings.formats else ""
    (work / names.PRINT_HTML).write_bytes(page.encode())
    write_quotations(report, work)
    others = [name for name in settings.formats if name != "pdf"]
    return write_public(report, others, settings, words, work / names.PUBLIC)
