"""The user's files: found, checksummed, kept clear of the outputs and watched for changes."""

import os
from collections.abc import Iterable
from pathlib import Path

from skewci.core.config.run import Config
from skewci.core.errors import Faults, listing, nearest
from skewci.release.checksums import Checksums, stamp
from skewci.release.status import Stop
from skewci.release.workspace import Input

_SECTIONS = ("data", "design", "confidentiality", "report")


def files_by_section(config: Config) -> dict[str, list[Path]]:
    """The user's files, by the section of the config that names them. A section lists its own in `files`."""
    return {name: getattr(getattr(config, name), "files", list)() for name in _SECTIONS}


def readable_inputs(config: Config) -> list[Path]:
    """Every file that a run of `config` reads."""
    sections = {path: section for section, paths in files_by_section(config).items() for path in paths}
    faults = Faults()
    for path, section in sections.items():
        if problem := _unreadable(path):
            faults.add(f"{section}: {problem}")
    faults.refuse()
    return list(sections)


def find_inputs(config: Config, checksums: Checksums) -> list[Input]:
    """The stamp is taken before the checksum, so that a change in between shows later."""
    return [
        Input(path=path, stamp=stamp(path), checksum=checksums.of(path)) for path in readable_inputs(config)
    ]


def _unreadable(path: Path) -> str | None:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long.
        siblings = (
            sorted(each.name for each in path.parent.glob("*")) if os.access(path.parent, os.R_OK) else []
        )
        hint = nearest(path.name, siblings)
        hint = hint if hint.startswith("Did you mean") else "Paths are relative to the config file."
        return f"there is no file {path}. {hint}"
    if not path.is_file():
        return f"{path} is a folder, pipe or device. Name a plain file."
    if not os.access(path, os.R_OK):
        return f"{path} may not be read by this user. Change its permissions."
    return None


def refuse_overwriting(inputs: Iterable[Path], outputs: Iterable[Path], work: Path) -> None:
    """An input may share a folder with the outputs, but never a name."""
    taken = {path.parent.resolve() / path.name for path in outputs}
    faults = Faults()
    for path in inputs:
        places = {path.resolve(), path.parent.resolve() / path.name}
        if places & taken or path.resolve().is_relative_to(work.resolve()):
            faults.add(
                f"{path} is an input, but the run would replace it. Rename it, or choose another `--out`."
            )
    faults.refuse()


def stop_if_changed(inputs: Iterable[Input]) -> None:
    """Stages read the files at different times, so their results only fit together if none changed."""
    changed = [each.path for each in inputs if not each.path.exists() or stamp(each.path) != each.stamp]
    if changed:
        raise Stop(f"{listing(changed)} changed while the run was going. Nothing was released; run again.")
