"""The demo's page in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
CLIPPED_LABELS = """() => [...document.querySelectorAll('svg[role=img] text')].filter(text => {
    const box = text.getBoundingClientRect(), chart = text.ownerSVGElement.getBoundingClientRect();
    return box.left < chart.left - 1 || box.right > chart.right + 1 || box.height < 10;
}).map(text => text.textContent)"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None and not os.environ.get("CI"):
        pytest.skip("there is no chromium on PATH; install Debian's chromium to test the page in a browser")
    assert chromium, "CI must install chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.mark.parametrize("width", [1280, 360], ids=["desktop", "phone"])
def test_the_page_fits_and_asks_for_nothing(browser, demo, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    address, requests, messages = demo.path("public/report.html").as_uri(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.goto(address)

    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(CLIPPED_LABELS) == []
    assert page.get_by_role("rowheader", name="Non-Hispanic Black").first.is_visible()
    assert page.get_by_role("columnheader", name="Standard error").first.is_visible()
    assert page.get_by_role("img", name="estimates with their intervals").count() == len(demo.charts) > 0
    if width > 1000:
        assert page.evaluate(
            "[...document.querySelectorAll('.grid')].every(g => g.scrollWidth <= g.clientWidth)"
        )

    page.get_by_role("link", name="Table 3", exact=True).click()
    assert 0 <= page.locator("#title-3").bounding_box()["y"] < 100
    assert (requests, messages) == ([address], [])
