"""The report's fixed words, in English or as the user replaced them."""

from collections.abc import Mapping, Sequence

from skewci.config.words import PLACEHOLDER, english


class Words:
    def __init__(self, replacements: Mapping[str, str]) -> None:
        self._texts = {**english(), **replacements}
        self._footnotes = {_essence(key): text for key, text in replacements.items() if " " in key}

    def __call__(self, key: str, /, **values: object) -> str:
        text = self._texts[key]
        return PLACEHOLDER.sub(lambda found: str(values[found[1]]), text) if values else text

    def footnote(self, text: str) -> str:
        """A flag or a rule's note: the user's replacement for that text, or else the text."""
        return self._footnotes.get(_essence(text), text)

    def listing(self, items: Sequence[str], most: int) -> str:
        shown = ", ".join(items[:most])
        return shown if len(items) <= most else self("more", shown=shown, count=len(items) - most)


def _essence(text: str) -> str:
    return text.casefold().rstrip(".")
