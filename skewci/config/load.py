"""Reads a config file."""

from pathlib import Path
from typing import Any

import yaml

from skewci.config.parse import Model, parse
from skewci.errors import InputError


def read_yaml(path: Path) -> Any:
    """The file's settings with every scalar left as text, so that `No`, `01` and `1.10` survive."""
    try:
        return yaml.load(path.read_text(encoding="utf-8-sig"), yaml.BaseLoader)
    except (OSError, UnicodeError, yaml.YAMLError) as error:
        raise InputError(f"cannot read the config {path}: {error}") from None


def load(model: type[Model], path: Path) -> Model:
    """The config at `path`, checked against `model`, with its paths made absolute."""
    given = read_yaml(path)
    try:
        return parse(model, given, path.absolute().parent)
    except InputError as error:
        raise InputError(*(f"{path.name}: {fault}" for fault in error.faults)) from None
