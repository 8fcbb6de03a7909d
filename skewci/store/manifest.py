"""A release's manifest: what went in, what came out, and with which software."""

import hashlib
import json
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ValidationError

from skewci.core.config.parse import parse
from skewci.core.config.run import Config
from skewci.core.errors import InputError, listing

FORMAT_VERSION = 1
AUDIT = "audit"
FIGURES = "figures"
DATABANK = "databank"
# The public folders, which have a file for each table.
FOLDERS = (FIGURES, DATABANK)
MANIFEST = f"{AUDIT}/manifest.json"
ORIGIN = f"{AUDIT}/.origin.json"


def _inside_release(name: str) -> str:
    path = PurePosixPath(name)
    if str(path.parent) not in (".", AUDIT, *FOLDERS) or path.name in ("", ".."):
        raise ValueError(f"'{name}' is not in the release")
    return name


# These names are deleted and replaced, so none may lead out of the folder.
ReleasedName = Annotated[str, AfterValidator(_inside_release)]


class Checksum(BaseModel, frozen=True):
    sha256: str
    bytes: int


def checksum(path: Path) -> Checksum:
    with path.open("rb") as file:
        return Checksum(sha256=hashlib.file_digest(file, "sha256").hexdigest(), bytes=file.tell())


class Manifest(BaseModel, frozen=True):
    """It holds no time, host or folder, so it is the same wherever the release is made.

    `config` is the config as written and `settings` the same with every default filled in. Their paths, and
    those of `inputs`, are relative to the config's folder. A series' own manifest lists its `periods`.
    """

    format_version: int = FORMAT_VERSION
    versions: dict[str, str]
    source_date_epoch: int | None = None
    period: str | None = None
    periods: list[ReleasedName] | None = None
    inputs: dict[str, Checksum] = {}
    outputs: dict[ReleasedName, Checksum] = {}
    config: dict[str, Any] = {}
    settings: dict[str, Any] = {}


class Origin(BaseModel, frozen=True):
    """What belongs to this machine, kept out of the manifest: the config's folder, and the files we wrote."""

    folder: Path
    written: list[ReleasedName]


def read_manifest(release: Path) -> Manifest:
    """The manifest of the output folder `release`."""
    path = release / MANIFEST
    if not path.is_file():
        raise InputError(
            f"{release} holds no release: it has no {MANIFEST}. Name the `--out` of a finished run."
        )
    try:
        given = json.loads(path.read_bytes())
        version = given["format_version"]
        if version == FORMAT_VERSION:
            return Manifest.model_validate(given)
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged or not skewci's. `skewci run` writes it again.") from None
    raise InputError(
        f"{path} has format version {version}, but this skewci reads {FORMAT_VERSION}. Upgrade it."
    )


def read_single_manifest(release: Path) -> Manifest:
    """As `read_manifest`, but a whole series is refused, since it has no tables of its own."""
    manifest = read_manifest(release)
    if manifest.periods is not None:
        raise InputError(f"{release} is a series. Name one of its folders: {listing(manifest.periods)}.")
    return manifest


def read_origin(release: Path) -> Origin | None:
    """None if the release was copied without its hidden files."""
    try:
        return Origin.model_validate_json((release / ORIGIN).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None


def read_config(release: Path, inputs: Path | None = None) -> Config:
    """The config that made `release`. Its paths lead to `inputs`, or to where the inputs were then."""
    manifest, origin = read_single_manifest(release), read_origin(release)
    written = manifest.config
    # A file of control totals may have changed or gone since, so its figures are taken as they were recorded.
    if calibration := manifest.settings.get("design", {}).get("calibration"):
        written = written | {"design": written["design"] | {"calibration": calibration}}
    return parse(Config, written, inputs or (origin.folder if origin else None))
