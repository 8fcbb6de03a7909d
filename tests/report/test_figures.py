import math
import re
import zipfile
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest
import resvg_py
from PIL import Image

from skewci.core.errors import InputError
from skewci.release.ownership import written_by_us
from skewci.report.figures import files
from skewci.report.figures.canvas import text_width
from skewci.report.figures.raster import on_two_cores, rasterize
from skewci.store import names

SHARE = {"statistic": "proportion", "category": 1}


def texts(chart):
    return [each.text for each in chart.findall("{*}text")]


def reader(chart, along, first, second, scaled=float, unscaled=float):
    """Reads a position off the axis, as a person would: by the places of two of its numbers."""
    place = {each.text: float(each.get(along)) for each in reversed(chart.findall("{*}text"))}
    # A text's y is its baseline, 0.35 em under its middle.
    start, end = (place[each] - 3.85 * (along == "y") for each in (first, second))
    low, high = scaled(float(first)), scaled(float(second))
    return lambda at: unscaled(low + (at - start) / (end - start) * (high - low))


def corners(text):
    return np.array(re.findall(r"-?\d+\.\d+", text), dtype=float).reshape(-1, 2)


def intervals(chart):
    return [corners(each.get("d"))[:2] for each in chart.findall("{*}path") if each.get("fill") == "none"]


def dots(chart):
    paths = (each for each in chart.findall("{*}path") if each.get("fill") != "none")
    return [corners(each.get("d").partition("m")[0])[0] for each in paths]


def test_grouped_bars_stand_where_the_axis_says(handmade):
    values = {"g=a;s=m": 0.1, "g=a;s=f": 0.2, "g=b;s=m": 0.3, "g=b;s=f": 0.15}
    rows = [{"domain": domain, "estimate": value} for domain, value in values.items()]
    (chart,) = handmade(rows, SHARE | {"by": "g", "across": "s"}).charts
    read = reader(chart, "y", "0", "30")
    keys, bars = chart.findall("{*}rect")[:2], chart.findall("{*}rect")[2:]
    assert [read(float(bar.get("y"))) for bar in bars] == pytest.approx([10, 20, 30, 15], abs=0.01)
    assert [bar.get("fill") for bar in bars] == [key.get("fill") for key in keys] * 2
    assert read(intervals(chart)[0][0, 1]) == pytest.approx(6, abs=0.01)
    assert texts(chart)[:2] == ["m", "f"] and {"10.0", "20.0", "30.0", "15.0"} <= set(texts(chart))


def test_bars_lie_level_when_their_labels_need_the_room(handmade):
    rows = [{"domain": f"g=Unabbreviated{at}", "estimate": at / 100} for at in range(1, 21)]
    (chart,) = handmade(rows, SHARE | {"by": "g"}).charts
    read = reader(chart, "x", "0", "20")
    ends = [read(float(bar.get("x")) + float(bar.get("width"))) for bar in chart.findall("{*}rect")]
    assert ends == pytest.approx(range(1, 21), abs=0.01)


def test_the_wald_interval_is_drawn_only_on_request(handmade):
    row = {"estimate": 0.1, "lower": 0.06, "upper": 0.2, "wald_lower": 0.04, "wald_upper": 0.16}
    plain = handmade([row], SHARE)
    assert len(intervals(*plain.charts)) == 1 and "shown for comparison" not in plain.text
    (chart,) = handmade([row], SHARE | {"figure": {"wald": True}}).charts
    read = reader(chart, "x", "0", "20")
    assert [read(x) for each in intervals(chart) for x in each[:, 0]] == pytest.approx(
        [4, 16, 6, 20], abs=0.01
    )
    assert read(dots(chart)[-1][0]) == pytest.approx(10, abs=0.01)


