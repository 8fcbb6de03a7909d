"""Word and LaTeX, and the words that every format must have."""

import os
import re
import shutil
import subprocess
from typing import get_args

import docx
import pandas as pd
import pytest
from pypdf import PdfReader

import skewci
from skewci.core.config.report import Format
from skewci.report.formats.latex import escaped

FORMATS = {"formats": ["docx", "tex"]}
AWKWARD = [r"\input{x} & 5% #1", "[a]_b ~^ $", "*<i>--|", "≥ 5 µg é", "<< 7 >> {{ 7 }}"]


def awkward_table(handmade, rows):
    labels = {"g": {"values": dict(enumerate(AWKWARD))}, "sex": {"label": "Sex", "values": {1: "M&n"}}}
    estimates = [{"domain": f"g={at}{sex}", "flag": "odd"} for sex in ("", ";sex=1") for at in range(rows)]
    table = {"by": "g", "across": "sex", "notes": AWKWARD, "decimals": 2, "figure": False}
    return handmade(estimates, table, labels, report=FORMATS, title="50% of 中\x0b")


def test_word_has_a_real_table_with_repeated_headings(handmade):
    document = docx.Document(awkward_table(handmade, 5).path("public/report.docx"))
    (table,) = document.tables
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows[:2] == [["Characteristic", "Total", "Sex"], ["Characteristic", "Total", "M&n"]]
    assert rows[3:] == [[label, "0.25 (0.21–0.29)a", "0.25 (0.21–0.29)a"] for label in AWKWARD]
    assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows] == [True] * 2 + [False] * 6
    assert table.cell(3, 1).paragraphs[0].runs[-1].font.superscript
    assert {*AWKWARD, "a Odd."} <= {paragraph.text for paragraph in document.paragraphs}
    assert any(paragraph.text.startswith("Table 1. Mean of y") for paragraph in document.paragraphs)


def squeezed(text):
    return "".join(text.split())


def compiled(source):
    """The text of each page without its spaces, and the log."""
    if shutil.which("pdflatex") is None and not os.environ.get("CI"):
        pytest.skip("there is no pdflatex on PATH; install Debian's texlive-latex-recommended and lmodern")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True)
    assert done.returncode == 0, done.stdout[-600:]
    pages = PdfReader(source.with_suffix(".pdf")).pages
    return [squeezed(page.extract_text()) for page in pages], done.stdout


@pytest.mark.parametrize(("rows", "pages"), [(5, 1), (80, 2)])
def test_latex_compiles_and_prints_the_users_text(handmade, rows, pages):
    source = awkward_table(handmade, rows).path("public/tables.tex")
    texts, log = compiled(source)
    assert len(texts) == pages and all("Characteristic" in text and "M&n" in text for text in texts)
    assert all("".join(label.split()) in texts[0] for label in AWKWARD)
    assert "".join(texts).count("0.25(0.21–0.29)") == 2 * rows and "50%of[U+4E2D]" in texts[0]
    assert b"Overfull" not in log and b"\\toprule" in source.read_bytes()


# TeX could take each for the rest of a length, a number, a rule or a line break. Some would only vanish.
CONTINUATIONS = [
    *("Plus de 65 ans", "Minus tax", "plus 5 in work", "MINUS 2 pt", "plus 1fil", "fil", "l", "Plush"),
    *("5 or more", ".5", "=3", "true", "em", "to 9", "at 5pt", "spread", "width 2cm", "height", "depth"),
    *("[2pt]", " [x]", "[", "* all", "(lr)", "{b}", "中"),
]


@pytest.mark.parametrize("others", [0, 50], ids=["float", "longtable"])
def test_latex_reads_no_text_as_the_rest_of_a_command(handmade, others):
    """Each text is a title, a unit, a note, a heading of rows and of columns, and both kinds of label."""
    tables, rows, labels = [], [], {}
    for at, text in enumerate(CONTINUATIONS):
        by, across = f"by{at}", f"across{at}"
        labels |= {name: {"label": text, "values": {0: text, 1: text + "!"}} for name in (by, across)}
        common = {"statistic": "mean", "variables": ["y"], "across": across, "totals": False, "figure": False}
        words = {"title": text, "unit": text, "notes": [text], "cell": "{estimate}"}
        tables.append({"name": f"t{at}", "by": [by], **common, **words})
        domains = (f"{by}={row};{across}=0" for row in range(2 + others))
        rows += [{"table": f"t{at}", "domain": domain, "flag": "odd", "n": 1} for domain in domains]
    output = handmade(rows, labels=labels, tables=tables, report={"formats": ["tex", "html"]})
    source = output.path("public/tables.tex")
    assert (b"\\begin{longtable}" in source.read_bytes()) == bool(others)
    printed = re.split(r"Table\d+:", "".join(compiled(source)[0]))[1:]
    for text, table in zip(CONTINUATIONS, printed, strict=True):
        text = squeezed(text).replace("中", "[U+4E2D]")
        assert table.startswith(text * 2) and f"aOdd.{text}" in table
        assert re.search(rf"{re.escape(text * 2)}0\.\d+a{re.escape(text)}!0\.", table), table


