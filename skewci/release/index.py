"""A series' summary, at the top of its folder: the index page, and any changes and report.

It never stands beside other releases than those that it was made from. It is withdrawn before a period is
replaced, and its manifest has the periods' manifests as `inputs`.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from skewci.core.errors import InputError
from skewci.release import code, lock, move
from skewci.release.checksums import digest
from skewci.release.editions import Order
from skewci.release.files import as_json, read_record, write_whole
from skewci.release.workspace import WORK, Receipt, make_work_folder
from skewci.store import names
from skewci.store.manifest import MANIFEST, Manifest, checksum, read_manifest

INDEX = "index.html"
_FOLDER = f"{WORK}/series"
RECEIPT = f"{WORK}/series.json"


def write_index(order: Order, out: Path) -> bool:
    """Brings the summary up to date with the releases that are in `out` now. False if it already is."""
    for period in _periods(order):
        move.finish(out / period)  # A job that was killed in its move has left the files of two runs.
    if not is_due(order, out):
        return False
    releases = _releases(order, out)
    inputs = {_manifest_of(period): checksum(out / period / MANIFEST) for period in releases}
    work = out / _FOLDER
    shutil.rmtree(work, ignore_errors=True)
    (work / names.PUBLIC).mkdir(parents=True)
    _build(order, out, releases, work)
    sources = {}
    for path in sorted(path for path in work.rglob("*") if path.is_file()):
        name = path.relative_to(work).as_posix()
        if names.is_private(name):
            path.chmod(0o600)
        if released := names.released_name(name):
            sources[released] = path
    outputs = {name: checksum(path) for name, path in sources.items()}
    manifest = Manifest(versions=code.versions(), periods=list(releases), inputs=inputs, outputs=outputs)
    move.replace_release(out, sources, manifest, order.editions[0].folder)
    files = outputs | {MANIFEST: checksum(out / MANIFEST)}
    write_whole(out / RECEIPT, as_json(Receipt(key=_key(order, releases), files=files)))
    return True


def is_due(order: Order, out: Path) -> bool:
    return bool(_releases(order, out)) and not is_current(order, out)


def is_current(order: Order, out: Path) -> bool:
    receipt = read_record(Receipt, out / RECEIPT)
    return (
        receipt is not None
        and receipt.key == _key(order, _releases(order, out))
        and all((out / name).is_file() and checksum(out / name) == was for name, was in receipt.files.items())
    )


def summarized_periods(out: Path) -> list[str]:
    """Those of the summary in `out`; none if it is not a series' folder."""
    try:
        return read_manifest(out).periods or []
    except (InputError, OSError):
        return []


def replaced_periods(out: Path) -> list[str]:
    """Those with another release than the summary was made from. Versions up to 1.1 did not record that."""
    periods = summarized_periods(out)
    inputs = read_manifest(out).inputs if periods else {}
    return [
        period
        for period in periods
        if (name := _manifest_of(period)) in inputs
        and (out / name).is_file()
        and checksum(out / name) != inputs[name]
    ]


def withdraw_summary(out: Path) -> None:
    with lock.summary_turn(make_work_folder(out)):
        move.withdraw(out)


def _manifest_of(period: str) -> str:
    return f"{period}/{MANIFEST}"


def _build(order: Order, out: Path, releases: dict[str, Manifest], work: Path) -> None:
    """Writes the files into `work` as a stage does: the public ones under public/, and the audit's beside it.

    The page is public, so it never says why a period is missing.
    """
    # Imported here, so that a run with nothing to do does not pay for the report's libraries.
    from skewci.report.formats.templating import environment
    from skewci.report.words import Words

    formats = []
    if order.series and order.series.changes:
        from skewci.release.series.publication import write_series

        write_series(order, out, list(releases), work)
        formats = [path.name for path in (work / names.PUBLIC).iterdir()]
    latest = [*releases.values()][-1].settings["report"]
    language = latest["language"]
    words = Words(latest["words"], language)
    page = (
        environment()
        .get_template(f"series/{INDEX}.j2")
        .render(series=order.series, releases=releases, own_files=formats, words=words, language=language)
    )
    (work / names.PUBLIC / INDEX).write_bytes(page.encode())


def _key(order: Order, releases: dict[str, Manifest]) -> str:
    """The checksum of all that the series' files depend on."""
    text = order.text_of_summary([*releases][-1]) if releases else None
    depends_on = [
        text and text.is_file() and checksum(text),
        order.series,
        [(edition.written, edition.source_date_epoch) for edition in order.editions],
        releases,
        code.fingerprint(__name__),
        code.templates("series"),
        code.versions(),
    ]
    return digest(repr(depends_on).encode())


def _periods(order: Order) -> list[str]:
    return [edition.period for edition in order.editions if edition.period]


def _releases(order: Order, out: Path) -> dict[str, Manifest]:
    """A period's older release is left out if it was not protected as the config now asks."""
    found = {}
    for edition in (each for each in order.editions if each.period):
        with suppress(InputError):
            manifest, asked = read_manifest(out / str(edition.period)), edition.written.get("confidentiality")
            if asked in (None, manifest.config.get("confidentiality")):
                found[str(edition.period)] = manifest
    return found
