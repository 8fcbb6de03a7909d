"""The pdf rule: prints the page that the report rule prepared, and makes the figures' PNG files meanwhile."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from skewci.report.figures.files import as_png, has_font
from skewci.report.figures.raster import in_another_process
from skewci.report.formats.pdf import font_warning, missing_characters, render_pdf
from skewci.store import names
from skewci.store.manifest import FIGURES

if TYPE_CHECKING:
    from skewci.core.config.run import Config


def run(config: "Config", work: Path) -> str | None:
    """Returns a warning if the fonts lack a character. The other formats are whole, so it is no refusal."""
    with ThreadPoolExecutor(1) as beside, missing_characters() as missing:
        pictures = beside.submit(_write_png_files, work / names.PUBLIC / FIGURES)
        document = render_pdf((work / names.PRINT_HTML).read_text(encoding="utf-8"))
        pictures.result()
    (work / names.PUBLIC).mkdir(exist_ok=True)
    (work / names.REPORT_PDF).write_bytes(document)
    return font_warning(missing, "report.pdf", "run again with `-- --forcerun pdf`") if missing else None


def _write_png_files(folder: Path) -> None:
    if (drawings := sorted(folder.glob("*.svg"))) and has_font():
        images = as_png(map(Path.read_bytes, drawings), in_another_process)
        for path, image in zip(drawings, images, strict=True):
            path.with_suffix(".png").write_bytes(image)
