import os
import subprocess
import sys
from io import BytesIO
from itertools import product
from typing import get_args

import pytest
from pypdf import PdfReader

from skewci.core.config.report import Format
from skewci.core.errors import InputError
from skewci.report.figures.canvas import Canvas
from skewci.report.figures.files import as_wrapped_svg
from skewci.report.formats.pdf import render_pdf
from skewci.report.model import Chart
from skewci.store import names

PUBLIC = (
    "public/report.html",
    names.REPORT_PDF,
    "public/tables.csv",
    "public/tables.xlsx",
    "public/report.docx",
    "public/tables.tex",
)


def tags(node):
    """Every element of a PDF's structure tree."""
    node = node.get_object()
    if isinstance(node, list):
        return [tag for child in node for tag in tags(child)]
    return [node, *(tags(node["/K"]) if "/K" in node else [])] if isinstance(node, dict) else []


def test_a_long_table_is_tagged_and_repeats_its_headers_on_numbered_pages(handmade):
    rows = [{"domain": f"g=place {at}"} for at in range(50)]
    document = handmade(
        rows, {"by": ["g"], "title": "Heights"}, report={"paper": "Letter", "language": "en-US"}
    ).pdf
    texts = [page.extract_text() for page in document.pages]
    assert [float(side) for side in document.pages[0].mediabox[2:]] == [612, 792]
    assert all(f"Page {at} of {len(texts)}" in text for at, text in enumerate(texts, 1))
    assert "place 0" in texts[0] and "place 49" in texts[1]
    assert all("Standard error" in text and "Heights" in text for text in texts[:2])
    found = tags(document.root_object["/StructTreeRoot"])
    assert {"/Table", "/TH", "/TD", "/H1"} <= {tag.get("/S") for tag in found}
    assert any("estimates with their intervals" in tag.get("/Alt", "") for tag in found)
    assert document.root_object["/Lang"] == "en-US"


def spoken_cells(document):
    """Each data cell's text, with the texts of the headings that its tags point to."""
    texts = {}
    for page in document.pages:
        marks = []

        def note_mark(operator, operands, *_, page=page, marks=marks):
            if operator == b"BDC" and "/MCID" in operands[1]:
                marks.append((page.indirect_reference.idnum, operands[1]["/MCID"]))

        def note_text(text, *_, marks=marks):
            if marks:
                texts[marks[-1]] = texts.get(marks[-1], "") + text

        page.extract_text(visitor_operand_before=note_mark, visitor_text=note_text)

    def text_of(cell):
        own = (
            (tag.raw_get("/Pg").idnum, kid) for tag in tags(cell) for kid in tag["/K"] if isinstance(kid, int)
        )
        return " ".join(" ".join(texts.get(mark, "") for mark in own).split())

    root = document.root_object["/StructTreeRoot"]
    named = root["/IDTree"]["/Names"]
    headings = {key: text_of(tag) for key, tag in zip(named[::2], named[1::2], strict=True)}
    cells = (tag for tag in tags(root) if tag.get("/S") == "/TD")
    return {text_of(cell): [headings[key] for key in cell["/A"]["/Headers"]] for cell in cells}


def test_every_cell_points_to_its_own_headings(handmade):
    # Each number says where it belongs: its row, then its variable, then its measure.
    measures = {"n": ["Sample size"], "estimate": ["Mean"], "se": ["Standard error"]}
    measures |= {end: ["95% confidence interval", end.title()] for end in ("lower", "upper")}
    rows, expected = [], {}
    for row, (column, variable) in product(range(1, 50), enumerate("yz")):
        numbers = {field: 100 * row + 10 * column + at for at, field in enumerate(measures)}
        rows.append({"domain": f"g=r{row}", "variable": variable, **numbers})
        expected |= {
            f"{numbers[field]:,}": ["g", f"r{row}", variable, *measures[field]] for field in measures
        }
    table = {
        "variables": ["y", "z"],
        "by": "g",
        "columns": ["n", "estimate", "se", "interval"],
        "decimals": 0,
    }
    document = handmade(rows, table | {"figure": False}).pdf
    spoken = spoken_cells(document)
    assert "r49" not in document.pages[0].extract_text()
    assert {text: spoken[text] for text in expected if text != "500"} == {
        text: headings for text, headings in expected.items() if text != "500"
    }
    assert b"pdfuaid" in document.root_object["/Metadata"].get_data()


SEXES, AGES = ["Men", "Women"], [f"Age{at}" for at in range(10)]
# Each table starts this far down a page of its own, so that a few rows reach the page's end.
LOW_ON_THE_PAGE = "section.table {{ break-before: page; margin: 0; padding-top: {}mm }}"


