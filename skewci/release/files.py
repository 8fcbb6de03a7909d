"""Small records on disk, written whole or not at all."""

import json
import os
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from skewci.core.errors import InputError
from skewci.release.system import flush

Record = TypeVar("Record", bound=BaseModel)


def as_json(value: Any) -> bytes:
    plain = value.model_dump(mode="json") if isinstance(value, BaseModel) else value
    return (json.dumps(plain, indent=2, ensure_ascii=False) + "\n").encode()


def recordable(path: Path) -> Path:
    """Our records are JSON, which cannot hold the bytes of a name in an older encoding."""
    try:
        str(path).encode()
    except UnicodeEncodeError:
        shown = os.fsencode(path).decode(errors="backslashreplace")
        raise InputError(f"the path {shown} is not valid UTF-8. Rename it, or use another.") from None
    return path


def write_whole(path: Path, content: bytes, durable: bool = False, private: bool = False) -> None:
    """Replaces `path` in one step. A file that already holds `content` keeps its timestamp."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        if private:
            partial.unlink(missing_ok=True)
            partial.touch(mode=0o600)
        partial.write_bytes(content)
        if durable:
            flush(partial)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


def read_record(model: type[Record], path: Path) -> Record | None:
    """None if the record is absent or damaged, and so has to be made again."""
    try:
        return model.model_validate_json(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return None
