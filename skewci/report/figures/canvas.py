"""Draws SVG shapes and text, in pixels from the top left.

Colours are attributes, because the PDF's renderer keeps a page's CSS out of an SVG.
"""

import re
import unicodedata
from functools import lru_cache

from markupsafe import Markup, escape

WIDTH, FONT_SIZE, LINE_HEIGHT = 650, 11, 13
INK, MUTED, RULE, BRAND, WALD = "#1c2530", "#55626f", "#dde3e9", "#14375a", "#c8671b"
# Neighbours differ in lightness too, so that they can be told apart in grey and by the colour-blind.
FILLS = ("#4f86b8", "#b5d6ec", "#5aa583", "#f0c66b", "#a683b8", "#eab3a6")
STROKES = ("#14375a", "#c8671b", "#2a8a62", "#8a5a9e", "#3d8fc6", "#a8324a")
NEUTRAL = "#b8c0c9"
# Tells a drawing that was made here from others in a page.
DRAWING_CLASS = "skewci-drawing"
# The share of a text's width that lies to the left of its anchor.
ANCHORS = {"start": 0, "middle": 0.5, "end": 1}
# A marker's outline about its centre: a circle, a square, a triangle, a diamond, and so on.
_MARKERS = (
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0 -6.4 0z",
    "m-2.9 -2.9h5.8v5.8h-5.8z",
    "m0 -4l3.9 6.8h-7.8z",
    "m0 -4l4 4l-4 4l-4 -4z",
    "m0 4l3.9 -6.8h-7.8z",
    "m-1.3 -3.8h2.6v2.5h2.5v2.6h-2.5v2.5h-2.6v-2.5h-2.5v-2.6h2.5z",
)
# Arial's widths in ems, near enough to lay text out without opening a font.
_EMS = {
    **dict.fromkeys("ijl'|", 0.23),
    **dict.fromkeys(" \N{NO-BREAK SPACE}.,:;!/ftI[]’", 0.28),
    **dict.fromkeys("r()-*", 0.34),
    **dict.fromkeys("cksvxyz", 0.5),
    **dict.fromkeys("mMW%…—@", 0.92),
    "w": 0.73,
}
_BOLDER, _MARK_SIZE = 1.08, 9
# Characters that XML forbids, or that would break a label's line.
_CONTROLS = re.compile("[\x00-\x1f\x85\u2028\u2029\ufffe\uffff]")


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = FONT_SIZE, bold: bool = False) -> float:
    def ems(sign: str) -> float:
        return 1.0 if unicodedata.east_asian_width(sign) in "WF" else 0.72 if sign.isupper() else 0.56

    return sum(_EMS.get(sign) or ems(sign) for sign in text) * size * (_BOLDER if bold else 1)


def marked_width(text: str, marks: str, size: float = FONT_SIZE) -> float:
    return text_width(text, size) + text_width(marks, _MARK_SIZE)


def wrap(text: str, width: float, size: float = FONT_SIZE, bold: bool = False) -> list[str]:
    """The text in lines of that width. Only a word that is wider than a line is cut."""
    lines = [""]
    for word in re.findall(r"\S+", text, re.ASCII):
        if text_width(joined := f"{lines[-1]} {word}".lstrip(), size, bold) <= width:
            lines[-1] = joined
            continue
        lines += [""] * bool(lines[-1])
        for sign in word:
            if lines[-1] and text_width(lines[-1] + sign, size, bold) > width:
                lines.append("")
            lines[-1] += sign
    return lines


def legal(text: str) -> Markup:
    return escape(_CONTROLS.sub(" ", text))


class Canvas:
    """An SVG drawing in the making. `top` is where the next part of the drawing starts."""

    def __init__(self) -> None:
        self._shapes: list[str] = []
        self.top = 0.0

    @property
    def markup(self) -> str:
        return "\n".join(self._shapes)

    def add(self, tag: str, content: str = "", **attributes: str | float) -> None:
        """`content` is markup. An underscore in an attribute's name stands for a hyphen."""
        listed = " ".join(map(_attribute, attributes, attributes.values()))
        self._shapes.append(f"<{tag} {listed}>{content}</{tag}>" if content else f"<{tag} {listed}/>")

    def line(self, x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour, stroke_width=width)

    def box(self, x1: float, y1: float, x2: float, y2: float, colour: str) -> None:
        self.add("rect", x=min(x1, x2), y=min(y1, y2), width=abs(x2 - x1), height=abs(y2 - y1), fill=colour)

    def marker(self, x: float, y: float, number: int, colour: str) -> None:
        self.add("path", d=f"M{x:.2f} {y:.2f}{_MARKERS[number]}", fill=colour)

    def interval(
        self, start: complex, end: complex, is_open: tuple[bool, bool], colour: str, width: float = 1
    ) -> None:
        """A line between two points, each x + yj. A closed end has a cap, and an open one an arrow."""
        steps = [(start, end)]
        along = (end - start) / abs(end - start) if end != start else 1
        for tip, outwards, has_arrow in zip((start, end), (-along, along), is_open, strict=True):
            side, back = 2.5j * outwards, 4 * outwards * has_arrow
            steps += [(tip + side - back, tip), (tip - side - back, tip)] * (end != start)
        path = "".join(f"M{a.real:.2f} {a.imag:.2f}L{b.real:.2f} {b.imag:.2f}" for a, b in steps)
        self.add("path", d=path, fill="none", stroke=colour, stroke_width=width)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: str = "start",
        colour: str = INK,
        size: float = FONT_SIZE,
        bold: bool = False,
        marks: str = "",
    ) -> None:
        """`y` is the middle of the line. Footnote `marks` are raised after the text."""
        style: dict[str, str | float] = {"text_anchor": anchor} if anchor != "start" else {}
        style |= {"font_size": size} if size != FONT_SIZE else {}
        style |= {"font_weight": "bold"} if bold else {}
        shift = ANCHORS[anchor]
        x -= shift * text_width(marks, _MARK_SIZE)
        if text:
            self.add("text", legal(text), x=x, y=y + 0.35 * size, fill=colour, **style)
        if marks:
            after = x + (1 - shift) * text_width(text, size, bold) + 0.7
            self.add("text", legal(marks), x=after, y=y - 0.5, fill=colour, font_size=_MARK_SIZE)

    def lines(self, x: float, y: float, lines: list[str], anchor: str = "start", bold: bool = False) -> None:
        """`y` is the middle of the first line."""
        for at, line in enumerate(lines):
            self.text(x, y + at * LINE_HEIGHT, line, anchor, BRAND if bold else INK, bold=bold)

    def paragraph(self, text: str, colour: str = INK, size: float = FONT_SIZE, bold: bool = False) -> None:
        """Across the whole width, under what is drawn so far."""
        for line in wrap(text, WIDTH, size, bold) if text else []:
            self.text(0, self.top + 0.65 * size, line, colour=colour, size=size, bold=bold)
            self.top += 1.3 * size


def _attribute(name: str, value: str | float) -> str:
    return f'{name.replace("_", "-")}="{value if isinstance(value, str) else round(value, 2)}"'
