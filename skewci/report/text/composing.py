"""Runs the text's look-ups and claims, and keeps a record of each."""

import inspect
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from jinja2 import StrictUndefined, Undefined, pass_context
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from skewci.core.errors import HeldBack, InputError, nearest, placed
from skewci.report.formats.templating import line_at_fault
from skewci.report.model import Block, Display, Quotation, Report, Span
from skewci.report.text.markdown import TOKEN, blocks_of
from skewci.report.text.quoting import Quotable, Quoted, find, not_for_quoted
from skewci.report.words import Words


def with_text(report: Report, name: str, text: str, estimates: Iterable[Quotable], words: Words) -> Report:
    """`name` is the text's file, for messages. Raises `HeldBack`."""
    author = _Author(report, name, estimates, words)
    markdown = author.render(text)
    with placed(f"report.text: {name}"):
        blocks = blocks_of(markdown, author.values)
    if author.failures:
        raise HeldBack(*dict.fromkeys(author.failures))
    return replace(report, text=blocks, quotations=author.quotations)


class _Author:
    """Runs the text's Jinja. Whatever it prints becomes a token, so that no label is read as Markdown."""

    def __init__(self, report: Report, name: str, estimates: Iterable[Quotable], words: Words) -> None:
        self._tables = {table.name: table for table in report.tables}
        self._name, self._words = name, words
        self._estimates: dict[str, list[Quotable]] = {}
        for each in estimates:
            self._estimates.setdefault(each.part.table.whole_name, []).append(each)
        self.values: list[Span | Block] = []
        self.quotations: list[Quotation] = []
        self.failures: list[str] = []
        # What the text has asked since it last printed anything, which a claim then rests on.
        self._asked: list[str] = []

    def render(self, text: str) -> str:
        if TOKEN[0] in text:
            raise InputError(f"report.text: {self._name} holds the private character U+E000; remove it.")
        environment = SandboxedEnvironment(autoescape=True, undefined=StrictUndefined, finalize=self._token)
        environment.filters |= {name: not_for_quoted(environment.filters[name]) for name in ("int", "float")}
        environment.globals |= {
            each.__name__: each
            for each in (self.estimate, self.claim, self.table, self.figure, self.reference)
        }
        periods = [each.period for own in self._estimates.values() for each in own if each.period]
        try:
            return environment.from_string(text).render({"period": periods[-1]} if periods else {})
        except Exception as error:  # A template can raise anything, and all of it is the user's to mend.
            line = line_at_fault(error) or 1
            problem = getattr(error, "message", None) or str(error)
            problem += "." * (not problem.endswith((".", "?")))
            raise InputError(f"report.text: {self._name}, line {line}: {problem}") from None

    # With the context, Jinja cannot print a constant by itself as it compiles.
    @pass_context
    def _token(self, context: Any, value: Any) -> Markup:
        # A macro's output is the author's own Markdown, with its tokens already in it.
        if isinstance(value, Markup):
            return value
        self.values.append(value if isinstance(value, Span | Block) else Span(str(value)))
        self._asked.clear()
        token = TOKEN.format(len(self.values) - 1)
        return Markup(f"\n\n{token}\n\n" if isinstance(value, Block) else token)

    @property
    def _line(self) -> int:
        frame = inspect.currentframe()
        while frame and "__jinja_template__" not in frame.f_globals:
            frame = frame.f_back
        return frame.f_globals["__jinja_template__"].get_corresponding_lineno(frame.f_lineno) if frame else 1

    def _fail(self, fault: str) -> None:
        self.failures.append(f"{self._name}, line {self._line}: {fault}")

    def _use(self, source: Quotable, asked: str, answer: str | None) -> None:
        if answer is None:
            why = (
                f"is {verdict.status}"
                if (verdict := source.estimate.verdict).suppressed
                else "has no such value"
            )
            self._fail(f"the text needs the {asked} of {source.description}, which {why}.")
            return
        self._asked.append(f"{source.description}: {asked} is {answer}")
        self.quotations.append(Quotation(self._line, source.estimate.id, source.description, asked, answer))

    def estimate(self, table: str, domain: str = "all", **names: Any) -> Quoted:
        candidates = self._estimates[self._table(table).name]
        for key in names.keys() - candidates[0].names.keys():
            raise InputError(f"`estimate` has no keyword `{key}`. {nearest(key, list(candidates[0].names))}")
        with placed(f"table '{table}'"):
            return find(candidates, {"domain": domain, **names}, self._use)

    def claim(self, condition: Any) -> Markup:
        if not isinstance(condition, bool | Undefined):
            raise InputError("`claim` needs a condition, such as `estimate(...).is_higher`.")
        grounds = "; ".join(dict.fromkeys(self._asked))
        if not condition:
            self._fail(f"the data do not support this claim. {grounds}".rstrip())
        self.quotations.append(Quotation(self._line, None, grounds, "claim", str(bool(condition)).lower()))
        self._asked.clear()
        return Markup()

    def table(self, name: str) -> Block:
        return self._placed(Block("table", number=self._table(name).number))

    def figure(self, name: str) -> Block:
        return self._placed(Block("figure", number=self._with_figure(name).number))

    def reference(self, name: str, figure: bool = False) -> Span:
        table, kind = (
            self._with_figure(name) if figure else self._table(name),
            "figure" if figure else "table",
        )
        number = table.figure.number if figure and table.figure else table.number
        return Span(self._words(kind, number=number), link=f"#{kind}-{number}")

    def _placed(self, block: Block) -> Block:
        if block in self.values:
            raise InputError(f"this {block.kind} is placed twice; use `reference` for one of the two.")
        return block

    def _table(self, name: str) -> Display:
        if name not in self._tables:
            raise InputError(f"there is no table '{name}'. {nearest(str(name), list(self._tables))}")
        return self._tables[name]

    def _with_figure(self, name: str) -> Display:
        if (table := self._table(name)).figure is None:
            raise InputError(
                f"table '{name}' has no figure. It needs `figure: true`, and an estimate that is published."
            )
        return table
