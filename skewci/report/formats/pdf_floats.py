"""Keeps a figure from stranding the rest of a page, as a typesetter would.

A figure that does not fit is made a little smaller, or else lets what follows it fill the page. CSS has no
such floats in WeasyPrint, so this steps in where its layout places each block.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from weasyprint.css.properties import Dimension
from weasyprint.layout import block

from skewci.report.model import LEAST_FIGURE_SIZE

# In pixels, the room at the foot of a page that may stay empty.
_ALLOWED_GAP = 170
_SIZES = (0.93, 0.86, 0.79, LEAST_FIGURE_SIZE)
_HEADINGS = ("h2", "h3", "h4", "h5", "h6")


@contextmanager
def floating_figures() -> Iterator[None]:
    usual = block._in_flow_layout
    names = list(inspect.signature(usual).parameters)

    def place(context: Any, box: Any, *rest: Any) -> Any:
        if box.element_tag != "main" or not all(each.is_in_normal_flow() for each in box.children):
            return usual(context, box, *rest)
        return _Placement(usual, dict(zip(names, (context, box, *rest), strict=True))).result()

    block._in_flow_layout = place
    try:
        yield
    finally:
        block._in_flow_layout = usual


class _Placement:
    """The placing of the next block of `main`. `call` has the arguments of WeasyPrint's own function."""

    def __init__(self, usual: Callable[..., Any], call: dict[str, Any]) -> None:
        self._usual, self._call = usual, call
        self._main, self._at = call["box"], call["index"]
        self._position = call["child"].position_x, call["child"].position_y
        self._placed, self._margins = len(call["new_children"]), [*call["adjoining_margins"]]

    def result(self) -> Any:
        call, order = self._call, self._main.children
        result, figure = self._attempt(), order[self._at]
        room = call["context"].page_bottom - call["bottom_space"] - call["position_y"]
        if self._has_fitted or room <= _ALLOWED_GAP or "whole" not in _classes(figure):
            return result
        charts = {each: each.style["width"] for each in figure.descendants() if _is_chart(each)}
        for size in _SIZES:
            for chart in charts:
                chart.style["width"] = Dimension(size * float(chart.element.get("width")), "px")
            if (result := self._attempt()) and self._has_fitted:
                return result
        for chart, width in charts.items():
            chart.style["width"] = width
        if passed := self._next_blocks():
            self._main.children = (*order[: self._at], *passed, figure, *order[self._at + len(passed) + 1 :])
            if (result := self._attempt()) and self._has_fitted:
                return result
            self._main.children = order
        return self._attempt()

    def _attempt(self) -> Any:
        """WeasyPrint's loop holds the blocks in their first order, so the one to place is looked up."""
        child = self._main.children[self._at]
        child.position_x, child.position_y = self._position
        self._call["adjoining_margins"][:] = self._margins
        return self._usual(**self._call | {"child": child})

    @property
    def _has_fitted(self) -> bool:
        return len(self._call["new_children"]) > self._placed

    def _next_blocks(self) -> list[Any]:
        """The next block with its headings, unless the figure must stay before it."""
        blocks, has_heading = [], self._at and self._main.children[self._at - 1].element_tag in _HEADINGS
        for each in self._main.children[self._at + 1 :]:
            is_heading = each.element_tag in _HEADINGS
            if (
                each.element_tag == "figure"
                or _classes(each) & {"technical", "landscape", "contents"}
                or (is_heading and has_heading)
            ):
                break
            blocks.append(each)
            if not is_heading:
                return blocks
        return []


def _classes(box: Any) -> set[str]:
    return set(box.element.get("class", "").split())


def _is_chart(box: Any) -> bool:
    return bool(box.element_tag.endswith("svg") and box.element.get("role") == "img")
