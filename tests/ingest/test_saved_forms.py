"""Delimited text as spreadsheets save it and people type it."""

import csv
import io
import unicodedata
from pathlib import Path

import pytest

TEXT = (Path(__file__).parent / "samples" / "survey.csv").read_text(encoding="utf-8")
HEADER, *LINES = TEXT.splitlines(keepends=True)
BODY = "".join(LINES)


def saved(delimiter=",", decimal=".", thousands="", quoting=csv.QUOTE_MINIMAL, cell="{}", minus="-"):
    header, *rows = csv.reader(io.StringIO(TEXT))
    marks = str.maketrans({",": thousands, ".": decimal, "-": minus})
    for row in rows:
        row[2:4] = [value and f"{float(value):,}".removesuffix(".0").translate(marks) for value in row[2:4]]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([cell.format(value) for value in row] for row in [header, *rows])
    return text.getvalue()


def with_column(name, value):
    return HEADER.replace("\n", f",{name}\n") + BODY.replace("\n", f",{value}\n")


SAME = {
    "clean": TEXT,
    "semicolons": saved(";"),
    "tabs": saved("\t"),
    "bars": saved("|"),
    "spaces between values": saved(" ", quoting=csv.QUOTE_ALL),
    "decimal commas": saved(";", ","),
    "quoted decimal commas": saved(",", ","),
    "thousands by commas": saved(thousands=","),
    "thousands by points": saved(";", ",", "."),
    "thousands by spaces": saved(";", ",", " "),
    "thousands by narrow spaces": saved(";", ",", "\u202f"),
    "thousands by apostrophes": saved(";", ".", "'"),
    "lakhs": TEXT.replace("1250000", '"12,50,000"'),
    "typographic minus": saved(minus="−"),
    "exponents and plus signs": TEXT.replace("1250000", "1.25E+06").replace("31000", "+31000"),
    "everything quoted": saved(quoting=csv.QUOTE_ALL),
    "spaces around values": saved(cell=" {} "),
    "no-break spaces around values": saved(cell="{}\u00a0"),
    "space before quotes": TEXT.replace(',"', ', "'),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "windows-1252": TEXT.encode("cp1252"),
    "utf-16": saved("\t").encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "decomposed accents": unicodedata.normalize("NFD", TEXT),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "doubled cr": TEXT.replace("\n", "\r\r\n"),
    "no last newline": TEXT.rstrip(),
    "dos end mark": TEXT + "\x1a",
    "title": "Household survey, 2024\nSource: the agency\n\n" + TEXT,
    "padded title": "Household income,,,,\n,,,,\n" + TEXT,
    "title that is a column's name": "income\n" + TEXT,
    "separator hint": "sep=;\n" + saved(";"),
    "two header rows": "Design,Design,Design,Answers,Answers\n" + TEXT,
    "empty lines": "\n" + TEXT.replace("\n", "\n\n"),
    "rows of delimiters": TEXT.replace("\n", "\n,,,,\n"),
    "lines of spaces": TEXT.replace("\n", "\n  \n"),
    "header in capitals": HEADER.upper() + BODY,
    "delimiter after every line": TEXT.replace("\n", ",\n"),
    "delimiter after the header": HEADER.replace("\n", ",\n") + BODY,
    "delimiter after the rows": HEADER + BODY.replace("\n", ",\n"),
    "unnamed first column": "".join(f",{line}" for line in [HEADER, *LINES]),
    "R's row names": "".join(
        f'"{at}"\t' * (at > 0) + line for at, line in enumerate(saved("\t").splitlines(keepends=True))
    ),
    "address in another column": with_column("address", '"1, Main St\nA, B, C, D, E, F, G"'),
    "line break in another column": with_column("note", '"two\nlines"'),
    "inches in another column": with_column("screen", '15" wide'),
    "another column twice": with_column("note,note", "a,b"),
    "NA for a missing number": TEXT.replace(",,NA", ",NA,NA"),
    "point for a missing number": TEXT.replace(",,NA", ", . ,NA"),
    "codes written as floats": HEADER + "".join(line.replace(",", ".0,", 2) for line in LINES),
}

