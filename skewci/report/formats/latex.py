"""Writes the tables as a LaTeX document that compiles as it is. Each table can be copied into a paper."""

import re
import unicodedata

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from skewci.core.config.bundled import TEMPLATES
from skewci.report.formats.headers import header_slots
from skewci.report.formats.panels import on_pages, shares_of_page
from skewci.report.formats.templating import COMPILED
from skewci.report.model import Display, Report
from skewci.report.words import Words

_MATH = {"−": "-", "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty", "μ": r"\mu"}
_MATH |= {"α": r"\alpha", "β": r"\beta", "χ": r"\chi", "Δ": r"\Delta", "σ": r"\sigma", "τ": r"\tau"}
_COMMANDS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"${command}$" for sign, command in _MATH.items()},
    # Braces keep these from being read as an option of the line break before them, or as a ligature.
    **{sign: f"{{{sign}}}" for sign in "[]*`"},
    **{sign: rf"\textsubscript{{{digit}}}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: rf"\textsuperscript{{{digit}}}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "\N{NO-BREAK SPACE}": "~",
    **dict.fromkeys(map(chr, [*range(32), *range(127, 160)]), " "),
}
_TABLE = str.maketrans(_COMMANDS)
_LIGATURE = re.compile(r"([-,'])(?=\1)")
_PAGE_LINES, _HEAD_LINES = 54, 8


def escaped(text: object) -> str:
    """The text as LaTeX that prints it and does nothing else."""
    return _LIGATURE.sub(r"\1{}", unicodedata.normalize("NFC", str(text)).translate(_TABLE))


def _is_short(table: Display) -> bool:
    """Whether the table surely fits one page, allowing for its headings, notes and labels that wrap."""
    height = sum(1 + len(text) // 110 for text in (*table.notes, *(note.text for note in table.footnotes)))
    for grid in table.grids:
        room = shares_of_page(grid)[0] * 100
        wraps = (len(row.label) > room or any("\n" in cell.text for cell in row.cells) for row in grid.rows)
        height += _HEAD_LINES + len(grid.lines) + sum(wraps)
    return height <= _PAGE_LINES


def render_latex(report: Report, words: Words) -> bytes:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        bytecode_cache=COMPILED,
    )
    environment.filters["tex"] = escaped
    environment.globals |= {"words": words, "header_slots": header_slots, "shares_of_page": shares_of_page}
    environment.globals["is_short"] = _is_short
    body = environment.get_template("tables.tex.j2").render(report=on_pages(report))
    rare = [
        (sign, f"{ord(sign):04X}")
        for sign in sorted({*body, *escaped(report.title + words("table"))})
        if sign > "\xff"
    ]
    return environment.get_template("preamble.tex.j2").render(report=report, rare=rare, body=body).encode()
