"""The last stage: checks the gates, writes the manifest and moves the results into place."""

from functools import partial
from pathlib import Path

from skewci.core.config.run import Config, plain_settings, portable
from skewci.core.errors import listing
from skewci.release import code, index, move
from skewci.release.checksums import Checksums
from skewci.release.files import as_json, read_record
from skewci.release.gates import check_gates
from skewci.release.inputs import refuse_overwriting, stop_if_changed
from skewci.release.stages import PUBLISH
from skewci.release.status import Stop
from skewci.release.workspace import Agenda, Receipt, Unit
from skewci.store.manifest import MANIFEST, ORIGIN, Checksum, Manifest
from skewci.store.names import released_name


def publish(config: Config, unit: Unit, agenda: Agenda) -> tuple[dict[str, Checksum], str | None]:
    """Returns the checksum of every file that it left in the release, and any warning."""
    checksums, edition = unit.checksums(), agenda.edition
    built = _built(unit, agenda, checksums)
    names = {released: name for name in built if (released := released_name(name))}
    manifest = Manifest(
        versions=code.versions(),
        source_date_epoch=edition.source_date_epoch,
        period=edition.period,
        inputs={portable(each.path, edition.folder): each.checksum for each in agenda.inputs},
        outputs={released: built[names[released]] for released in sorted(names)},
        config=edition.written,
        settings=plain_settings(config, edition.folder),
    )
    read = [edition.source, *(each.path for each in agenda.inputs)]
    refuse_overwriting(read, [agenda.release / name for name in names], unit.folder.parent)
    sources: dict[str, Path] = {released: unit.folder / name for released, name in names.items()}
    check_gates(config, unit.folder, agenda)
    stop_if_changed(agenda.inputs)
    series = _outdated_series(agenda, manifest)
    withdraw_summary = partial(index.withdraw_summary, series) if series else None
    move.replace_release(agenda.release, sources, manifest, edition.folder, before_commit=withdraw_summary)
    for released, known in manifest.outputs.items():
        checksums.remember(sources[released], known)
        checksums.remember(agenda.release / released, known)
    checksums.save()
    files = manifest.outputs | {name: checksums.of(agenda.release / name) for name in (ORIGIN, MANIFEST)}
    if series and edition.period is None:
        return files, (
            f"{agenda.release} is a period of the series in {series}, whose summary no longer holds and is "
            "withdrawn. Run the series' config to make it again."
        )
    return files, None


def _outdated_series(agenda: Agenda, manifest: Manifest) -> Path | None:
    """The folder of the series, if any, whose summary will not hold once `manifest` is released."""
    release = agenda.release
    if (release / MANIFEST).is_file() and (release / MANIFEST).read_bytes() == as_json(manifest):
        return None
    # A config without `series` may have a period's folder for its `--out`.
    is_period = agenda.edition.period or release.name in index.summarized_periods(release.parent)
    return release.parent if is_period else None


def _built(unit: Unit, agenda: Agenda, checksums: Checksums) -> dict[str, Checksum]:
    """The stages' files, each proved to be the one that its stage wrote."""
    files: dict[str, Checksum] = {}
    for stage in (stage for stage in agenda.stages if stage != PUBLISH):
        receipt = read_record(Receipt, unit.receipt(stage))
        if receipt is None or receipt.key != agenda.stages[stage].key:
            raise Stop(f"the {stage} stage has not run with these settings. Nothing was released; run again.")
        files |= receipt.files
    if altered := checksums.differing(unit.folder, files):
        raise Stop(f"{listing(altered)} changed while the run was going. Nothing was released; run again.")
    return files
