"""`skewci preview`."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from skewci.release.status import Signalled, complain, say

_POLL_SECONDS = 0.1


def preview(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The config file.")],
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this table. Default: the report with its text.")
    ] = None,
    period: Annotated[
        str | None, typer.Option(metavar="NAME", help="One period of a series, not its summary.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Write the page again after each edit.")] = False,
) -> None:
    """Show a table or the text quickly, without a release."""
    from skewci.ingest.scratch import scratch_folder
    from skewci.release.preview import Preview, refuse_as_preview

    refuse_as_preview(out)
    with scratch_folder() as work:
        page = Preview(config, table, period, work)
        if not watch:
            if fault := page.write(out, reloads=False):
                raise fault
            say(f"Wrote {out}")
            return
        with suppress(Signalled):
            while True:
                if fault := page.write(out, reloads=True):
                    complain(fault)
                else:
                    say(f"Wrote {out}. Waiting for an edit; Ctrl-C stops.")
                while not page.is_stale:
                    time.sleep(_POLL_SECONDS)
