"""A publication's text: its numbers are those of the tables, and its claims are checked."""

import csv
import io
import shutil
import subprocess

import docx
import pytest

from skewci import InputError
from skewci.core.errors import HeldBack

SHARE = {"statistic": "proportion", "variables": ["y"], "category": 1, "by": ["g"], "differences": True}
ROWS = [
    {"category": "1", "estimate": 0.1234, "se": 0.011, "lower": 0.0981, "upper": 0.1468},
    {"category": "1", "domain": "g=a", "estimate": 0.2, "se": 0.02, "lower": 0.16, "upper": 0.25},
    {"category": "1", "domain": "g=b", "estimate": 0.09, "se": 0.02, "lower": 0.06, "upper": 0.14},
    {"category": "1", "domain": "g=c", "estimate": 0.77, "n": 5},
    {"category": "1", "domain": "g=a", "versus": "g=b", "estimate": 0.11, "lower": 0.04, "upper": 0.19},
]
GAP = "estimate('t', domain='g=a', versus='g=b')"
TURNED = "estimate('t', domain='g=b', versus='g=a')"


@pytest.fixture
def written(handmade, tmp_path):
    def make(text, rows=ROWS, table=SHARE, **report):
        (tmp_path / "brief.md").write_text(text, encoding="utf-8")
        rule = [{"when": "n < 10", "action": "suppress"}]
        return handmade(rows, table, reliability=rule, report={"text": "brief.md", **report})

    return make


@pytest.mark.parametrize(
    ("asked", "printed"),
    [
        ("estimate('t')", "12.3"),
        ("estimate('t', category=1).se", "1.1"),
        ("estimate('t').interval", "9.8–14.7"),
        (f"{GAP} ~ ' points'", "11.0 points"),
        (f"{TURNED}.interval", "−19.0 to −4.0"),
        (
            f"[{GAP}.is_higher, {TURNED}.is_higher, {TURNED}.is_lower, {GAP}.is_same]",
            "[True, False, True, False]",
        ),
        ("estimate('t', domain='g=b') < estimate('t', domain='g=a')", "True"),
        ("estimate('t').lower > 10", "False"),
        ("estimate('t', domain='g=c').is_published", "False"),
        ("reference('t')", "Table 1"),
        (f"{TURNED} | abs", "11.0"),
        ("'2024' | int - 1", "2023"),
    ],
)
def test_a_number_is_looked_up_and_rounded_as_in_its_table(written, asked, printed):
    paragraph = written(f"It is {{{{ {asked} }}}}!").page.find(".//p[@class='text']")
    assert "".join(paragraph.itertext()) == f"It is {printed}!"


def test_a_ratio_is_turned_round_by_its_inverse(written):
    ratio = ROWS[4] | {"kind": "ratio", "estimate": 2.0, "lower": 1.25, "upper": 4.0}
    text = f"{{{{ {TURNED} }}}} ({{{{ {TURNED}.interval }}}}){{{{ claim({TURNED}.is_lower) }}}}"
    assert "0.50 (0.25–0.80)" in written(text, [*ROWS[:4], ratio]).text


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            f"\n\nHigher.{{{{ claim({TURNED}.is_higher) }}}}",
            r"line 3: .*versus='g=b'.* false: −11.0 \(−19.0 to −4.0\)",
        ),
        ("{{ estimate('t', domain='g=c') }}", "line 1: .*domain='g=c'.*is suppressed"),
        ("{% if estimate('t', domain='g=c') > 50 %}Most.{% endif %}", "is suppressed"),
        ("{{ estimate('t').p_value }}", "has no such value"),
    ],
)
def test_a_false_claim_or_an_unpublished_number_holds_the_release_back(written, text, said):
    with pytest.raises(HeldBack, match=f"brief.md, .*{said}") as held:
        written(text)
    assert "77" not in str(held.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("\n{{ estimate('u') }}", "line 2: there is no table 'u'"),
        ("{{ estimate('t', domain='g=d') }}", "Choose from: all, g=a, g=b, g=c"),
        ("{{ estimate('t', domian='g=a') }}", "Did you mean 'domain'"),
        ("{{ estimate('t').is_higher }}", "compares nothing"),
        ("{{ estimate('t').sea }}", "an estimate has no `sea`. Did you mean 'se'"),
        ("{{ claim(estimate('t')) }}", "needs a condition"),
        ("{{ table('t') }} {{ table('t') }}", "placed twice"),
        ("{{ estimate('t')._source }}", "unsafe"),
        ("{% include 'brief.md' %}", "line 1"),
        ("![logo](logo.png)", "cannot bring in files"),
        ("[data](data.csv)", "start with https://"),
    ],
)
def test_a_wrong_name_is_refused_with_its_line(written, text, said):
    with pytest.raises(InputError, match=said) as refused:
        written(text)
    assert not isinstance(refused.value, HeldBack)


@pytest.mark.parametrize("number", ["estimate('t')", "estimate('t').se"])
@pytest.mark.parametrize(
    "use", ["X + 1", "X | round", "X | int", "X | float", "'%.2f' | format(X)", "'%d' % X"]
)
def test_a_rounded_number_is_not_computed_with_or_rounded_again(written, use, number):
    with pytest.raises(InputError, match="takes no arithmetic"):
        written(f"{{{{ {use.replace('X', number)} }}}}")


def test_several_estimates_that_fit_are_listed(written):
    with pytest.raises(InputError, match="Say which: variable='y', variable='z'"):
        written("{{ estimate('t') }}", [{}, {"variable": "z"}], {"variables": ["y", "z"]})


def test_data_and_html_stay_text(written):
    output = written("<script>x</script> {{ '**a** [b](https://c) <i>' }}")
    assert "<script>x</script> **a** [b](https://c) <i>" in output.text and "<script" not in output.html


TEXT = f"""
## Key findings

- **{{{{ estimate('t') }}}}%** & *more*.{{{{ claim({GAP}.is_higher) }}}}
  1. Nested
- [A link](https://example.org/a_b)

{{{{ table('t') }}}}

The end.
"""


def test_the_text_reaches_every_document_with_its_table_in_place(written, tmp_path):
    output = written(TEXT, formats=["html", "pdf", "docx", "tex"])
    pdf = " ".join(page.extract_text() for page in output.pdf.pages)
    tex = output.path("public/tables.tex").read_text(encoding="utf-8")
    paragraphs = docx.Document(io.BytesIO(output.path("public/report.docx").read_bytes())).paragraphs
    for text in (output.text, pdf, tex, " ".join(each.text for each in paragraphs)):
        places = [text.index(each) for each in ("Key findings", "12.3", "Nested", "Suppressed", "The end.")]
        assert places == sorted(places)
    assert output.page.find(".//ul/li/ol/li") is not None and output.page.find(".//li/p/strong").text
    styles = {each.text: each.style.name for each in paragraphs}
    assert [styles[each] for each in ("Key findings", "12.3% & more.", "Nested")] == [
        "Heading 1",
        "List Bullet",
        "List Number 2",
    ]
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", output.path("public/tables.tex")]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_the_audit_lists_each_number_and_claim(written):
    with written(TEXT).path("quoted.csv").open(encoding="utf-8") as file:
        rows = [(row["line"], row["id"], row["asked"], row["answer"]) for row in csv.DictReader(file)]
    assert rows == [
        ("4", "0", "estimate", "12.3"),
        ("4", "4", "is_higher", "true: 11.0 (4.0–19.0)"),
        ("4", "", "claim", "true"),
    ]
