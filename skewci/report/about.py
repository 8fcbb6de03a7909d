"""The technical notes: the design, the weighting, the methods and the reliability rules in plain words."""

from collections.abc import Iterator, Mapping

from skewci.core import flags
from skewci.core.config.calibration import Calibration
from skewci.core.config.estimates import statistic_names
from skewci.core.config.figure import FigureSettings
from skewci.core.config.intervals import ADJUSTED_METHODS, WALD_METHODS
from skewci.core.config.reliability import Rule
from skewci.core.config.run import Config
from skewci.core.records.summary import CalibrationSummary, DesignSummary
from skewci.report.estimates import Estimate
from skewci.report.labels import Labeller
from skewci.report.model import Topic
from skewci.report.numbers import NumberStyle
from skewci.report.universe import Threshold, Universe
from skewci.report.words import Words

_MOST_NAMES = 12
# Below this a gap is rounding error, whose digits differ between machines.
_NEGLIGIBLE_GAP = 1e-6


class About:
    def __init__(self, config: Config, labels: Labeller, words: Words, style: NumberStyle) -> None:
        self._config, self._labels, self._words, self._style = config, labels, words, style
        # Each request with the number of the table that it is published in.
        self._numbered = [
            (str(number), table) for number, parts in enumerate(config.parts_by_table, 1) for table in parts
        ]

    def topics(
        self, design: DesignSummary, is_collapsed: bool, estimates: Mapping[str, list[Estimate]]
    ) -> list[Topic]:
        """`is_collapsed` says that some strata were joined into groups."""
        moments = self._moments(estimates)
        uses_groups = bool(moments.keys() - {"simple"}) or self._collapses_variance(design)
        design_text = list(self._design_text(design))
        if any(flags.LATER_STAGE in each.flag for own in estimates.values() for each in own):
            design_text.append(self._words("later_stage"))
        topics = [
            Topic(self._words("design"), design_text, list(self._design_facts(design))),
            self._calibration(design),
            self._methods(moments, estimates),
            self._collapsing(design) if uses_groups and is_collapsed else None,
            self._reliability(),
            self._confidentiality(),
        ]
        return [topic for topic in topics if topic]

    def _design_text(self, design: DesignSummary) -> Iterator[str]:
        settings, words = self._config.design, self._words
        yield words("about_design")
        sentences = []
        for key, values in design.sentences:
            kind = words.get(f"replicates_{values.get('type')}", str(values.get("type")))
            sentences.append(words(key, **values | {"type": kind}))
        plain = (
            number for number, table in self._numbered if table.has_differences and not table.difference_fpc
        )
        if settings.correction and (numbers := list(dict.fromkeys(plain))):
            sentences.insert(1, words("process_differences", tables=words.listing(numbers, _MOST_NAMES)))
        if design.lonely_strata:
            strata = words.listing(design.lonely_strata, _MOST_NAMES)
            sentences.append(words(f"lonely_{settings.lonely_psu}", strata=strata))
        if design.imputations > 1:
            sentences.append(words("imputed", count=design.imputations))
        yield " ".join(sentences)

    def _design_facts(self, design: DesignSummary) -> Iterator[tuple[str, str]]:
        words, style = self._words, self._style
        counts = {
            "records": design.rows,
            "zero_weight_records": design.zero_weight_rows,
            "strata": design.strata * design.uses_psus,
            "certainty_strata": len(design.certainty_strata),
            "psus": design.psus * design.uses_psus,
            "replicates": design.replicates,
        }
        yield from ((words(key), style.fixed(count)) for key, count in counts.items() if count)
        for stage, units in enumerate(design.later_units, 2):
            yield words("later_units", stage=stage), style.fixed(units)
        yield words("df"), style.brief(design.df, 1)
        least, greatest = (style.significant(design.weights.percentiles[end]) for end in (0, 100))
        yield words("weight_range"), words("range", least=least, greatest=greatest)

    def _calibration(self, design: DesignSummary) -> Topic | None:
        steps = zip(self._config.design.weighting_steps, design.weighting_steps, strict=True)
        texts = [" ".join(self._weighting_step(*step)) for step in steps]
        return Topic(self._words("calibration"), texts, []) if texts else None

    def _weighting_step(self, step: Calibration, done: CalibrationSummary) -> Iterator[str]:
        words, style = self._words, self._style
        columns = words.series([self._labels.column(name) for name in step.columns], most=_MOST_NAMES)
        method = words.get(f"adjustment_{done.function}", done.function)
        model = {"columns": columns, "function": done.function, "method": method}
        factors = {
            "least": style.significant(done.least_ratio),
            "greatest": style.significant(done.greatest_ratio),
        }
        if step.respondents:
            yield words("calibration_respondents", count=style.fixed(done.nonrespondents))
        if step.trim:
            least, greatest = map(style.brief, step.trim)
            yield words(
                "calibration_trimmed", least=least, greatest=greatest, count=style.fixed(done.trimmed)
            )
        elif step.came_calibrated:
            yield words("calibration_given", **model)
        elif step.totals:
            gap = style.significant(done.largest_relative_gap, 2)
            if done.largest_relative_gap < _NEGLIGIBLE_GAP:
                gap = words("under", number=style.brief(_NEGLIGIBLE_GAP))
            yield words(
                "calibration_solved_earlier" if done.final_gap else "calibration_solved",
                **model,
                **factors,
                gap=gap,
            )
        else:
            yield words("calibration_response", **factors)
            if step.variables:
                yield words("calibration_response_by", **model)
        if done.final_gap:
            yield words("calibration_missed", gap=style.significant(100 * done.final_gap, 2))
        if step.within:
            yield words("calibration_within", column=self._labels.column(step.within))
        if step.fixed:
            yield words("calibration_fixed", rows=Universe(self._labels, words, style).describe(step.fixed))
        if step.household:
            yield words("calibration_household")

    def _moments(self, estimates: Mapping[str, list[Estimate]]) -> dict[str, list[str]]:
        """The numbers of the tables whose published intervals use each kind of third moment."""
        moments: dict[str, list[str]] = {}
        for number, table in self._numbered:
            own = estimates.get(table.name, [])
            used = {each.third_moment for each in own if each.method in ("", *ADJUSTED_METHODS)}
            for moment in sorted(used - {""}):
                if number not in moments.setdefault(moment, []):
                    moments[moment].append(number)
        return moments

    def _methods(self, moments: Mapping[str, list[str]], estimates: Mapping[str, list[Estimate]]) -> Topic:
        words, tables = self._words, self._config.tables
        improved = [table for table in tables if table.methods[0] not in WALD_METHODS]
        wanted = {
            "about_intervals": improved,
            "about_wald_comparison": any(
                FigureSettings.of(table.figure).wald or "wald" in table.named_numbers for table in improved
            ),
            # `steady` has bounds of its own there.
            "about_extremes": any(
                table.definition.is_proportion and table.methods[0] != "steady" for table in improved
            ),
            "about_quantiles": any(not table.definition.has_third_moment for table in tables),
        }
        general = [words(key) for key, needed in wanted.items() if needed]
        sources = [
            words(f"moment_{kind}", tables=words.listing(own, _MOST_NAMES)) for kind, own in moments.items()
        ]
        methods = dict.fromkeys(each.method for own in estimates.values() for each in own)
        facts = [(words(f"name_{method}"), words(f"method_{method}")) for method in methods]
        return Topic(words("methods"), [" ".join(part) for part in (general, sources) if part], facts)

    def _collapses_variance(self, design: DesignSummary) -> bool:
        return self._config.design.lonely_psu == "collapse" and bool(design.lonely_strata)

    def _collapsing(self, design: DesignSummary) -> Topic:
        words = self._words
        text = [words("about_collapsing")]
        if not self._collapses_variance(design):
            text.append(words("collapsing_keeps_se"))
        return Topic(words("collapsing"), [" ".join(text)], [])

    def _confidentiality(self) -> Topic | None:
        """It keeps the rules' own numbers back, since they would narrow the range of a withheld cell."""
        topic = Topic(self._words("confidentiality"), [self._words("about_confidentiality")], [])
        return topic if self._config.confidentiality else None

    def _reliability(self) -> Topic | None:
        paragraphs = [self._rule(entry) for entry in self._config.reliability]
        if not paragraphs:
            return None
        return Topic(self._words("reliability"), [*paragraphs, self._words("about_reliability")], [])

    def _rule(self, entry: Rule | str) -> str:
        words = self._words
        if isinstance(entry, str):
            return words(f"reliability_{entry}")
        when = Threshold(words, self._style, entry.statistics == ["proportion"]).describe(entry.when)
        covered = words("rule_covers_all")
        if set(entry.statistics) != set(statistic_names()):
            names = [words.in_sentence(words.statistic(name)) for name in entry.statistics]
            covered = words("rule_covers", statistics=words.series(names))
        key = "rule_suppress" if entry.action == "suppress" else "rule_marked"
        return words(key, when=when, statistics=covered)
