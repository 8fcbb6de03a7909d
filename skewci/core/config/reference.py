"""Writes the config's reference page, JSON schemas and Python keywords. `make reference` runs it."""

import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from skewci.core.config.base import OneOf
from skewci.core.config.combinations import REFUSED, Feature
from skewci.core.config.design import DesignSettings
from skewci.core.config.estimates import Request
from skewci.core.config.parse import sections
from skewci.core.config.report import ReportSettings
from skewci.core.config.run import Config, TableSettings
from skewci.core.config.schema import schema_text
from skewci.core.config.study import Study

_INTRODUCTION = """\
# Config reference

<!-- `make reference` writes this page from the models in skewci/core/config. Edit those instead. -->

A config is a YAML file. [Data](data.md) explains the `data` section with examples, and
[limits](reference.md#limits) gives the largest sizes.

- Paths are relative to the config file.
- Where a key takes a list of values, a single value may stand for it.
- Values are read as typed: `No` is not false, `01` is not 1, and `1.10` is not 1.1.
- An unknown key, a repeated key and a key with no value are refused. `null` unsets a key that has no default.
- Anchors (`&a`), aliases (`*a`) and merges (`<<: *a`) share settings between tables.

For completion and checks in an editor that uses the YAML language server, run
`skewci schema > schema.json` (with `--study` for a coverage study) and start the config with this line:

```yaml
# yaml-language-server: $schema=schema.json
```
"""
_COMBINATIONS = """\
# What does not combine

<!-- `make reference` writes this page from skewci/core/config/combinations.py. Edit that instead. -->

A standardized ratio can be calibrated, imputed and bootstrapped in one run, and most other features of a
design and a table combine too. These are the exceptions. Each is refused before anything is estimated.
[Tables](tables.md) says which keys each statistic takes, and [intervals](intervals.md) says which statistics
and samples each method covers. A [study's own sampling](simulation.md) and a
[change over time](production.md#change-over-time) have further conditions.

| any of these | with any of these | why |
|---|---|---|
"""
_KEYWORDS = '''\
"""The keywords of the API, for editors. `make reference` writes this file from skewci/core/config."""

from typing import Any, TypedDict
'''
# Each set of keywords: its name, its section of the config, and the set that it adds to.
_TYPED: list[tuple[str, type[BaseModel], type[BaseModel] | None]] = [
    ("DesignKeywords", DesignSettings, None),
    ("RequestKeywords", Request, None),
    ("TableKeywords", TableSettings, Request),
    ("ReportKeywords", ReportSettings, None),
]
_SCALARS = {str: "text", float: "number", int: "whole number", bool: "`true`, `false`", Path: "path"}


def generated() -> dict[str, str]:
    """Each generated file's text, by its path in the checkout."""
    page = _Page()
    page.add(Config, "Top level")
    page.add(Study, "Coverage study")
    return {
        "docs/combinations.md": _COMBINATIONS + "".join(map(_refusal, REFUSED)),
        "config/schema.json": schema_text(Config),
        "config/study.schema.json": schema_text(Study),
        "skewci/api/keywords.py": _KEYWORDS + "".join(_keywords(*each) for each in _TYPED),
        "docs/config.md": "\n".join([_INTRODUCTION, *page.lines]),
    }


class _Page:
    """A table of keys per section. A key that a section inherits from an earlier one is only named."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.headings: dict[type[BaseModel], str] = {}
        self.listed: dict[tuple[str, str | None, str], str] = {}

    def add(self, root: type[BaseModel], title: str) -> None:
        found = list(sections(root))
        fresh = {model: path for path, model in reversed(found) if model not in self.headings}
        prefix = f"{title}: " * bool(self.headings)
        for model, path in fresh.items():
            shares_path = list(fresh.values()).count(path) > 1
            kind = f": {model.__name__.lower()}" * shares_path
            self.headings[model] = f"{prefix}`{path}`{kind}" if path else title
        for model in dict.fromkeys(model for _, model in found if model in fresh):
            self.lines += self._section(model)

    def _section(self, model: type[BaseModel]) -> Iterator[str]:
        heading = self.headings[model]
        yield from (f"## {heading}", "", inspect.cleandoc(model.__doc__ or ""), "")
        yield from ("| key | value | default | meaning |", "|---|---|---|---|")
        inherited: dict[str, list[str]] = {}
        for key, field in model.model_fields.items():
            home = self.listed.setdefault((key, field.description, _default(field)), heading)
            if home != heading:
                inherited.setdefault(home, []).append(f"`{field.alias or key}`")
                continue
            meaning = " ".join((field.description or "").split())
            cells = (
                f"`{field.alias or key}`",
                self._kind(field.rebuild_annotation()),
                _default(field),
                meaning,
            )
            yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
        for home, keys in inherited.items():
            yield from ("", f"Also, as in [{home}]({_anchor(home)}): {', '.join(keys)}.")
        yield ""

    def _kind(self, annotation: Any) -> str:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            named = [name for each in arguments if isinstance(each, OneOf) for name in each.names()]
            return ", ".join(f"`{name}`" for name in named) or self._kind(arguments[0])
        if origin in (Union, UnionType):
            return " or ".join(self._kind(each) for each in arguments if each is not NoneType)
        if origin is Literal:
            return ", ".join(f"`{each}`" for each in arguments)
        if origin is list:
            return f"list of {self._kind(arguments[0])}"
        if origin is tuple:
            return f"[{', '.join(map(self._kind, arguments))}]"
        if origin is dict:
            return f"mapping to {self._kind(arguments[1])}"
        if annotation in self.headings:
            return f"[{self.headings[annotation].split(': ')[-1]}]({_anchor(self.headings[annotation])})"
        return _SCALARS.get(annotation, "any")


def _keywords(name: str, model: type[BaseModel], base: type[BaseModel] | None) -> str:
    parent = next((each for each, own, _ in _TYPED if own is base), "TypedDict")
    # `Report` takes its text as an argument of its own.
    skipped = {"text", *(base.model_fields if base else ())}
    lines = [f"\n\nclass {name}({parent}, total=False):"]
    for key, field in model.model_fields.items():
        if key not in skipped:
            about = textwrap.fill(
                f'"""{" ".join(str(field.description).split())}', 103, subsequent_indent="    "
            )
            lines += [f"    {key}: Any", f'    {about}"""']
    return "\n".join(lines) + "\n"


def _refusal(row: tuple[tuple[Feature, ...], tuple[Feature, ...], str]) -> str:
    first, second = ("; ".join(each.value for each in features) for features in row[:2])
    return f"| {first} | {second} | {row[2][0].upper()}{row[2][1:]}. |\n"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or field.default in (None, [], {}):
        return ""
    listed = yaml.safe_dump([to_jsonable_python(field.default)], default_flow_style=True, allow_unicode=True)
    return f"`{listed.strip()[1:-1]}`"


def _anchor(heading: str) -> str:
    kept = (sign for sign in heading.lower() if sign.isalnum() or sign in " _-")
    return "#" + "".join(kept).replace(" ", "-")


if __name__ == "__main__":
    for name, text in generated().items():
        Path(name).write_text(text, encoding="utf-8")
