"""Prints the pictures of docs/gallery.md from that page's own YAML. Run it with `make gallery`.

An entry runs from a heading to its picture. Its YAML is laid over the survey of the config that the page last
linked. Without YAML, the picture is the first pages of that config's report. A picture whose name ends in
`-table` or `-figure` shows only that. Each holds a digest of its page, which tests/test_gallery.py checks.
"""

import hashlib
import re
import subprocess
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps
from PIL.PngImagePlugin import PngInfo

from skewci.core.config.parse import read_yaml
from skewci.core.config.style import laid_over
from skewci.core.config.yaml_text import settings_in
from skewci.release.editions import Order, order_from
from skewci.release.series.publication import Computed, series_report
from skewci.release.stages import stages_before_report
from skewci.release.steps.report import results_of
from skewci.report.build import build_report
from skewci.report.formats.html import Page
from skewci.report.formats.pdf import render_pdf
from skewci.report.words import Words

DOCS = Path(__file__).resolve().parents[1]
FOLDER = DOCS / "images" / "gallery"
DIGEST = "Page-SHA256"
# An excerpt stands by itself on one long page, which is then cropped.
EXCERPT = """
@page { size: 210mm 600mm; @top-left { content: none } @bottom-left { content: none }
  @bottom-right { content: none } }
.masthead, .contents, .technical { display: none }
"""
ONLY = {"table": "figure { display: none }", "figure": "section { display: none }"}


@dataclass(frozen=True)
class Entry:
    picture: Path
    config: Path | None
    yaml: str | None

    def order(self) -> Order:
        settings = read_yaml(self.config) if self.config else settings_in(self.yaml)
        if self.config and self.yaml:
            source = {key: text for key, text in settings.get("report", {}).items() if key == "source"}
            survey = {key: settings[key] for key in ("data", "design", "intervals")} | {"report": source}
            settings = laid_over(survey, settings_in(self.yaml))
        with chdir(self.config.parent if self.config else DOCS.parent):
            return order_from(settings)

    def page(self) -> str:
        """The HTML that the picture is printed from, without a date."""
        page = re.sub(r'<meta name="dcterms.created".*\n', "", printed_page(self.order()))
        style = EXCERPT + ONLY.get(self.picture.stem.rpartition("-")[2], "") if self.yaml else ""
        return page.replace("</style>", f"{style}</style>", 1)


def entries() -> Iterator[Entry]:
    config = None
    for text in (DOCS / "gallery.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        for link in re.findall(r"\]\((\S+\.yaml)\)", text):
            config = (DOCS / link).resolve()
        yaml = re.search(r"```yaml\n(.*?)```", text, re.DOTALL)
        (picture,) = re.findall(r"\]\((\S+\.png)\)", text)
        yield Entry(DOCS / picture, config, yaml[1] if yaml else None)


def printed_page(order: Order) -> str:
    """What a run would print as report.pdf. The stages run in this process, and write no public file."""
    with TemporaryDirectory() as folder:
        periods = {}
        for edition in order.editions:
            config, work = edition.config(), Path(folder) / str(edition.period)
            work.mkdir()
            for stage in stages_before_report(config):
                import_module(stage.module).run(config, work)
            periods[str(edition.period)] = Computed(work, config, edition.written)
        if order.series:
            return Page(*series_report(order, periods, Path(folder))).for_print()
        words = Words.of(config.report)
        return Page(build_report(config, results_of(config, work), words), config.report, words).for_print()


def digest(page: str) -> str:
    """A page holds no path, and its numbers and coordinates are rounded."""
    return hashlib.sha256(page.encode()).hexdigest()


def sheets(page: str, count: int, dpi: int) -> list[Image.Image]:
    with TemporaryDirectory() as folder:
        command = ["pdftoppm", "-r", str(dpi), "-l", str(count), "-", f"{folder}/page"]
        subprocess.run(command, input=render_pdf(page), check=True)
        return [Image.open(path).convert("RGB") for path in sorted(Path(folder).iterdir())]


def excerpt(page: str) -> Image.Image:
    (sheet,) = sheets(page, 2, 120)
    return ImageOps.expand(sheet.crop(ImageOps.invert(sheet).getbbox()), 16, "white")


def spread(page: str) -> Image.Image:
    """Three upright pages side by side, or two if one is turned."""
    found = [ImageOps.expand(sheet, 1, "#9fb0c0") for sheet in sheets(page, 3, 80)]
    found = found[:2] if any(sheet.width > sheet.height for sheet in found) else found
    size = sum(sheet.width for sheet in found), max(sheet.height for sheet in found)
    whole, left = Image.new("RGB", size, "white"), 0
    for sheet in found:
        whole.paste(sheet, (left, 0))
        left += sheet.width
    return whole


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    every = list(entries())
    for entry in every:
        page, info = entry.page(), PngInfo()
        info.add_text(DIGEST, digest(page))
        picture = excerpt(page) if entry.yaml else spread(page)
        picture.quantize(192, Image.Quantize.MAXCOVERAGE).save(entry.picture, optimize=True, pnginfo=info)
        print(entry.picture.relative_to(DOCS.parent))
    for orphan in set(FOLDER.glob("*.png")) - {entry.picture for entry in every}:
        orphan.unlink()


if __name__ == "__main__":
    main()