REFUSED = {
    "short row": (TEXT.replace("760,1250000,", "760,"), "line 6 has 4 values"),
    "long row": (TEXT.replace("31000", "31,000"), "line 2 has 6 values"),
    "cut off in a row": (TEXT[:-14], "line 13 has 3 values"),
    "cut off in quotes": (TEXT + '2,3,5,6,"Nor', "in line 14 is not closed"),
    "stray quote": (TEXT.replace("31000,Z", '31000,"Z'), "in line 2 is not closed"),
    "stray quotes in an unused column": (with_column("note", '"'), "in line 2 is not closed"),
    "row names without a heading": (HEADER + "".join(f"r,{line}" for line in LINES), "line 2 has 6 values"),
    "footnote": (TEXT + "Source: the agency\n", "data.skip_last"),
    "total row": (TEXT + "Total,,19281.125,,\n", "line 14 looks like a total"),
    "unlabelled total row": (TEXT + ",,19281.125,,\n", "line 14 looks like a total"),
    "rounded total with decimal commas": (saved(";", ",", ".") + ";;19.281,1;;\n", "looks like a total"),
    "units row": (HEADER + ",,persons,EUR,\n" + BODY, "data.skip_first"),
    "header again": (TEXT + TEXT, "'weight' in line 14"),
    "header sorted into the data": (LINES[0] + HEADER + BODY, "line 1 looks like data"),
    "no header": (BODY, "no column 'weight'"),
    "word": (TEXT.replace("42000", "n/a"), "'n/a' in line 8"),
    "nan": (TEXT.replace("42000", "NaN"), "'NaN' in line 8"),
    "overflow": (TEXT.replace("42000", "1e999"), "'1e999' in line 8"),
    "currency": (TEXT.replace("42000", "$42000"), "'$42000' in line 8"),
    "brackets": (TEXT.replace("42000", "(1)"), "'(1)' in line 8"),
    "both decimal marks": (saved(";").replace("18500.5", "18500,5"), "'18500,5' in line 7"),
    "codes rounded by a spreadsheet": (TEXT.replace("2,3,", "2,1.23457E+15,"), "export the column again"),
    "another script": (TEXT.replace("Zürich", "Москва").encode("cp1251"), "data.encoding"),
    "mixed encodings": (TEXT.encode() + LINES[0].encode("cp1252"), "data.encoding"),
    "zero byte": (TEXT.replace("42000", "42\0"), "zero byte in line 8"),
    "header alone": (HEADER, "no rows of data"),
    "empty": ("", "is empty"),
    "only empty lines": ("\n\n", "no header"),
}


@pytest.mark.parametrize("kind", SAME)
def test_gives_the_clean_result(kind, folder, clean):
    folder.write(SAME[kind])
    assert folder.values() == clean


@pytest.mark.parametrize("kind", REFUSED)
def test_is_refused_with_its_cause(kind, folder):
    content, cause = REFUSED[kind]
    folder.write(content)
    assert cause in folder.refusal()


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("footnote", {"skip_last": 1}),
        ("total row", {"skip_last": 1}),
        ("units row", {"skip_first": 1}),
        ("header sorted into the data", {"header_line": 2}),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\n,,,,\n"], ids=["regular", "irregular"])
def test_the_named_setting_cures_it(kind, settings, ending, folder, clean):
    first, rest = REFUSED[kind][0].split("\n", 1)
    folder.write(f"{first}\n" + rest.replace("\n", ending))
    assert folder.values(**settings) == clean


def test_a_named_encoding_is_used(folder):
    folder.write(REFUSED["another script"][0])
    assert folder.values(encoding="cp1251")["region"][0] == "Москва"


def test_a_category_called_total_is_data(folder):
    folder.write("loss,w\nTotal,1\nPartial,2\nNone,2\nTotal,4\n")
    assert folder.values("w:number")["w"] == [1, 2, 2, 4]
    folder.write("loss,w\nNone,1\nPartial,2\nNone,2\nTotal,4\n")
    assert folder.values("w:number", skip_last=0)["w"] == [1, 2, 2, 4]


def test_a_row_that_is_empty_only_in_the_needed_columns_is_kept(folder):
    folder.write("id,x\n1,5\n2,\n,\n3,7\n")
    assert folder.values("x:number") == {"x": [5, None, 7]}


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"),
    [('a,x\n1,"1,234"\n2,5\n', 1234, 1.234), ("a;x\n1;1,234\n2;5\n", 1234, 1.234)]
    + [(f"a{mark}x\n1{mark}1.234\n2{mark}5\n", 1.234, 1234) for mark in ";\t"],
)
def test_an_ambiguous_number_needs_the_setting(content, as_point, as_comma, folder):
    folder.write(content)
    message = folder.refusal("x:number")
    assert "234' in line 2" in message
    assert "data.decimal" in message
    assert folder.values("x:number", decimal=".")["x"] == [as_point, 5]
    assert folder.values("x:number", decimal=",")["x"] == [as_comma, 5]


