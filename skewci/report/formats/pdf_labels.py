"""Sets each label of a chart as one line of type.

WeasyPrint sets an SVG's text letter by letter. That takes a sixth of a long report's time, and it breaks up
scripts whose letters join, such as Arabic and Devanagari.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_emojis, draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg import SVG
from weasyprint.svg.text import Style, TextBox
from weasyprint.svg.utils import color
from weasyprint.text.line_break import split_first_line

from skewci.report.figures.canvas import ANCHORS, DRAWING_CLASS


@contextmanager
def whole_labels() -> Iterator[None]:
    """Other drawings, such as a user's logo, may use all of SVG, and are left to WeasyPrint."""
    usual, line_of, failures = SVG.draw_node, cache(_line), []

    def draw(svg: Any, node: Any, *rest: Any, **named: Any) -> None:
        if node.tag != "text" or svg.tree.get("class") != DRAWING_CLASS:
            usual(svg, node, *rest, **named)
            return
        font = node.get("font-family"), float(node.get("font-size")), node.get("font-weight") == "bold"
        try:
            _paint(svg.stream, node, line_of(svg.font_config, node.text, *font))
        except Exception as error:  # WeasyPrint would only log it, and print half a chart.
            failures.append(error)

    SVG.draw_node = draw
    try:
        yield
    finally:
        SVG.draw_node = usual
    if failures:
        raise failures[0]


def _line(fonts: Any, text: str, families: str, size: float, is_bold: bool) -> Any:
    style = Style(INITIAL_VALUES, font_size=size, font_weight=700 if is_bold else 400)
    style["font_family"], style.font_config = families.split(", "), fonts
    layout, _, _, width, _, baseline = split_first_line(text, style, None, math.inf, 0)
    layout.reactivate(style)
    line = TextBox(layout, style)
    line.width, line.baseline = width, baseline
    return line


def _paint(stream: Any, node: Any, line: Any) -> None:
    x, y = float(node.get("x")) - ANCHORS[node.get("text-anchor", "start")] * line.width, float(node.get("y"))
    with stream.stacked():
        stream.set_color(color(node.get("fill")))
        stream.begin_text()
        emojis = draw_first_line(stream, line, "none", "none", Matrix(d=-1, e=x, f=y))
        stream.end_text()
    draw_emojis(stream, line.style, x, y, emojis)
