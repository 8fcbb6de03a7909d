"""The Jinja environment and the stylesheet of skewci's pages."""

import re
import traceback
from collections.abc import Mapping

from jinja2 import (
    ChoiceLoader,
    DictLoader,
    Environment,
    FileSystemLoader,
    StrictUndefined,
    TemplateSyntaxError,
)
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from skewci.core.config.bundled import TEMPLATES
from skewci.report.formats.panels import LONGEST_WORD

# A word can already break after a hyphen.
_RUN = re.compile(rf"[^\s-]{{{LONGEST_WORD}}}(?=[^\s-])")


class _Compiled(BytecodeCache):
    """The built-in templates, so that a series or a preview compiles them once. An edit drops its entry."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._code.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


COMPILED = _Compiled()


def environment(users_templates: Mapping[str, str] | None = None) -> Environment:
    """Finds the built-in templates and escapes every value. With a user's templates it is a sandbox."""
    made = (SandboxedEnvironment if users_templates else Environment)(
        loader=ChoiceLoader([DictLoader(users_templates or {}), FileSystemLoader(TEMPLATES)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=None if users_templates else COMPILED,
    )
    made.filters |= {"breakable": breakable, "css_string": css_string}
    return made


def stylesheet(extra: str = "", printing: bool = False) -> Markup:
    """The built-in CSS and then `extra`, fit to stand inside a `<style>` element."""
    files = ["report.css"] if printing else ["report.css", "screen.css"]
    css = "".join((TEMPLATES / name).read_text(encoding="utf-8") for name in files) + extra
    return Markup(css.replace("</", r"<\/"))


def breakable(text: str) -> Markup:
    """Lets a very long word wrap, so that it cannot push a table off the page."""
    pieces = _RUN.sub("\\g<0>\0", text).split("\0")
    return Markup("<wbr>").join(pieces) if len(pieces) > 1 else escape(text)


def css_string(text: str) -> Markup:
    escaped = re.sub(r"[^\w ]", lambda sign: f"\\{ord(sign[0]):06x} ", text)
    return Markup(f'"{escaped}"')


def line_at_fault(error: Exception) -> int | None:
    """The line of the user's template that raised the error."""
    if isinstance(error, TemplateSyntaxError):
        return error.lineno
    frames = traceback.extract_tb(error.__traceback__)
    return next((each.lineno for each in reversed(frames) if each.filename == "<template>"), None)
