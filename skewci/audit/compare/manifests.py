"""What changed in the inputs, the settings and the software."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from skewci.store.manifest import Checksum, Manifest

_LONGEST_VALUE = 120


def manifest_changes(old: Manifest, new: Manifest) -> dict[str, list[str]]:
    """A line for each change, by topic."""
    return {
        "Inputs": list(_changes(_inputs(old.inputs), _inputs(new.inputs))),
        "Settings": [*_changes(_by_table(old.settings), _by_table(new.settings)), *_reordering(old, new)],
        "Versions": list(_changes(old.versions, new.versions)),
    }


def _inputs(inputs: Mapping[str, Checksum]) -> dict[str, str]:
    return {name: f"{each.bytes:,} bytes, sha256 {each.sha256[:16]}" for name, each in inputs.items()}


def _by_table(settings: dict[str, Any]) -> dict[str, Any]:
    """Tables go by name, so that adding one does not change all those after it."""
    return {**settings, "tables": {table["name"]: table for table in settings.get("tables", [])}}


def _reordering(old: Manifest, new: Manifest) -> Iterator[str]:
    before, after = (_by_table(each.settings)["tables"] for each in (old, new))
    if [name for name in before if name in after] != [name for name in after if name in before]:
        yield "tables: in another order"


def _changes(old: Mapping[str, Any], new: Mapping[str, Any], within: str = "") -> Iterator[str]:
    for key in {**old, **new}:
        place = f"{within}{key}"
        if key not in old or key not in new:
            value, event = (new[key], "added") if key in new else (old[key], "removed")
            yield f"{place}: {event}" + ("" if isinstance(value, dict) else f" ({_shown(value)})")
        elif isinstance(old[key], dict) and isinstance(new[key], dict):
            inner = list(_changes(old[key], new[key], f"{place}."))
            # The order of a column's labels is the order of its values, and picks a model's reference level.
            reordered = key == "values" and not inner and list(old[key]) != list(new[key])
            yield from [f"{place}: in another order"] if reordered else inner
        elif old[key] != new[key]:
            yield f"{place}: {_shown(old[key])} → {_shown(new[key])}"


def _shown(value: Any) -> str:
    text = value if isinstance(value, str) and value else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
