"""Checks settings against their model, and words what is wrong with them."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from skewci.errors import InputError, nearest

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "model_type": "a mapping of keys",
    "dict_type": "a mapping of keys",
    "list_type": "a list",
    "string_type": "a single value",
    "float_parsing": "a number, with a decimal point and no separators",
    "int_parsing": "a whole number",
    "bool_parsing": "true or false",
}


def parse(model: type[Model], given: Any, folder: Path | None = None) -> Model:
    """Builds `model` from plain settings, with paths taken from `folder`, or refuses every fault."""
    try:
        return model.model_validate(given, context={"folder": folder or Path()})
    except ValidationError as error:
        raise InputError(*dict.fromkeys(_describe(model, fault) for fault in error.errors())) from None


def _describe(model: type[BaseModel], fault: Mapping[str, Any]) -> str:
    place, kind, value = fault["loc"], fault["type"], fault["input"]
    if kind == "extra_forbidden":
        problem = f"unknown key. {nearest(str(place[-1]), _keys_at(model, place[:-1]))}"
    elif kind == "missing":
        problem = "this setting is required; add it."
    elif kind == "literal_error":
        known = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        problem = f"'{value}' is not known. {nearest(str(value), known)}"
    elif kind == "value_error":
        problem = (
            f"{str(fault['ctx']['error']).rstrip('.')}{'.' * (not str(fault['ctx']['error']).endswith('?'))}"
        )
    else:
        expected = f"expected {_EXPECTED[kind]}" if kind in _EXPECTED else fault["msg"].lower()
        problem = f"{expected}, but found {'nothing' if value is None else repr(value)[:80]}."
    return f"{_dotted(place)}: {problem}" if place else problem


def _dotted(place: Sequence[str | int]) -> str:
    """`tables[2].by`, with items counted from 1 and the `(tags)` of unions left out."""
    parts = [f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place]
    return "".join(part for part in parts if not part.startswith(".(")).removeprefix(".")


def _keys_at(model: type[BaseModel], place: Sequence[str | int]) -> list[str]:
    models = [model]
    for part in place:
        fields = [each.model_fields[part] for each in models if part in each.model_fields]
        models = [inner for field in fields for inner in models_in(field.annotation)] or models
    return list(dict.fromkeys(key for each in models for key in each.model_fields))


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The sections that a field's type can hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)
