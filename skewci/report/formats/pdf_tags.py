"""Mends the tags by which a screen reader follows a PDF, where WeasyPrint's own fall short of PDF/UA."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pydyf
from weasyprint.formatting_structure.boxes import TableBox


def mend_tags(document: Any, pdf: Any) -> None:
    """A `finisher` for WeasyPrint's `write_pdf`."""
    headings = _Headings()
    for page in document.pages:
        for box in page._page_box.descendants():
            if isinstance(box, TableBox):
                headings.link(box)
    names = (
        item for key, tag in sorted(headings.tags.items()) for item in (pydyf.String(key), tag.reference)
    )
    tree = pydyf.Dictionary({"Names": pydyf.Array(names)})
    pdf.add_object(tree)
    next(_objects(pdf, "/StructTreeRoot"))["IDTree"] = tree.reference
    tags = {each.reference: each for each in _objects(pdf, "/StructElem")}
    _tag_links(pdf, tags)
    _give_items_bodies(pdf, tags)
    _skip_no_heading_level(tags.values())


def _objects(pdf: Any, kind: str) -> Iterator[Any]:
    return (each for each in pdf.objects if isinstance(each, dict) and each.get("Type") == kind)


def _tag_links(pdf: Any, tags: dict[bytes, Any]) -> None:
    """A span or an image inside a link gets a clickable area of its own, which must belong to the link."""
    areas = {each.reference for each in _objects(pdf, "/OBJR")}
    links = {}
    for tag in (each for each in tags.values() if areas.intersection(each["K"])):
        link = tag
        while link["S"] != "/Link" and link["P"] in tags:
            link = tags[link["P"]]
        if link is not tag and link["S"] == "/Link":
            link["K"].extend(kid for kid in tag["K"] if kid in areas)
            tag["K"] = pydyf.Array(kid for kid in tag["K"] if kid not in areas)
            links[tag.reference] = link.reference
    # An area finds its tag through this list.
    owners = next(each["Nums"] for each in pdf.objects if isinstance(each, dict) and "Nums" in each)
    owners[:] = [links.get(each, each) if isinstance(each, bytes) else each for each in owners]


def _give_items_bodies(pdf: Any, tags: dict[bytes, Any]) -> None:
    """A list's item may hold only its label and a body, so its paragraphs go into one."""
    for item in (each for each in tags.values() if each["S"] == "/LI"):
        if loose := [kid for kid in item["K"] if tags[kid]["S"] not in ("/Lbl", "/LBody")]:
            body = pydyf.Dictionary(item | {"S": "/LBody", "K": pydyf.Array(loose), "P": item.reference})
            pdf.add_object(body)
            item["K"] = pydyf.Array([*(kid for kid in item["K"] if kid not in loose), body.reference])
            for kid in loose:
                tags[kid]["P"] = body.reference


def _skip_no_heading_level(tags: Iterable[Any]) -> None:
    """A text may pick a heading for its size, but the tag must be one level under the heading above it."""
    above: list[str] = []
    for tag in tags:
        if re.fullmatch(r"/H\d", tag["S"]):
            above = [*(each for each in above if each < tag["S"]), tag["S"]]
            tag["S"] = f"/H{len(above)}"


class _Headings:
    """Tells each cell of a table which headings it has.

    WeasyPrint gives a spanning heading to its first column only, and loses count under one that spans rows.
    Its layout knows each cell's true column, so the tags are written again from that.
    """

    def __init__(self) -> None:
        self.tags: dict[str, Any] = {}
        # By the page's `tbody` element, its heading, which may have been printed on an earlier page.
        self._of_section: dict[Any, str] = {}

    def link(self, table: Any) -> None:
        """Links the cells of one page's part of a table."""
        of_column: dict[int, list[str]] = {}
        for section in table.children:
            for row in section.children:
                of_row: list[str] = []
                for cell in (each for each in row.children if hasattr(each, "mark")):
                    columns = range(cell.grid_x, cell.grid_x + cell.colspan)
                    scope = cell.element.get("scope", "col" if section.is_header else "row")
                    above = [key for at in columns for key in of_column.get(at, [])]
                    if scope in ("row", "rowgroup") and cell.element_tag == "th":
                        above = []
                    own = self._of_section.get(section.element)
                    self._point(cell, [*filter(None, [own]), *of_row, *above])
                    if cell.element_tag != "th":
                        continue
                    key = self._name(cell, "/Row" if scope.startswith("row") else "/Column")
                    if scope == "rowgroup":
                        self._of_section[section.element] = key
                    elif scope == "row":
                        of_row.append(key)
                    else:
                        for at in columns:
                            of_column.setdefault(at, []).append(key)

    def _name(self, cell: Any, scope: str) -> str:
        key = f"h{len(self.tags)}"
        self.tags[key] = cell.mark
        cell.mark["ID"], cell.mark["A"]["Scope"] = pydyf.String(key), scope
        return key

    @staticmethod
    def _point(cell: Any, keys: list[str]) -> None:
        cell.mark["A"].pop("Headers", None)
        if keys:
            cell.mark["A"]["Headers"] = pydyf.Array(map(pydyf.String, dict.fromkeys(keys)))
