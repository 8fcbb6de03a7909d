import pytest


def percent(element, name):
    return float(element.get(name).rstrip("%"))


def test_the_marks_stand_where_the_axis_says(handmade):
    row = {"estimate": 0.1, "lower": 0.06, "upper": 0.2, "wald_lower": 0.04, "wald_upper": 0.16}
    (chart,) = handmade([row], {"statistic": "proportion", "category": 1}).charts
    ticks = {text.text: percent(text, "x") for text in chart.findall("{*}text")}

    def value(element, name):
        return 20 * (percent(element, name) - ticks["0"]) / (ticks["20"] - ticks["0"])

    wald, published = (line for line in chart.findall("{*}line") if line.get("y1") == line.get("y2"))
    assert [value(bar, end) for bar in (published, wald) for end in ("x1", "x2")] == pytest.approx(
        [6, 20, 4, 16]
    )
    assert value(chart.find("{*}circle"), "cx") == pytest.approx(10)


def test_a_chart_is_described_in_words(handmade):
    rows = [{"domain": "g=a", "estimate": 3}, {"domain": "g=b", "estimate": 1}]
    (chart,) = handmade(rows, {"by": ["g"], "decimals": 0}).charts
    assert chart.find("{*}title").text.endswith("from 1 (g, b) to 3 (g, a).")


def test_variables_in_different_units_get_an_axis_each(handmade):
    rows = [{"variable": "income", "estimate": 50_000}, {"variable": "age", "estimate": 40}]
    assert len(handmade(rows, {"variables": ["income", "age"]}).charts) == 2


@pytest.mark.parametrize("value", [0.0, -3.0, 1e-200, 1e200])
def test_an_estimate_without_spread_can_be_drawn(handmade, value):
    (chart,) = handmade([{"estimate": value, "se": 0.0}]).charts
    assert 0 < percent(chart.find("{*}circle"), "cx") < 100


def test_a_long_series_is_cut_into_charts_on_one_axis(handmade):
    output = handmade([{"domain": f"g={at}", "estimate": at} for at in range(30)], {"by": ["g"]})
    first, second = (
        [percent(point, "cx") for point in chart.findall("{*}circle")] for chart in output.charts
    )
    assert len(first) == len(second) == 15 and max(first) < min(second)


def test_a_huge_figure_says_what_it_leaves_out(handmade):
    output = handmade([{"domain": f"g={at}"} for at in range(240)], {"by": ["g"]})
    assert [len(chart.findall("{*}circle")) for chart in output.charts] == [24] * 6
    assert "The figure shows 144 of 240 estimates" in output.text


def test_a_figure_can_be_turned_off(handmade):
    assert not handmade([{}], {"figure": False}).charts


@pytest.mark.parametrize(("lower", "upper"), [(10, 149_000), (-2e9, 2e9), (2.1e7, 4.6e7), (1e-4, 3e-4)])
def test_an_axis_has_two_numbers_that_neither_collide_nor_leave_the_chart(handmade, lower, upper):
    row = {"estimate": (lower + upper) / 2, "se": (upper - lower) / 4}
    (chart,) = handmade([row], report={"formats": ["html"]}).charts
    numbers = [text for text in chart.findall("{*}text") if text.text[-1].isdigit()]
    assert len(numbers) >= 2 and {text.get("text-anchor") for text in numbers} == {"middle"}
    # In a printed chart of 320 pixels, a digit is 5.9 wide.
    edges = [
        3.2 * percent(text, "x") + side * 5.9 * len(text.text) for text in numbers for side in (-0.5, 0.5)
    ]
    assert edges == sorted(edges) and edges[-1] <= 320


def test_a_figure_does_not_promise_suppressed_estimates(handmade):
    rows = [{"variable": "y"}, {"variable": "z", "n": 5}]
    output = handmade(rows, {"variables": ["y", "z"]}, reliability="sample-size")
    assert len(output.charts) == 1 and "The table has them all" not in output.text
