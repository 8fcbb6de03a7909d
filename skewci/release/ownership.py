"""Which files in an output folder skewci wrote. It replaces and removes no others."""

import os
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from skewci.core.errors import InputError, listing
from skewci.store import names
from skewci.store.manifest import AUDIT, FOLDERS, MANIFEST, Manifest, checksum, read_manifest, read_origin

# A preview's file starts with this.
PREVIEW_MARK = b"<!-- skewci preview -->\n"
_GENERATOR = b'<meta name="generator" content="skewci">'
_CSV_HEADER = b"table,statistic,variable,category,domain,versus,variable_label,category_label,domain_label,"


def written_by_us(release: Path) -> set[str]:
    """Either record will do if the other is lost. With `audit/` gone, the public files still bear marks."""
    origin = read_origin(release)
    ours = set(origin.written if origin else [])
    with suppress(InputError):
        ours |= {*read_manifest(release).outputs, MANIFEST}
    in_folders = (
        f"{each}/{path.name}"
        for each in FOLDERS
        for path in (release / each).glob("*")
        if path.suffix in _MARKS
    )
    named = (name for name in _MARKS if not name.startswith("."))
    return ours or {name for name in (*named, *in_folders) if _is_marked(release / name)}


def keep_private(release: Path) -> None:
    """Closes the private files to others, where an earlier version or a copy has left them open."""
    with suppress(PermissionError):  # Another user's folder is theirs to mend.
        for path in (release / name for name in written_by_us(release) - {MANIFEST}):
            is_private = path.parent == release / AUDIT and names.is_private(path.name)
            if is_private and path.is_file() and path.stat().st_mode & 0o077:
                path.chmod(0o600)


def refuse_foreign(release: Path, manifest: Manifest) -> None:
    """Refuses to go on if the release of `manifest` would replace somebody else's file."""
    ours = written_by_us(release)

    def is_in_the_way(name: str) -> bool:
        path = release / name
        if not path.is_file():
            return os.path.lexists(path)
        return name not in ours and checksum(path) != manifest.outputs.get(name)

    if foreign := [name for name in (*manifest.outputs, MANIFEST) if is_in_the_way(name)]:
        raise InputError(
            f"{release} holds {listing(foreign)}, which skewci has no record of writing and will not "
            "replace. Move that away, or choose another `--out`."
        )


def refuse_previews(out: Path) -> None:
    """A preview that was written before the first run would be published with the release."""
    for path in (*out.glob("*.htm*"), *out.glob("*/*.htm*")):
        with suppress(OSError):
            if path.is_file() and _start(path).startswith(PREVIEW_MARK):
                raise InputError(
                    f"{path} is a preview, which must not go out with a release. Remove it, or choose "
                    "another `--out`."
                )


def _is_marked(path: Path) -> bool:
    read, mark = _MARKS.get(path.name) or _MARKS[path.suffix]
    try:
        return path.is_file() and mark in read(path)
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return False


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)


def _pdf_objects(path: Path) -> bytes:
    """WeasyPrint packs the document's properties, the page's generator among them, into one object stream."""
    packed = path.read_bytes().rpartition(b"/ObjStm")[2].partition(b"stream\n")[2]
    return zlib.decompressobj().decompress(packed)


def _office_properties(path: Path) -> bytes:
    with zipfile.ZipFile(path) as book:
        return book.read("docProps/core.xml")


# By a file's name, or by its suffix in one of the folders.
_MARKS: dict[str, tuple[Callable[[Path], bytes], bytes]] = {
    "index.html": (_start, _GENERATOR),
    "report.html": (_start, _GENERATOR),
    "report.pdf": (_pdf_objects, b"/Creator (skewci)"),
    "tables.csv": (_start, _CSV_HEADER),
    "tables.xlsx": (_office_properties, b">Made with skewci<"),
    "report.docx": (_office_properties, b">Made with skewci<"),
    "tables.tex": (_start, b"% Made with skewci."),
    ".csv": (_start, b",CONF_STATUS,STANDARD_ERROR,LOWER_BOUND,UPPER_BOUND,CONFIDENCE_LEVEL,"),
    ".json": (_start, b'"generator":"skewci"'),
    ".svg": (_start, b"Made with skewci"),
    ".png": (_start, b"Made with skewci"),
}