def tables_by_area(handmade, lengths, groups, **report):
    """A table of each length, whose last two rows are a section. Also gives each number's row and column."""
    tables, rows, places = [], [], {}
    look = {"by": ["area", "tenure"], "across": "group", "totals": False, "figure": False, "decimals": 0}
    for length in lengths:
        name, notes = f"t{length}", [f"End of {length}."]
        tables.append({"name": name, "statistic": "mean", "variables": ["y"], "notes": notes, **look})
        tables[-1]["cell"] = "{estimate}"
        for row, (column, group) in product(range(length), enumerate(groups)):
            section, number = "area" if row < length - 2 else "tenure", 10**9 + 10**6 * length + 1000 * row
            domain, flag = f"{section}=r{row};group={group}", "odd" * (row == column == 0)
            rows.append({"table": name, "domain": domain, "estimate": number + column, "flag": flag})
            places[f"{number + column:,}"] = length, section, f"r{row}", group
    return handmade(rows, tables=tables, report=report), places


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize(("groups", "depth"), [(SEXES, 112), (AGES, 15)], ids=["upright", "in two panels"])
def test_a_table_can_end_anywhere_on_a_page(handmade, tmp_path, paper, groups, depth):
    (tmp_path / "low.css").write_text(LOW_ON_THE_PAGE.format(depth + 18 * (paper == "A4")))
    lengths = range(13, 21)
    output, places = tables_by_area(handmade, lengths, groups, paper=paper, stylesheet="low.css")
    spoken = {text.removesuffix(" a"): headings for text, headings in spoken_cells(output.pdf).items()}
    for text, (_, section, row, group) in places.items():
        assert spoken[text] == [section, row, "group", group], text

    pages = [page.extract_text() for page in output.pdf.pages]
    rows_beside_notes = {}
    for text, (length, _, row, group) in places.items():
        (page,) = (page for page in pages if text in page)
        assert group in page
        if f"End of {length}." in page and group == groups[-1]:
            rows_beside_notes.setdefault(length, set()).add(row)
    # The notes never stand alone, and the sweep went from tables that fit to some that run well over.
    counts = [len(rows_beside_notes[length]) for length in lengths]
    assert counts[0] == lengths[0] and 1 in counts and 1 < counts[-1] < lengths[-1], counts


def test_a_stylesheet_can_shade_columns_at_a_page_end(handmade, tmp_path):
    (tmp_path / "low.css").write_text(LOW_ON_THE_PAGE.format(130) + "colgroup { background: pink }")
    output, places = tables_by_area(handmade, range(15, 19), SEXES, stylesheet="low.css")
    printed = "".join(page.extract_text() for page in output.pdf.pages)
    assert all(text in printed for text in places)


def test_every_other_group_of_columns_is_shaded(handmade):
    rows = [{"variable": variable, "domain": f"g={at}"} for variable in "xyz" for at in range(2)]
    page = handmade(rows, {"variables": [*"xyz"], "by": "g", "columns": ["estimate", "se"]}).page
    shaded = [cell.get("class") == "band" for cell in page.find(".//tbody/tr[td]").iter("td")]
    assert shaded == [False, False, True, True, False, False]


def test_a_wide_table_stays_inside_the_margins(handmade):
    from weasyprint import HTML

    variables = [f"{'Unbroken' * at}{at}" for at in range(6)]
    rows = [{"variable": name, "domain": f"g={'W' * 60}", "estimate": 1e11, "se": 1e9} for name in variables]
    table = {
        "variables": variables,
        "by": ["g"],
        "columns": ["n", "estimate", "se", "cv", "interval", "wald"],
    }
    output = handmade(rows, table | {"figure": False})
    for page in HTML(string=output.path(names.PRINT_HTML).read_text(encoding="utf-8")).render().pages:
        edge = page._page_box.content_box_x() + page._page_box.width
        cells = [box for box in page._page_box.descendants() if box.element_tag in ("td", "th")]
        assert all(box.position_x + box.width <= edge + 0.5 for box in cells)


