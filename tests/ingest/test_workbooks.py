"""Workbooks as people keep them."""

import datetime
import zipfile

import openpyxl
import pytest


@pytest.fixture
def book(clean):
    book = openpyxl.Workbook()
    for row in [list(clean), *zip(*clean.values(), strict=True)]:
        book.active.append(row)
    return book


def titled(sheet):
    sheet.insert_rows(1, 3)
    sheet.insert_cols(1)
    sheet["A1"] = "Household survey"
    sheet.merge_cells("A1:E1")


def spaced(sheet):
    sheet.insert_rows(5, 2)
    sheet["A40"] = " "


def numbers_as_text(sheet):
    for row in sheet.iter_rows(min_row=2, max_row=7):
        for cell in row:
            cell.value = None if cell.value is None else f" {cell.value}".removesuffix(".0")


def decimal_comma_among_numbers(sheet):
    sheet["C2"] = "1.200,5"


def merged_strata(sheet):
    sheet.merge_cells("A2:A7")


def untidy_header(sheet):
    sheet["C1"] = " Weight\n"


def notes_sheet_first(sheet):
    sheet.parent.create_sheet("Notes", 0).append(["weight", "The final weight"])
    sheet.parent.create_sheet("Empty")


def error_in_an_unused_column(sheet):
    sheet["F1"], sheet["F2"], sheet["F3"] = "ratio", "#DIV/0!", "=C3/D3"


@pytest.mark.parametrize(
    "change",
    [
        titled,
        spaced,
        numbers_as_text,
        decimal_comma_among_numbers,
        merged_strata,
        untidy_header,
        notes_sheet_first,
        error_in_an_unused_column,
    ],
)
def test_gives_the_clean_result(change, book, folder, clean):
    change(book.active)
    book.save(folder.path / "a.xlsx")
    assert folder.values(path="a.xlsx") == clean


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [
        ("D3", "#DIV/0!", "'#DIV/0!' in row 3"),
        ("D3", "=C3*2", "never calculated in row 3"),
        ("D3", "1,234", "data.decimal"),
        ("D3", datetime.datetime(2024, 1, 5), "'2024-01-05' in row 3"),
        ("XFD1048576", "stray", "past the limit"),
        ("A14", "Grand total", "row 14 looks like a total"),
        ("C14", 19281.125, "row 14 looks like a total"),
    ],
)
def test_is_refused_with_its_cause(cell, value, cause, book, folder):
    book.active[cell] = value
    book.save(folder.path / "a.xlsx")
    assert cause in folder.refusal(path="a.xlsx")


def test_two_sheets_with_the_columns_need_the_setting(book, folder):
    copy = book.copy_worksheet(book.active)
    copy.title, copy["C2"] = "2025", 7
    book.save(folder.path / "a.xlsx")
    assert "data.sheet" in folder.refusal(path="a.xlsx")
    assert "Did you mean '2025'" in folder.refusal(path="a.xlsx", sheet="2026")
    assert folder.values(path="a.xlsx", sheet="2025")["weight"][0] == 7


def test_a_code_typed_as_text_stays_apart_from_the_number(book, folder):
    book.active["B2"] = "01"
    book.save(folder.path / "a.xlsx")
    assert folder.values(path="a.xlsx")["psu"][:3] == ["01", "1", "2"]


def test_a_format_that_hides_errors_has_its_empty_cells_noted(folder):
    text = '<table:table-cell office:value-type="string" office:string-value="{}"/>'.format
    rows = [text("g") + text("x"), text("a") + text(""), text("b") + text("2")]
    sheet = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(folder.path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="S">{sheet}</table:table></a>')
    assert folder.values("x:number", path="a.ods") == {"x": [None, 2]}
    assert "empty cells in 'x'" in folder.prepare("g:category x:number", path="a.ods")[1].notes[0]
    assert not folder.prepare("g:category", path="a.ods")[1].notes
