"""What a config asks to have released: one edition, or one per period of a series."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from skewci.core.config.base import is_scalar
from skewci.core.config.changes import change_faults
from skewci.core.config.databank import DATABANK_FORMATS
from skewci.core.config.parse import Model, parse, read_yaml
from skewci.core.config.production import Changes, Series
from skewci.core.config.run import Config
from skewci.core.config.spelling import spell
from skewci.core.config.style import laid_over, with_style
from skewci.core.errors import InputError
from skewci.release.files import recordable

PLACEHOLDER = "{period}"


class _SeriesKey(BaseModel, defer_build=True):
    """Read before the rest, which is not a valid config until a period is filled in."""

    series: Series | None = None


@dataclass(frozen=True)
class Edition:
    """The settings of one release, as written. `source` is the config file."""

    source: Path
    written: Any
    period: str | None
    source_date_epoch: int | None

    @property
    def folder(self) -> Path:
        return self.source.parent

    def config(self) -> Config:
        return _parse(Config, self.written, self.source)


@dataclass(frozen=True)
class Order:
    """A config file's editions."""

    editions: list[Edition]
    series: Series | None = None
    # Each period's settings before its name is filled in.
    unfilled: Mapping[str, Any] = field(default_factory=dict)

    def text_of_summary(self, latest: str) -> Path | None:
        """The file that `report.text` names, if the series has a report of its own."""
        report = (
            _filled(self.unfilled[latest], latest).get("report")
            if self.series and self.series.changes
            else None
        )
        named = report.get("text") if isinstance(report, Mapping) else None
        return self.editions[0].folder / str(named) if named else None


def read_order(path: Path) -> Order:
    """Refuses a config of which no edition can run. One bad period is left to fail by itself."""
    return _order(read_yaml(recordable(path)), recordable(path.parent.resolve() / path.name))


def order_from(settings: Mapping[str, Any]) -> Order:
    """As `read_order`, for the Python values of a host workflow. Paths start at the working directory."""
    return _order(_as_written(settings), recordable(Path.cwd() / "module config"))


def _as_written(value: Any) -> Any:
    """Every scalar as text, as if it came from a config file."""
    if isinstance(value, Mapping):
        return {spell(key): _as_written(inner) for key, inner in value.items()}
    if not is_scalar(value):
        return [_as_written(inner) for inner in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else spell(value)


def _order(written: Any, source: Path) -> Order:
    written = with_style(written, source.parent)
    series = _parse(_SeriesKey, written, source).series if isinstance(written, Mapping) else None
    epoch = _source_date_epoch()
    merged = {}
    if series is None:
        editions = [Edition(source, written, None, epoch)]
    else:
        shared = {key: value for key, value in written.items() if key != "series"}
        merged = {period: laid_over(shared, series.overrides.get(period, {})) for period in series.periods}
        if any("style" in each for each in series.overrides.values()):
            raise InputError(
                "series.overrides: a series has one `style`; override `report` or `reliability` instead."
            )
        own = {period: _without_text(each) if series.changes else each for period, each in merged.items()}
        editions = [Edition(source, _filled(_dated(own[period]), period), period, epoch) for period in merged]
    _refuse_if_all_bad(editions)
    _refuse_twins(editions)
    if series and series.changes:
        _refuse_unlike(series.changes, editions)
    return Order(editions, series, merged)


def _without_text(written: Any) -> Any:
    """A series with a report of its own has the text there, since it may speak of several periods."""
    if not isinstance(report := written.get("report"), Mapping):
        return written
    return {**written, "report": {key: value for key, value in report.items() if key != "text"}}


def _dated(written: Any) -> Any:
    """A period's files for the databank bear its name, unless the config gives them another."""
    report = written.get("report")
    formats = report.get("formats") if isinstance(report, Mapping) else None
    if any(each in DATABANK_FORMATS for each in (formats if isinstance(formats, list) else [formats])):
        return laid_over({"report": {"databank": {"period": PLACEHOLDER}}}, written)
    return written


def _source_date_epoch() -> int | None:
    given = os.environ.get("SOURCE_DATE_EPOCH", "")
    if given and not (given.isascii() and given.isdigit() and len(given) <= 11):
        raise InputError(f"SOURCE_DATE_EPOCH is '{given}'. Set it to whole seconds since 1970, or unset it.")
    return int(given) if given else None


def _parse(model: type[Model], written: Any, source: Path) -> Model:
    try:
        return parse(model, written, source.parent)
    except InputError as error:
        raise InputError(*(f"{source.name}: {fault}" for fault in error.faults)) from None


def _refuse_if_all_bad(editions: list[Edition]) -> None:
    faults: list[str] = []
    for edition in editions:
        try:
            edition.config()
        except InputError as error:
            faults += error.faults
        else:
            return
    raise InputError(*dict.fromkeys(faults))


def _refuse_twins(editions: list[Edition]) -> None:
    """Two periods with the same data and tables would publish one's numbers under the other's name."""
    first: dict[str, Edition] = {}
    for edition in editions if len(editions) > 1 else []:
        numbers = repr([edition.written.get(key) for key in ("data", "design", "intervals", "tables")])
        if (twin := first.setdefault(numbers, edition)) is not edition:
            raise InputError(
                f"{edition.source.name}: series: '{twin.period}' and '{edition.period}' would have the same "
                f"numbers. Put {PLACEHOLDER} in `data.path` or a table's `where`, or use `series.overrides`."
            )


def _refuse_unlike(changes: Changes, editions: list[Edition]) -> None:
    """Says before any period is computed that there could be no change between two of them."""
    configs = {}
    for edition in editions:
        with suppress(InputError):
            configs[edition.period] = edition.config()
    faults: dict[str, str] = {}
    for earlier, later in pairwise(configs):
        for fault in change_faults(changes, configs[later], configs[earlier]):
            faults.setdefault(
                fault, f"{editions[0].source.name}: series.changes, {earlier} to {later}: {fault}"
            )
    if faults:
        raise InputError(*faults.values())


def _filled(value: Any, period: str) -> Any:
    if isinstance(value, Mapping):
        return {_filled(key, period): _filled(inner, period) for key, inner in value.items()}
    if isinstance(value, list):
        return [_filled(inner, period) for inner in value]
    return value.replace(PLACEHOLDER, period) if isinstance(value, str) else value
