"""No public file depends on a suppressed value."""

import re
import zipfile
from typing import get_args

import pytest

from skewci.core.config.report import Format
from skewci.store import names

SHARE = {
    "statistic": "proportion",
    "category": 1,
    "by": ["g"],
    "columns": ["n", "estimate", "se", "cv", "effective_se", "interval", "wald"],
}
PUBLIC = (
    "public/report.html",
    names.PRINT_HTML,
    "public/tables.csv",
    "public/tables.xlsx",
    "public/report.docx",
    "public/tables.tex",
)
FIGURE_FILES = ("public/figures/t.svg", "public/figures/t.png")
EVERY_FORMAT = {"formats": get_args(Format)}
ACROSS = {
    "by": [],
    "across": "g",
    "cell": "{cases} {estimate} ± {moe} {design_effect}",
    "columns": ["p_value"],
}


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"figure": "lines"},
        {"figure": {"wald": True}},
        ACROSS,
        ACROSS | {"comparisons": "marks", "differences": True},
    ],
)
def test_changing_a_suppressed_value_changes_no_public_byte(handmade, tmp_path, layout):
    (tmp_path / "dump.j2").write_text(
        '{% extends "report.html.j2" %}{% block footer %}{{ report }}{% endblock %}'
    )

    def publish(secret, flag):
        hidden = {"estimate": secret, "se": secret / 3, "flag": flag}
        hidden |= {"cases": round(12 * secret), "design_effect": secret, "p_value": secret}
        rows = [
            {"domain": "g=a"},
            {"domain": "g=b", "n": 12, **hidden},
            {"domain": "g=a", "versus": "g=b", **hidden, "estimate": 0.25 - secret},
        ]
        output = handmade(
            rows,
            SHARE | {"per": 1} | layout,
            reliability="nchs",
            report={"template": "dump.j2"} | EVERY_FORMAT,
        )
        assert "*" in output.grids[0][-1] and output.pdf
        return [output.path(name).read_bytes() for name in (*PUBLIC, *FIGURE_FILES)]

    assert publish(0.0, "the proportion is 0 or 1") == publish(0.87654, "")


def test_no_public_file_of_a_real_run_holds_a_suppressed_value(nhanes):
    table = {"name": "t", "statistic": "proportion", "variables": ["HI_CHOL"], "category": 1, "decimals": 6}
    table |= {"where": "agecat == '(0,19]'", "by": [["race", "RIAGENDR"]], "differences": True}
    output = nhanes([table], reliability="nchs", report=EVERY_FORMAT)
    files = [" ".join(page.extract_text() for page in output.pdf.pages)]
    for path in output.path(names.PUBLIC).rglob("*"):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as package:
                files.append("".join(package.read(name).decode("latin-1") for name in package.namelist()))
        elif path.is_file() and path.suffix not in (".pdf", ".png"):
            files.append(path.read_text(encoding="utf-8"))
    # The PNG is made from the SVG alone.
    assert len(files) == len(get_args(Format)) + 1
    numbers = [{round(float(each), 6) for each in re.findall(r"\d+\.\d+", file)} for file in files]
    suppressed = {row["id"] for row in output.verdicts if row["status"] == "suppressed"}
    values = {True: set(), False: set()}
    for row in output.estimates:
        own = (
            round(abs(100 * float(row[name])), 6)
            for name in ("estimate", "se", "lower", "upper")
            if row[name]
        )
        values[row["id"] in suppressed].update(own)
    # A suppressed difference from a proportion of 0 equals the other, published, proportion.
    published, secret = values[False] - {0}, values[True] - values[False]
    assert min(len(published), len(secret)) > 20
    assert not any(secret & found for found in numbers)
    # The databank's two formats hold no comparisons.
    assert sum(published <= found for found in numbers) == len(get_args(Format)) - 2
