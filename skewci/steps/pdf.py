"""The pdf rule: prints the page that the report rule prepared."""

from pathlib import Path
from typing import TYPE_CHECKING

from skewci.report.pdf import render_pdf
from skewci.store import names

if TYPE_CHECKING:
    from skewci.config.run import Config


def run(config: "Config", work: Path) -> None:
    document = render_pdf((work / names.PRINT_HTML).read_text(encoding="utf-8"))
    (work / names.PUBLIC).mkdir(exist_ok=True)
    (work / names.REPORT_PDF).write_bytes(document)