def test_another_numeric_column_settles_the_mark_but_a_list_of_codes_does_not(folder):
    folder.write("w;x\n0,5;1.234\n1,25;5\n")
    assert folder.values("w:number x:number")["x"] == [1234, 5]
    assert "ambiguous" in folder.refusal("w:category x:number")


def test_a_number_against_the_stated_mark_is_refused(folder):
    folder.write("a;x\n1;2,5\n2;1.5\n")
    assert "'1.5' in line 3" in folder.refusal("x:number", decimal=",")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1;2,5;a", "'2,5' in line 20002"),
        ("1;n/a;a", "'n/a' in line 20002"),
        ("1;inf;a", "'inf' in line 20002"),
        ("1;2.5", "line 20002 has 2 values"),
        ('1;2.5;"a', "line 20002 is not closed"),
    ],
)
def test_a_line_past_the_sample_that_contradicts_it_is_caught(line, cause, folder):
    folder.write("g;x;note\n" + "1;2.5;a\n" * 20_000 + line + "\n1;2.5;a\n" * 3)
    assert cause in folder.refusal("g:category x:number")


def test_codes_and_accents_past_the_sample_survive(folder):
    folder.write(("g,town\n" + "1,Bern\n" * 20_000 + "01,Zürich\n").encode("cp1252"))
    values = folder.values("g:category town:category")
    assert (values["g"][-2:], values["town"][-2:]) == (["1", "01"], ["Bern", "Zürich"])


@pytest.mark.parametrize(
    ("late", "expected"),
    [("7", 7), ("NA", None), ("-7", -7), ("07", "07"), ("0x7", "0x7"), ("9" * 17, "9" * 17)],
)
def test_ids_are_numbers_only_if_every_one_is(late, expected, folder):
    folder.write("id,x\n" + "".join(f"{each},1\n" for each in [*range(300), late, 300]))
    assert folder.values("id:category x:number")["id"][-2] == expected


@pytest.mark.parametrize("note", ['"two\nlines"', '"a ""b""\r\nc"', '"a,b\nc"'])
def test_line_breaks_inside_quotes_throughout_a_large_file(note, folder):
    folder.write("x,y,note\n" + f"1,{'0' * 200},{note}\n" * 25_000 + "2,0,last\n")
    assert folder.prepare("x:number")[0]["x"].sum() == 25_002


def test_two_stray_quotes_cannot_take_the_rows_between_them(folder):
    folder.write('x,note,y\n1,a,1\n2,",1\n3,b,1\n4,",1\n5,c,1\n')
    assert "in line 3 is not closed" in folder.refusal("x:number")


def test_lines_are_counted_as_an_editor_does(folder):
    folder.write('Title\n\nx,note\n1,"two\nlines"\n\nnone,a\n2,b\n')
    assert "'none' in line 7" in folder.refusal("x:number")


def test_the_codebook_says_how_the_file_was_read(folder):
    folder.write(("Title\n" + saved(";", ",")).encode("cp1252"))
    _, codebook = folder.prepare()
    assert codebook.sources[0].read_as == "text (cp1252) separated by semicolons, decimal comma"
    assert "the header is in line 2" in codebook.notes[0]


@pytest.mark.parametrize("name", ["PAR1", "rdx", "2019"])
def test_a_first_column_s_name_is_not_taken_for_something_else(name, folder):
    folder.write(f"{name},w\n1,2\n")
    assert folder.values(f"{name}:number w:number") == {name: [1], "w": [2]}


def test_a_single_column_may_hold_spaces(folder):
    folder.write("town\nNew York\nBern\n")
    assert folder.values("town:category") == {"town": ["New York", "Bern"]}


@pytest.mark.parametrize(
    "rows",
    [["Ain,2,1"] * 8 + ["Ain,2,8"], ["Ain,2,1"] * 300 + ["Somme,3,1"] * 2],
    ids=["a sum by chance", "a sorted file that ends in the Somme"],
)
def test_a_last_row_that_is_otherwise_like_the_rest_is_data(rows, folder):
    folder.write("\n".join(["area,w,y", *rows]))
    assert len(folder.prepare("area:category w:number y:number")[0]) == len(rows)


@pytest.mark.parametrize("last", [",2024,16,8", "Total,2024,16,1", "Mean,,2,1"])
def test_a_total_is_caught_though_it_repeats_a_code_or_a_number(last, folder):
    folder.write("id,year,w,y\n" + "a,2024,2,1\n" * 8 + last)
    assert "looks like a total" in folder.refusal("year:category w:number y:number")