@pytest.mark.parametrize("cell", ["plus {estimate}", "[{estimate}]", "*{estimate}", "{estimate} [{se}]"])
def test_latex_reads_no_cell_or_plain_label_as_the_rest_of_a_command(handmade, cell):
    labels = {f"y{at}": {"label": text} for at, text in enumerate(CONTINUATIONS[:-1])}
    rows = [
        {"variable": name, "domain": f"g={group}", "flag": flag}
        for name in labels
        for group, flag in enumerate(["odd", "other"] * 5)
    ]
    rows += [{"variable": "y0", "domain": "g=10", "flag": "odd; other"}]
    table = {"variables": [*labels], "across": "g", "cell": cell, "decimals": 2, "totals": False}
    source = handmade(rows, table | {"figure": False}, labels, report=FORMATS).path("public/tables.tex")
    printed, shown = "".join(compiled(source)[0]), squeezed(cell.format(estimate="0.25", se="0.02"))
    assert printed.count(shown) == len(rows)
    assert all(squeezed(text) + shown in printed for text in CONTINUATIONS[:-1])


def test_latex_sets_raised_and_lowered_digits():
    assert escaped("CO₂ 10⁶") == r"CO\textsubscript{2} 10\textsuperscript{6}"


TITLE, SUBTITLES, NOTES = "Pay of earners", ["Euros a week", "Universe: Earners"], ["Odd.", "Before tax."]


def described(handmade, rows=2, figure=False, **report):
    estimates = [{"domain": f"g={at}", "flag": "odd"} for at in range(rows)]
    table = {"by": "g", "title": TITLE, "unit": "Euros a week", "universe": "Earners", "notes": NOTES[1:]}
    return handmade(estimates, table | {"figure": figure}, report={"formats": get_args(Format), **report})


def word_text(output):
    return "".join(docx.Document(output.path("public/report.docx")).element.body.xpath(".//w:t/text()"))


TEXT_OF = {
    "html": lambda output: output.text,
    "pdf": lambda output: "".join(page.extract_text() for page in output.pdf.pages),
    "xlsx": lambda output: "".join(str(each or "") for row in output.book["t"].values for each in row),
    "docx": word_text,
    "tex": lambda output: "".join(compiled(output.path("public/tables.tex"))[0]),
}


def assert_in_order(text, parts):
    assert re.search(".*".join(re.escape(squeezed(part)) for part in parts), squeezed(text)), text


@pytest.mark.parametrize(("name", "rows"), [*((name, 2) for name in TEXT_OF), ("tex", 60)])
def test_a_table_has_its_title_subtitles_and_notes(handmade, name, rows):
    assert_in_order(TEXT_OF[name](described(handmade, rows)), [TITLE, *SUBTITLES, "Standard error", *NOTES])


@pytest.mark.parametrize("name", ["html", "pdf", "docx"])
def test_a_figure_apart_from_its_table_repeats_the_subtitles(handmade, name):
    output = described(handmade, figure=True, figures_first=True)
    assert_in_order(TEXT_OF[name](output), ["Figure 1", *SUBTITLES, "Table 1", *SUBTITLES, "Standard error"])


def test_a_figures_own_file_and_the_csv_say_what_is_measured(handmade):
    output = described(handmade, figure=True)
    assert_in_order(output.path("public/figures/t.svg").read_text(encoding="utf-8"), [TITLE, *SUBTITLES])
    assert {row["unit"] for row in output.tidy} == {SUBTITLES[0]}


def test_a_table_in_a_notebook_or_a_terminal_has_its_subtitles():
    design = skewci.Design(pd.DataFrame({"y": range(9), "w": 1}), weight="w")
    words = {"title": TITLE, "unit": "Euros a week", "universe": "Earners", "figure": False}
    table = skewci.Table(design, statistic="mean", variables=["y"], **words)
    for text in (table._repr_html_(), repr(table)):
        assert_in_order(text, [TITLE, *SUBTITLES, "Standard error"])
