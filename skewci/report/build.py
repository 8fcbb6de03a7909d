"""Builds the report's model from the estimates that may be released."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import mode

from skewci.core.config.report import ReportSettings
from skewci.core.config.run import Config, TableSettings
from skewci.core.data.codebook import Codebook
from skewci.core.records.summary import DesignSummary
from skewci.report.about import About
from skewci.report.estimates import Estimate, Significance
from skewci.report.figures import completed, draw
from skewci.report.footnotes import Marks, cells_in
from skewci.report.inputs import Domains, read_users
from skewci.report.labels import Labeller, conditions_in
from skewci.report.layout import arrange
from skewci.report.layout.roles import model_names
from skewci.report.model import Display, Grid, Report, Topic
from skewci.report.naming import Naming, named_levels
from skewci.report.notes import standing_notes, unstandardized
from skewci.report.numbers import NumberStyle
from skewci.report.part import Part
from skewci.report.records import estimate_records, significance_record
from skewci.report.significance import notes_on_tests
from skewci.report.text.quoting import Quotable
from skewci.report.titles import title_of, variables_of
from skewci.report.words import Words


@dataclass(frozen=True)
class Results:
    """What the earlier stages found. The mappings are by table; `is_collapsed` if strata were joined."""

    estimates: Mapping[str, list[Estimate]]
    domains: Mapping[str, Domains]
    codebook: Codebook
    design: DesignSummary
    is_collapsed: bool = False
    tests: Mapping[str, list[Significance]] = field(default_factory=dict)


def parts_by_table(config: Config, results: Results, words: Words) -> list[list[Part]]:
    """Each published table's parts, with their estimates, labels and rounding."""
    style = NumberStyle(config.report)
    measures = (each.key.measure for own in results.estimates.values() for each in own)
    levels = named_levels(config.tables, results.domains, measures)
    labels = Labeller(results.codebook, config.data.labels, levels, words, conditions_in(config.data))

    def part(table: TableSettings) -> Part:
        own = labels.with_groups(table.groups).with_formula(table.formula).renamed(table.layout.rename)
        naming = Naming(
            table,
            results.domains.get(table.name, Domains({}, [])),
            own,
            words,
            style,
            config.report.has_databank,
        )
        return Part(naming, results.estimates.get(table.name, []), results.tests.get(table.name, []))

    return [list(map(part, tables)) for tables in config.parts_by_table]


def build_report(config: Config, results: Results, words: Words) -> Report:
    settings, tables = config.report, parts_by_table(config, results, words)
    about = About(config, tables[0][0].naming.labels, words, NumberStyle(settings))
    displays = [build_display(parts, number, config) for number, parts in enumerate(tables, 1)]
    topics = about.topics(results.design, results.is_collapsed, results.estimates)
    report = report_of(config, displays, topics, words)
    return with_own_text(
        report,
        config,
        (Quotable(part, each) for own in tables for part in own for each in part.estimates),
        words,
    )


def report_of(config: Config, displays: Sequence[Display], topics: list[Topic], words: Words) -> Report:
    """The tables and technical notes under the config's front matter."""
    settings = config.report
    return Report(
        title=config.title,
        subtitle=settings.subtitle or "",
        publisher=settings.publisher or "",
        introduction=settings.introduction,
        language=settings.language,
        paper=settings.paper,
        tables=completed(displays, words),
        figures_first=settings.figures_first,
        topics=technical_notes(settings, topics),
    )


def technical_notes(settings: ReportSettings, automatic: list[Topic]) -> list[Topic]:
    if isinstance(own := settings.technical_notes, bool):
        return automatic if own else []
    return [Topic(heading, paragraphs, []) for heading, paragraphs in own.items()]


def with_own_text(report: Report, config: Config, estimates: Iterable[Quotable], words: Words) -> Report:
    """The report with the text that the config names, if any."""
    if (path := config.report.text) is None:
        return report
    # Imported here, so that a report without a text does not wait for the Markdown parser.
    from skewci.report.text.composing import with_text

    return with_text(report, path.name, read_users(path, "text"), estimates, words)


def build_display(parts: Sequence[Part], number: int, config: Config) -> Display:
    """One published table."""
    first, words, marks = parts[0].table, parts[0].naming.words, Marks(config.own_marks)
    records = [estimate_records(part) for part in parts]
    grids, whole, unplaced, left_out = arrange(parts, records, marks)
    source = first.source or config.report.source
    notes = [
        *(note for part in parts for note in part.table.notes),
        *_own_universes(parts),
        *unstandardized(parts),
        " ".join(dict.fromkeys(notes_on_tests(parts, unplaced))),
        standing_notes(parts, bool(config.reliability), config.report.automatic_notes),
        words("source", source=source) if source else "",
    ]
    tests = (significance_record(part, test) for part in parts for test in part.tests)
    title = title_of(parts)
    return Display(
        number=number,
        name=first.whole_name,
        title=title,
        subtitles=list(_subtitles(parts, grids[0])),
        grids=grids,
        whole=whole,
        records=[*(record for own in records for record in own), *tests],
        footnotes=marks.footnotes(cells_in(grids), parts[0].naming),
        notes=list(dict.fromkeys(filter(None, notes))),
        figure=draw(parts, records, left_out, marks, title),
        is_landscape=first.layout.orientation == "landscape",
        has_panels=first.layout.panels,
    )


def _subtitles(parts: Sequence[Part], main: Grid) -> Iterator[str]:
    """The unit and the universe, if all parts share them, and a lone model's sample size."""
    naming, estimates = parts[0].naming, parts[0].estimates
    unit = naming.unit()
    if unit and all(part.naming.unit() == unit for part in parts) and unit not in main.caption:
        yield unit
    if universe := _usual_universe(parts):
        yield naming.words("universe", universe=universe)
    if len(parts) == 1 and naming.is_model and estimates and not naming.table.by:
        yield naming.words("labelled", name=naming.words("n"), value=naming.style.fixed(estimates[0].n))


def _usual_universe(parts: Sequence[Part]) -> str:
    """That of most parts, if the others only narrow it."""
    usual = mode(part.naming.universe for part in parts)
    where = next(part.table.where or "" for part in parts if part.naming.universe == usual)
    return (
        usual
        if all(
            part.naming.universe == usual or (where and where in (part.table.where or "")) for part in parts
        )
        else ""
    )


def _own_universes(parts: Sequence[Part]) -> Iterator[str]:
    usual, models = _usual_universe(parts), model_names(parts)
    for at, part in enumerate(parts):
        naming, table, words = part.naming, part.table, part.naming.words
        stated = [each for each in (table.column, table.section, table.label) if each]
        if naming.universe not in (usual, *stated):
            has_mates = sum(each.table.column == table.column for each in parts) > 1 and not table.label
            subject = [words.series(variables_of(part)) or naming.statistic] * (not stated or has_mates)
            name = models.get(at) or ", ".join([*stated, *subject])
            yield words("own_universe", part=name, universe=naming.universe or words("all"))