def test_odds_ratios_are_a_forest_plot_on_a_log_scale(handmade):
    rows = [{"category": "Intercept", "references": ["a"]}]
    rows += [
        {"category": f"g={level}", "estimate": math.log(odds), "se": 0.1, "references": ["a"]}
        for level, odds in {"b": 0.25, "c": 4}.items()
    ]
    (chart,) = handmade(rows, {"statistic": "logistic", "formula": "y ~ C(g)"}).charts
    read = reader(chart, "x", "1", "2", math.log, math.exp)
    assert [read(x) for x, _ in dots(chart)] == pytest.approx([0.25, 4], rel=1e-3)
    assert texts(chart).count("Reference") == 1 and "Intercept" not in texts(chart)
    assert {"4.00 (3.27–4.89)", "Odds ratio (log scale)"} <= set(texts(chart))


def test_a_line_spaces_years_to_scale_and_breaks_at_a_suppressed_one(handmade):
    years = {2000: 500, 2001: 500, 2005: 500, 2006: 5, 2007: 500, 2010: 500}
    rows = [{"domain": f"year={year}", "estimate": year - 1990, "se": 1, "n": n} for year, n in years.items()]
    (chart,) = handmade(rows, {"by": "year", "figure": "lines"}, reliability="sample-size").charts
    year, value = reader(chart, "x", "2000", "2010"), reader(chart, "y", "10", "20")
    drawn = [
        [(round(year(x)), round(value(y))) for x, y in corners(each.get("points"))]
        for each in chart.findall("{*}polyline")
    ]
    assert drawn == [[(2000, 10), (2001, 11), (2005, 15)], [(2007, 17), (2010, 20)]]
    band = corners(chart.findall("{*}polygon")[1].get("points"))
    assert [round(value(y)) for _, y in band] == [15, 18, 22, 19] and "*" in texts(chart)


def test_a_chart_is_described_in_words(handmade):
    rows = [{"domain": "g=a", "estimate": 3}, {"domain": "g=b", "estimate": 1}]
    (chart,) = handmade(rows, {"by": ["g"], "decimals": 0}).charts
    assert chart.find("{*}title").text.endswith("from 1 (g, b) to 3 (g, a).")


def test_variables_in_different_units_get_an_axis_each(handmade):
    rows = [{"variable": "income", "estimate": 50_000}, {"variable": "age", "estimate": 40}]
    assert len(handmade(rows, {"variables": ["income", "age"]}).charts) == 2


def test_panels_share_an_axis_and_omit_none(handmade):
    variables = [f"y{at}" for at in range(8)]
    rows = [
        {"variable": y, "domain": "g=a", "estimate": at / 10, "n": 500 if at else 5}
        for at, y in enumerate(variables)
    ]
    output = handmade(rows, SHARE | {"variables": variables, "by": "g"}, reliability="sample-size")
    assert [texts(chart)[0] for chart in output.charts] == [f"{y} = 1" for y in variables]
    assert all("80" in texts(chart) for chart in output.charts) and "*" in texts(output.charts[0])


@pytest.mark.parametrize("value", [0.0, -3.0, 1e-200, 1e200])
def test_an_estimate_without_spread_can_be_drawn(handmade, value):
    (chart,) = handmade([{"estimate": value, "se": 0.0}]).charts
    assert 0 < dots(chart)[0][0] < 650


def test_a_huge_table_has_a_whole_figure_if_it_asks_and_else_none(handmade, monkeypatch):
    monkeypatch.setattr("skewci.report.figures.MOST_POINTS", 50)
    rows = [{"domain": f"g={at}", "estimate": at} for at in range(60)]
    assert not handmade(rows, {"by": ["g"]}).charts
    first, second = (
        [x for x, _ in dots(each)] for each in handmade(rows, {"by": ["g"], "figure": "dots"}).charts
    )
    assert len(first + second) == 60 and max(first) < min(second)


