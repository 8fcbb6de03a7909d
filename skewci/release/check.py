"""Runs the stages up to collapse in a private folder, and describes what they found."""

from collections.abc import Iterator, Sequence

from skewci.core.config.advice import method_advice
from skewci.core.config.run import Config, TableSettings
from skewci.core.data.codebook import Codebook
from skewci.core.errors import listing
from skewci.core.records.summary import DesignSummary
from skewci.ingest.scratch import scratch_folder
from skewci.release.editions import Edition
from skewci.release.inputs import readable_inputs
from skewci.release.steps import collapse, ingest, validate
from skewci.report.labels import unlabelled
from skewci.store import names
from skewci.store.data import load_codebook, load_data
from skewci.store.summary import load_design


def check_edition(edition: Edition) -> list[str]:
    """The lines to print. The last are YAML to paste into the config."""
    config = edition.config()
    readable_inputs(config)
    with scratch_folder() as work:
        for step in (ingest, validate, collapse):
            step.run(config, work)
        codebook, design = load_codebook(work), load_design(work)
        nameless = unlabelled(config, codebook, load_data(work))
        groups = (work / names.GROUPS).read_text(encoding="utf-8")
    tables = listing(table.name for table in config.tables)
    facts = [*_data(codebook, config), *_design(design, config), ("Tables", tables)]
    facts += [("Layout", each) for parts in config.parts_by_table for each in _layouts(parts)]
    facts += [("No label", each) for each in nameless]
    if advice := method_advice(edition.written):
        facts.append(("Advice", advice))
    lines = [f"{label:<13}{text}" for label, text in facts]
    return ["The config, the data and the design are in order.", "", *lines, "", groups.rstrip()]


def _layouts(parts: Sequence[TableSettings]) -> list[str]:
    """A line to paste into the table, or one for each part if they differ."""
    pivots = {part.name: part.pivots(parts)[1] for part in parts}
    if len({*pivots.values()}) == 1:
        pivots = {parts[0].whole_name: pivots[parts[0].name]}
    return [f"{pivot}  # {name}" for name, pivot in pivots.items()]


def _data(codebook: Codebook, config: Config) -> Iterator[tuple[str, str]]:
    for source in codebook.sources:
        yield "File", f"{source.name}: {source.rows:,} rows, read as {source.read_as}"
    for join in codebook.joins:
        counts = (
            f"{join.matched:,} rows matched, {join.unmatched:,} did not, {join.unused:,} of its own unused"
        )
        yield "Join", f"{listing(join.files)} on {listing(join.key)}: {counts}"
    if config.data.keep is not None:
        yield (
            "Keep",
            f"{codebook.rows:,} rows have {config.data.keep}. Unlike `where`, this changes the design.",
        )
    if made := [f"{count:,} in {column}" for column, count in codebook.made_missing.items() if count]:
        yield "Made missing", listing(made)
    for pattern, columns in codebook.patterns.items():
        yield "Pattern", f"{pattern} stands for {listing(columns, 24)}"
    for note in codebook.notes:
        yield "Note", note


def _design(design: DesignSummary, config: Config) -> Iterator[tuple[str, str]]:
    settings, weights = config.design, design.weights
    yield "Rows", f"{design.rows:,}, of which {design.zero_weight_rows:,} have weight 0"
    spread = f"from {weights.percentiles[0]:,.8g} to {weights.percentiles[100]:,.8g}"
    yield "Weights", f"{settings.weight}: {spread}, summing to {weights.total:,.10g}"
    if settings.strata or settings.psu or design.uses_psus:
        yield "Strata", f"{design.strata:,} ({listing(settings.strata_columns) or 'no column given'})"
        yield "PSUs", f"{design.psus:,} ({listing(settings.psu_columns) or 'each row is one'})"
    if settings.probability:
        yield "Probability", f"{settings.probability}, for Brewer's approximation"
    for at, (stage, units) in enumerate(zip(settings.stages, design.later_units, strict=True), 2):
        strata = f", in strata ({stage.strata})" if stage.strata else ""
        stated = (
            f"{stage.correction} {getattr(stage, stage.correction)}"
            if stage.correction
            else "with replacement"
        )
        yield f"Stage {at}", f"{units:,} units ({stage.unit or 'each row is one'}){strata}; {stated}"
    if design.certainty_strata:
        yield "Certainty", f"strata {listing(design.certainty_strata)}"
    if design.lonely_strata:
        yield "One PSU", f"strata {listing(design.lonely_strata)}, handled by `{settings.lonely_psu}`"
    if design.replicate_type:
        yield "Replicates", f"{design.replicates:,} of type {design.replicate_type}"
    for step, done in zip(settings.weighting_steps, design.weighting_steps, strict=True):
        factors = f"factors {done.least_ratio:.3g} to {done.greatest_ratio:.3g}"
        if step.trim:
            yield "Trimming", f"{done.trimmed:,} weights at a limit, {factors}"
        elif step.respondents:
            yield "Nonresponse", f"{done.function}, for {done.nonrespondents:,} nonrespondents, {factors}"
        else:
            when = f"here, {factors}" if done.solved else "beforehand"
            yield "Calibration", f"{done.function}, to {len(done.totals):,} totals, done {when}"
    if design.imputations > 1:
        yield "Imputations", f"{design.imputations}, each of those rows"
    yield "Design df", f"{design.df:,g}"
    yield from (("Note", note) for note in design.notes)
