"""The built-in languages, and the wording of what the config says in its own syntax."""

from typing import get_args

import pytest

import skewci
from skewci.core import flags
from skewci.core.config.calibration import Calibration
from skewci.core.config.reliability import MEASURES, Preset, expand
from skewci.core.config.words import LANGUAGES, PLACEHOLDER, english, translation
from skewci.report.numbers import NumberStyle
from skewci.report.universe import Threshold
from skewci.report.words import Words
from tests.statistics.samples import CLUSTERS, random_sample


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_language_has_every_key_with_the_same_placeholders(language):
    def placeholders(words):
        return {key: set(PLACEHOLDER.findall(text)) - {"th"} for key, text in words.items()}

    never_public = {key.replace("footnote_", "flag_") for key in english() if key.startswith("footnote_")}
    wanted = {key: text for key, text in english().items() if key not in never_public}
    assert placeholders(translation(language)) == placeholders(wanted)
    assert not [key for key, text in translation(language).items() if text == wanted[key] and len(text) > 25]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_presets_notes_are_translated(language):
    notes = {rule.note for rule in expand(get_args(Preset)) if rule.note}
    assert {Words({}, language).footnote(note) for note in notes} <= set(translation(language).values())


def test_every_measure_and_adjustment_has_words():
    functions = get_args(Calibration.model_fields["function"].annotation)
    assert {*(f"measure_{name}" for name in MEASURES), *(f"adjustment_{name}" for name in functions)} <= set(
        english()
    )


def test_the_users_words_are_laid_over_the_language(handmade):
    words = {"table": "Tab. {number}", "rule_suppress": "Masqué si {when} ({statistics})."}
    rule = {"when": "cv > 0.505", "action": "suppress"}
    report = {"language": "FR-ca", "decimal_mark": "comma", "words": words}
    text = handmade([{}], report=report, reliability=[rule, "cv"]).text
    for said in ("Tab. 1", "Erreur type", "Masqué si le coefficient de variation dépasse 50,5 %", "16,6 %"):
        assert said in text


def test_a_footnote_that_is_replaced_by_its_english_text_stays_replaced():
    note = english()["no_cv"]
    words = Words({"The proportion is 0 or 1.": "Nulle ou totale.", note: "Pas de CV."}, "fr")
    assert (words.flag(flags.Flag("zero_or_one")), words.footnote(note)) == ("Nulle ou totale.", "Pas de CV.")


def test_a_flags_footnote_has_no_syntax_unless_the_user_asks_for_it():
    flag = flags.ALIASED.naming("race=2")
    assert "race=2" not in Words({}).flag(flag)
    assert Words({"flag_aliased": "écartés : {terms}"}, "fr").flag(flag) == "Écartés : race=2."
    assert "`" not in Words({}).flag(flags.Flag("alphabetical_trend"))


@pytest.mark.parametrize(
    ("language", "key", "inside"),
    [
        ("de", "mean", "Mittelwert"),
        ("de", "logistic", "logistische Regression"),
        ("de", "thousands", "in Tausend"),
        ("es", "gini", "coeficiente de Gini"),
        ("it", "gini", "Gini coefficient"),
    ],
)
def test_case_inside_a_sentence(language, key, inside):
    words = Words({}, language)
    assert words.in_sentence(words(key)) == inside


def test_french_elides_before_a_vowel():
    titles = [Words({}, "fr")("title_of", statistic="Moyenne", subject=each) for each in ("Âge", "Revenu")]
    assert titles == ["Moyenne d’Âge", "Moyenne de Revenu"]


def test_spanish_conjunctions_follow_the_next_sound():
    series = Words({}, "es").series
    assert series(["Sexo", "Ingreso"]) == "Sexo e Ingreso"
    assert series(["Zinc", "Hierro"]) == "Zinc y Hierro"
    assert series(["Mujer", "Hombre"], "or") == "Mujer u Hombre"


@pytest.mark.parametrize(
    ("when", "is_of_proportions", "said"),
    [
        (
            "cv > 0.5 or 10 > n",
            False,
            "the coefficient of variation is over 50% or the sample size is under 10",
        ),
        (
            "not exact and missing(se)",
            False,
            "it has sampling error and the standard error cannot be computed",
        ),
        ("width >= 0.30", True, "the width of the 95% interval is at least 30 percentage points"),
        ("width >= 0.30", False, "the width of the 95% interval is at least 0.3"),
        ("estimate in [0, 1]", True, "its value is 0% or 100%"),
    ],
)
def test_a_rule_in_words(when, is_of_proportions, said):
    assert Threshold(Words({}), NumberStyle(), is_of_proportions).describe(when) == said


@pytest.mark.parametrize("ordinal", ["1st", "2nd", "11th", "13th", "23rd", "75th"])
def test_a_percentile_is_an_ordinal(handmade, ordinal):
    share = int(ordinal[:-2]) / 100
    text = handmade([{"category": str(share)}], {"statistic": "quantile", "probabilities": share}).text
    assert f"{ordinal} percentile of y" in text


@pytest.mark.parametrize(
    ("outcome", "table", "words", "heading"),
    [
        ("k > 0", {}, {}, "Prevalence ratio"),
        ("k + 1", {}, {}, "Rate ratio"),
        ("k > 0", {"exposure": "t"}, {}, "Rate ratio"),
        ("k > 0", {}, {"rate_ratio": "Risk ratio"}, "Risk ratio"),
    ],
)
def test_a_poisson_model_of_a_condition_gives_prevalence_ratios(outcome, table, words, heading):
    frame = random_sample(3, blanks=False).assign(k=lambda rows: rows.case, t=2.0)
    design = skewci.Design(frame.assign(y=frame.eval(outcome) * 1), **CLUSTERS)
    assert heading in repr(
        skewci.Table(design, statistic="poisson", formula="y ~ x", report={"words": words}, **table)
    )