@pytest.mark.parametrize(("lower", "upper"), [(10, 149_000), (-2e9, 2e9), (2.1e7, 4.6e7), (1e-4, 3e-4)])
def test_an_axis_has_two_numbers_that_neither_collide_nor_leave_the_chart(handmade, lower, upper):
    (chart,) = handmade([{"estimate": (lower + upper) / 2, "se": (upper - lower) / 4}]).charts
    numbers = [each for each in chart.findall("{*}text[@text-anchor='middle']") if each.text[-1].isdigit()]
    edges = [float(each.get("x")) + side * text_width(each.text) for each in numbers for side in (-0.5, 0.5)]
    assert len(numbers) >= 2 and edges == sorted(edges) and edges[0] >= 0 and edges[-1] <= 650


def test_a_figure_is_saved_by_itself_and_stands_in_word(handmade):
    table = {"name": "../a b", "figure": {"title": "Pay <b>&\x01"}, "source": "Our survey"}
    output = handmade([{}], table, report={"formats": ["docx"]})
    public = output.path(names.PUBLIC)
    drawing = ElementTree.parse(public / "figures/a-b.svg").getroot()
    assert {"Pay <b>& ", "Source: Our survey"} <= {each.text for each in drawing.iter()}
    with Image.open(public / "figures/a-b.png") as image:
        assert image.width == 2 * int(drawing.get("width")) and round(image.info["dpi"][0]) == 192
    with zipfile.ZipFile(public / "report.docx") as package:
        assert 'descr="Pay &lt;b&gt;&amp;' in package.read("word/document.xml").decode()
        assert package.read("word/media/image1.png") == (public / "figures/a-b.png").read_bytes()
    assert written_by_us(public) == {"report.docx", "figures/a-b.svg", "figures/a-b.png"}


def test_a_second_process_draws_the_same_pictures_in_the_same_order():
    drawings = [
        (f'<svg xmlns="http://www.w3.org/2000/svg" width="{at}" height="2"/>', 1) for at in range(1, 10)
    ]
    assert on_two_cores(drawings) == rasterize(drawings)


def test_without_a_font_no_png_is_written_with_its_words_missing(handmade, monkeypatch):
    monkeypatch.setattr(resvg_py, "svg_to_bytes", partial(resvg_py.svg_to_bytes, skip_system_fonts=True))
    files.has_font.cache_clear()
    try:
        assert [path.name for path in handmade([{}]).path("public/figures").iterdir()] == ["t.svg"]
        with pytest.raises(InputError, match="fonts-liberation"):
            handmade([{}], report={"formats": ["docx"]})
    finally:
        files.has_font.cache_clear()


def test_figures_are_numbered_by_themselves_and_can_come_first(handmade):
    mean = {"statistic": "mean", "variables": "y"}
    tables = [mean | {"name": "a", "figure": False}, mean | {"name": "b", "title": "Pay"}]
    output = handmade([{"table": "a"}, {"table": "b"}], tables=tables, report={"figures_first": True})
    assert len(output.charts) == 1 and "Figure 1 Pay" in output.text
    assert output.html.index("<figure") < output.html.index('id="table-1"')


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ("bar", "figure: 'bar' is not a kind of figure. Did you mean 'bars'"),
        ({"titel": "x"}, "figure.titel: unknown key. Did you mean 'title'"),
        ({"kind": "lines", "wald": True}, "`wald` is drawn with dots"),
    ],
)
def test_a_bad_figure_is_refused(handmade, figure, message):
    with pytest.raises(InputError, match=message):
        handmade([{}], {"figure": figure})


def test_parts_without_labels_are_named_as_in_the_table(handmade):
    parts = [{"formula": "y ~ a"}, {"formula": "y ~ a + b"}]
    rows = [{"table": table, "category": "a", "references": ["", ""]} for table in ("t/1", "t/2")]
    output = handmade(rows, tables=[{"name": "t", "statistic": "logistic", "parts": parts, "figure": True}])
    assert {"Unadjusted", "Adjusted"} <= set(texts(output.charts[0]))
