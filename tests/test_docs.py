"""The manual's examples run, and its links lead somewhere."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from skewci.core.config.parse import load
from skewci.core.config.run import Config
from skewci.release.stages import stages_for

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_readme_s_config_is_the_one_that_makes_its_picture():
    config = re.findall(r"```yaml\n.*?```", PAGES[0].read_text(encoding="utf-8"), re.DOTALL)[0]
    assert f"{config}\n\n![Table and bars" in (ROOT / "docs/gallery.md").read_text(encoding="utf-8")


def test_the_python_example_prints_nhanes_by_race(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    page = "docs/python.md"
    exec(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[0], {})
    assert re.search(r"race=1 +0\.101492 +0\.006246", capsys.readouterr().out)


@pytest.mark.parametrize(
    "example",
    ["estimators", "quantiles", "further", "calibration", "jackknife", "poverty", "business", "models"],
)
def test_an_example_config_gives_its_report(example, tmp_path):
    config = load(Config, ROOT / "config" / "examples" / f"{example}.yaml")
    for stage in (each for each in stages_for(config) if each.name not in ("pdf", "audit", "publish")):
        import_module(stage.module).run(config, tmp_path)
    assert config.title in (tmp_path / "public/report.html").read_text(encoding="utf-8")
