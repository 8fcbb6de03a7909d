"""The final move, which takes an output folder from one whole release to the next.

The new files are first gathered in `audit/.staged/`, where the manifest's arrival commits them. After that
only renames are left, with the manifest's last, and whoever finds them unfinished can finish them. If one
is refused, they are undone with the copies of the old files in `audit/.staged/.old/`.
"""

import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from skewci.core.errors import InputError, listing
from skewci.release.files import as_json, write_whole
from skewci.release.ownership import refuse_foreign, written_by_us
from skewci.release.status import Stop, as_stop
from skewci.release.system import IS_POSIX, flush, is_held_open, uninterrupted
from skewci.store.manifest import AUDIT, FOLDERS, MANIFEST, ORIGIN, Manifest, Origin, read_manifest

_STAGED = f"{AUDIT}/.staged"
_OLD = f"{_STAGED}/.old"
_CLOSE_IT = "If another program has the file open, close it."


def replace_release(
    release: Path,
    sources: Mapping[str, Path],
    manifest: Manifest,
    folder: Path,
    before_commit: Callable[[], None] | None = None,
) -> None:
    """Puts each source under its name in `release`. `folder` is the config's."""
    refuse_foreign(release, manifest)
    staged = release / _STAGED
    finish(release)
    old = sorted(name for name in {*written_by_us(release), *sources, ORIGIN} if (release / name).is_file())
    try:
        (release / _OLD).mkdir(parents=True)
        _refuse_other_disk(release, staged)
        for name, source in sources.items():
            # Only the large files are linked, since people edit the others.
            _gather(source, staged / name, may_link=name.endswith(".parquet"))
            flush(staged / name)
        origin = Origin(folder=folder, written=[*manifest.outputs, MANIFEST])
        write_whole(staged / ORIGIN, as_json(origin), durable=True)
        flush(staged)
        _stop_if_open(release, old)
        for name in old:
            # Windows may not let go of a link to a file that someone then opens.
            _gather(release / name, release / _OLD / name, may_link=IS_POSIX or name.endswith(".parquet"))
        with uninterrupted():
            if before_commit:
                before_commit()
            write_whole(staged / MANIFEST, as_json(manifest), durable=True)
            _move_in_or_back(release, old)
    finally:
        if not is_half_moved(release):
            shutil.rmtree(staged, ignore_errors=True)


def withdraw(release: Path) -> None:
    """Removes the release's files. Its manifest stays, so `verify` finds them missing."""
    names = sorted(name for name in written_by_us(release) - {MANIFEST} if (release / name).is_file())
    _stop_if_open(release, [*names, ORIGIN, MANIFEST])
    for name in names:
        try:
            (release / name).unlink()
        except OSError as error:
            raise Stop(
                f"cannot remove {release / name} ({error.strerror}), so {release} is incomplete. "
                f"Do not publish it. {_CLOSE_IT} Then run again."
            ) from None
    for folder in {(release / name).parent for name in names}:
        flush(folder)


def is_half_moved(release: Path) -> bool:
    return (release / _STAGED / MANIFEST).is_file()


def finish(release: Path) -> None:
    """Completes a committed move and discards an uncommitted one. It may be cut short and called again."""
    if is_half_moved(release):
        try:
            _move_in(release)
        except OSError as error:
            raise _mixed(release, error) from None
    if (release / _STAGED).exists():
        shutil.rmtree(release / _STAGED)


def _stop_if_open(release: Path, names: Iterable[str]) -> None:
    if held := [release / name for name in names if is_held_open(release / name)]:
        raise Stop(
            f"another program has {listing(held)} open. Close {'them' if held[1:] else 'it'} and run again. "
            "The last release is untouched."
        )


def _move_in_or_back(release: Path, old: list[str]) -> None:
    try:
        _move_in(release)
    except OSError as error:
        if not is_half_moved(release):
            raise
        try:
            _move_back(release, old)
        except OSError:
            raise _mixed(release, error) from None
        raise Stop(f"{as_stop(error)}. The last release was put back. {_CLOSE_IT} Then run again.") from None


def _move_in(release: Path) -> None:
    staged = release / _STAGED
    flush(staged / AUDIT)
    outputs = read_manifest(staged).outputs
    for name in sorted(written_by_us(release) - {*outputs, MANIFEST}):
        (release / name).unlink(missing_ok=True)
    _remove_empty_folders(release)
    for name in (*outputs, ORIGIN):
        if (staged / name).exists():
            _rename(staged / name, release / name)
    flush(release)
    _rename(staged / MANIFEST, release / MANIFEST)
    flush(release / AUDIT)


def _move_back(release: Path, old: list[str]) -> None:
    """The new files return to where they were gathered, so that `finish` can go on after a kill here too."""
    staged = release / _STAGED
    for name in (*read_manifest(staged).outputs, ORIGIN):
        if not (staged / name).exists():
            _rename(release / name, staged / name)
    _remove_empty_folders(release)
    for name in old:
        if not (release / name).exists():
            _rename(release / _OLD / name, release / name)
    flush(release)
    (staged / MANIFEST).unlink()


def _remove_empty_folders(release: Path) -> None:
    for name in FOLDERS:
        with suppress(OSError):
            (release / name).rmdir()


def _rename(source: Path, target: Path) -> None:
    """An error names the target, which is the file that the user knows."""
    target.parent.mkdir(exist_ok=True)
    try:
        source.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from None


def _mixed(release: Path, error: OSError) -> Stop:
    return Stop(
        f"{as_stop(error)}. {release} mixes two runs, so do not publish it. {_CLOSE_IT} "
        "The next run completes the release."
    )


def _refuse_other_disk(release: Path, staged: Path) -> None:
    if release.stat().st_dev != staged.stat().st_dev:
        raise InputError(
            f"{release / AUDIT} is on another file system than {release}, so files cannot be moved into "
            "place in one step. Keep them on one, and copy the public files from there."
        )


def _gather(source: Path, target: Path, may_link: bool) -> None:
    """A hard link costs no time or space."""
    target.parent.mkdir(exist_ok=True)
    if may_link:
        with suppress(OSError):
            target.hardlink_to(source)
    if not target.exists():
        target.touch(mode=0o600)
        shutil.copy2(source, target)
