"""The report's fixed words: those of its language, with the user's own laid over them."""

import re
from collections.abc import Mapping, Sequence
from copy import copy

from skewci.core.config.report import ReportSettings
from skewci.core.config.words import PLACEHOLDER, english, translation
from skewci.core.flags import Flag
from skewci.core.records.naming import worded
from skewci.report.numbers import NumberStyle

_NAMES = ("Gini", "Poisson")
# German nouns keep their capital. These are the other words that its headings start with.
_GERMAN_NOT_NOUNS = (
    "Alle ",
    "Geometrisches ",
    "In ",
    "Je ",
    "Lineare ",
    "Logistische ",
    "Quadrierte ",
    "Standardisiert ",
)
# Spanish changes a conjunction before a word that starts with its sound.
_SPANISH_CONJUNCTIONS = {"y": (r"h?[ií](?![aeo])", "e"), "o": (r"h?[oó]|8", "u")}
# French elides `de` before these.
_FRENCH_VOWEL = re.compile("[aàâeéèêiîoôœu]", re.IGNORECASE)
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
# The notes of the preset rules, which a rule holds as English text.
_PRESET_NOTES = ("complement_unreliable", "no_cv")


class Words:
    def __init__(
        self, replacements: Mapping[str, str], language: str = "en", decimal_mark: str = "."
    ) -> None:
        self._language, self._own = language.partition("-")[0].lower(), replacements
        built_in = {**english(), **translation(self._language)}
        self._texts = {key: _DECIMAL_POINT.sub(decimal_mark, text) for key, text in built_in.items()}
        self._texts |= replacements
        self._footnotes = {_essence(english()[key]): self._texts[key] for key in _PRESET_NOTES}
        self._footnotes |= {_essence(key): text for key, text in replacements.items() if " " in key}

    @classmethod
    def of(cls, settings: ReportSettings) -> "Words":
        return cls(settings.words, settings.language, NumberStyle(settings).decimal_mark)

    def __call__(self, key: str, /, **values: object) -> str:
        text = self._texts[key]
        if self._language == "fr" and key not in self._own:
            for name in (name for name, value in values.items() if _FRENCH_VOWEL.match(str(value))):
                text = text.replace(f" de {{{name}}}", f" d’{{{name}}}")
        return PLACEHOLDER.sub(lambda found: str(values[found[1]]), text) if values else text

    def swapped(self, **others: str) -> "Words":
        """These words, with another key's for each key given, unless the user chose only the first."""
        swapped = copy(self)
        swapped._texts = self._texts | {
            key: self(other) for key, other in others.items() if key not in self._own or other in self._own
        }
        return swapped

    def footnote(self, text: str) -> str:
        """A rule's note: the user's replacement for that text, a preset's translation, or else the text."""
        return self._footnotes.get(_essence(text), text)

    def flag(self, flag: Flag) -> str:
        """A flag's footnote. The user may name it by its key, or by its English text."""
        key = f"flag_{flag.code}"
        if key in self._own:
            return self.footnote(_sentence(worded(flag, self(key))))
        public = _sentence(worded(flag, self.get(f"footnote_{flag.code}", self(key))))
        return self._footnotes.get(_essence(worded(flag, english()[key])), self.footnote(public))

    def get(self, key: str, default: str) -> str:
        """The word, or `default` if there is no such key."""
        return self._texts.get(key, default)

    def statistic(self, name: str) -> str:
        return self.get(name, name.replace("-", " ").capitalize())

    def in_sentence(self, word: str) -> str:
        """A heading as it stands inside a sentence. The user's own keeps the case that it was given."""
        is_name = (
            not word.startswith(_GERMAN_NOT_NOUNS) if self._language == "de" else word.startswith(_NAMES)
        )
        return word if is_name or word in self._own.values() else word[:1].lower() + word[1:]

    def connective(self, key: str, following: str) -> str:
        """`and` or `or`, in the form that it has before `following`."""
        word = self(key)
        if self._language == "es" and key not in self._own:
            sound, other = _SPANISH_CONJUNCTIONS[word]
            return other if re.match(sound, following, re.IGNORECASE) else word
        return word

    def series(self, items: Sequence[str], connective: str = "and", most: int | None = None) -> str:
        """`a, b and c`."""
        if len(items) < 2 or len(items) > (most or len(items)):
            return self.listing(items, most or 1)
        return f"{', '.join(items[:-1])} {self.connective(connective, items[-1])} {items[-1]}"

    def listing(self, items: Sequence[str], most: int) -> str:
        shown = ", ".join(items[:most])
        return shown if len(items) <= most else self("more", shown=shown, count=len(items) - most)


def _essence(text: str) -> str:
    return text.casefold().rstrip(".")


def _sentence(flag: str) -> str:
    """A Greek symbol at the start keeps its case."""
    return f"{flag[0].upper() if flag[0] <= 'ÿ' else flag[0]}{flag[1:].rstrip('.')}."