def test_the_files_do_not_depend_on_the_folder_locale_or_clock(handmade, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    first, second = (
        handmade([{"domain": "g=é"}], {"by": ["g"]}, report={"formats": get_args(Format)}) for _ in range(2)
    )
    assert first.pdf.metadata.creation_date is None
    script = (
        "import sys, pathlib; from skewci.release.steps import pdf, report; work = pathlib.Path(sys.argv[1]);"
        "config = report.Config.model_validate_json(sys.stdin.buffer.read());"
        "report.run(config, work); pdf.run(config, work); assert 'pandas' not in sys.modules"
    )
    elsewhere = os.environ | {"TZ": "Asia/Tokyo", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONHASHSEED": "7"}
    settings = second.config.model_dump_json(exclude_unset=True).encode()
    subprocess.run([sys.executable, "-c", script, second.work], input=settings, env=elsewhere, check=True)
    for name in PUBLIC:
        assert first.path(name).read_bytes() == second.path(name).read_bytes(), name


def test_source_date_epoch_dates_the_files(handmade, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    output = handmade([{}], {"figure": False})
    for date in (output.pdf.metadata.creation_date, output.book.properties.created):
        assert f"{date:%Y-%m-%d %H:%M:%S}" == "2023-11-14 22:13:20"
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(InputError, match="SOURCE_DATE_EPOCH is 'yesterday'"):
        handmade([{}])


def test_only_data_urls_are_embedded(tmp_path):
    logo = "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>"
    (tmp_path / "logo.svg").write_text(logo)
    assert render_pdf(f'<img alt="Logo" src="data:image/svg+xml,{logo}">').startswith(b"%PDF")
    for address in ((tmp_path / "logo.svg").as_uri(), "logo.svg"):
        with pytest.raises(InputError, match=r"logo\.svg.*data: URL"):
            render_pdf(f'<img alt="Logo" src="{address}">')


def test_a_missing_pango_is_explained(monkeypatch):
    class WithoutPango:
        def find_spec(self, name, *_):
            if name == "weasyprint":
                raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [WithoutPango(), *sys.meta_path])
    with pytest.raises(InputError, match="apt install libpango"):
        render_pdf("<p>")


def test_a_label_that_runs_from_right_to_left_reads_in_a_figure_as_in_its_table(handmade):
    label = "ירושלים"
    rows = [{"domain": f"g={each}"} for each in (label, "other")]
    text = handmade(rows, {"by": ["g"]}).pdf.pages[0].extract_text()
    assert sorted([text.count(label), text.count(label[::-1])]) == [0, 2]


def drawing_of(*labels):
    canvas = Canvas()
    for at, (text, anchor) in enumerate(labels):
        canvas.text(300, 20 + 20 * at, text, anchor)
    return as_wrapped_svg(Chart("Labels", 600, 200, canvas.markup))


def test_a_label_starts_is_centred_or_ends_at_its_anchor_even_after_a_blank_one():
    labels = [(" ", "start"), *(("0000000000", anchor) for anchor in ("start", "middle", "end"))]
    (page,) = PdfReader(BytesIO(render_pdf(drawing_of(*labels)))).pages
    starts = [float(operands[4]) for operands, name in page.get_contents().operations if name == b"Tm"]
    # A digit of Arial is 0.556 em wide, and the type is 11 pixels.
    assert starts == pytest.approx([300, 300 - 61.2 / 2, 300 - 61.2], abs=0.1)


def test_a_label_that_cannot_be_drawn_stops_the_pdf(monkeypatch):
    monkeypatch.setattr("skewci.report.formats.pdf_labels.draw_first_line", None)
    with pytest.raises(TypeError, match="not callable"):
        render_pdf(drawing_of(("All", "start")))


def test_the_tags_of_lists_and_headings_nest_as_pdf_ua_asks():
    """ISO 14289-1, clauses 7.2 and 7.4.2."""
    page = """<h1>Title</h1><h4>Small</h4><h4>Small too</h4><h2>Large</h2><h5>Under it</h5>
        <ul><li><p>One</p><p>Two</p></li><li>Three</li></ul>"""
    found = tags(PdfReader(BytesIO(render_pdf(page))).root_object["/StructTreeRoot"])

    def kinds_under(kind):
        return [[kid.get_object()["/S"] for kid in tag["/K"]] for tag in found if tag.get("/S") == kind]

    assert kinds_under("/LI") == [["/Lbl", "/LBody"]] * 2
    assert kinds_under("/LBody")[0] == ["/P", "/P"]
    assert {tag["/P"]["/S"] for tag in found if tag.get("/S") == "/P"} == {"/LBody"}
    assert [tag["/S"] for tag in found if tag.get("/S", "").startswith("/H")] == [
        "/H1",
        "/H2",
        "/H2",
        "/H2",
        "/H3",
    ]


@pytest.mark.parametrize(
    "inside", ["<strong>Bold</strong>", "<span>Plain</span>", drawing_of(("Logo", "start"))]
)
def test_each_clickable_area_belongs_to_a_link(inside):
    """ISO 14289-1, clause 7.18.5."""
    document = PdfReader(BytesIO(render_pdf(f'<a href="https://example.org">{inside}</a>')))
    owners = document.root_object["/StructTreeRoot"]["/ParentTree"]["/Nums"]
    areas = document.pages[0]["/Annots"]
    assert len(areas) == 2
    for area in areas:
        owner = owners[owners.index(area.get_object()["/StructParent"]) + 1].get_object()
        assert owner["/S"] == "/Link"
        assert area.get_object() in [own["/Obj"] for own in tags(owner) if "/Obj" in own]


def test_a_line_separator_does_not_cut_a_label_short():
    (page,) = PdfReader(BytesIO(render_pdf(drawing_of(("Not\u2028married", "start"))))).pages
    assert page.extract_text() == "Not married"
