"""The title of a table that was given none: its statistic, what it is of, and the groups."""

from collections.abc import Iterable, Sequence

from skewci.report.part import Part
from skewci.report.words import Words

_MOST_NAMES = 4


def title_of(parts: Sequence[Part]) -> str:
    first = parts[0].naming
    words = first.words
    if first.table.title:
        return first.table.title
    subject = _subject(parts)
    by = (column for part in parts for entry in part.table.by for column in entry)
    columns = list(dict.fromkeys(map(first.labels.column, by)))
    if not columns:
        return subject
    return words("title_by", subject=subject, columns=words.series(columns, most=_MOST_NAMES))


def variables_of(part: Part) -> list[str]:
    naming = part.naming
    if naming.is_model:
        return [naming.labels.column(naming.outcome)] * bool(part.measures)
    name = naming.subject if part.table.category is not None else naming.variable
    return [name(each) for each in {each.variable: each for each in part.measures if each.variable}.values()]


def _subject(parts: Sequence[Part]) -> str:
    """`Number and percent in each category of Race`. Of many statistics and variables, only the variables."""
    words, by_variables = parts[0].naming.words, dict[tuple[str, ...], list[Part]]()
    for part in parts:
        by_variables.setdefault(tuple(variables_of(part)), []).append(part)
    if len({part.naming.statistic for part in parts}) == 1:
        return _phrase(parts)
    if len(by_variables) > 2:
        return _variables(parts)
    return _joined(words, map(_phrase, by_variables.values()))


def _phrase(parts: Sequence[Part]) -> str:
    words, subject = parts[0].naming.words, _variables(parts)
    statistic = _joined(words, (part.naming.statistic for part in parts))
    if not subject:
        return statistic
    if all(part.table.expressions for part in parts):
        return subject[0].upper() + subject[1:]
    if all(part.naming.is_model for part in parts):
        return words("title_model", statistic=statistic, outcome=subject)
    if all(part.table.times for part in parts):
        return words("labelled", name=statistic, value=subject)
    key = "title_of"
    if all(part.naming.counts_values and part.naming.per in (1, 100) for part in parts):
        key = "title_with" if all(part.table.category is not None for part in parts) else "title_each_value"
    return words(key, statistic=statistic, subject=subject)


def _variables(parts: Sequence[Part]) -> str:
    names = dict.fromkeys(name for part in parts for name in variables_of(part))
    return parts[0].naming.words.series([*names], most=_MOST_NAMES)


def _joined(words: Words, phrases: Iterable[str]) -> str:
    first, *others = dict.fromkeys(phrases)
    return words.series([first, *map(words.in_sentence, others)])
