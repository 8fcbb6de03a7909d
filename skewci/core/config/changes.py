"""What two periods' configs must have in common for a change between them."""

from collections.abc import Iterator
from contextlib import suppress

from skewci.core.config.combinations import READ_REPLICATES, Feature, clashes
from skewci.core.config.estimates import Request
from skewci.core.config.production import Changes
from skewci.core.config.run import Config
from skewci.core.errors import InputError

# The keys of a statistic that only choose which cells a table has. Its others decide what the numbers mean.
_CHOOSING = ("variables", "category", "probabilities", "margins", "bonferroni", "combinations", "expressions")


def change_faults(changes: Changes, later: Config, earlier: Config) -> Iterator[str]:
    """Why there can be no change between those two periods."""
    before = {table.name: table for table in earlier.tables}
    for table in (each for each in later.tables if each.name in before):
        new, old = _meaning(table), _meaning(before[table.name])
        for key in new:
            if new[key] != old.get(key, new[key]):
                yield (
                    f"table '{table.name}' has another {key} in each period, so its numbers cannot "
                    "stand side by side. Make them agree, or give one of the two another name."
                )
        with suppress(InputError):  # Ingest reports a formula that cannot be read.
            for spline in table.splines:
                yield f"table '{table.name}' has `{spline}`, whose knots would differ between periods."
    if changes.overlap:
        yield from _overlap_faults(later, earlier)


def _meaning(table: Request) -> dict[str, object]:
    """All that decides what the table's numbers mean, or how its intervals are labelled."""
    own = (key for key in table.definition.needs + table.definition.takes if key not in _CHOOSING)
    found = {key: getattr(table, key) for key in ("statistic", *own, "level", "side", "methods")}
    if line := table.estimated_line:
        # As in `where`, a condition may pick out its period.
        found["line"] = line.share, line.quantile, line.within, line.universe is None
    named = {**table.expressions, **table.combinations} | {
        each.name: each.terms for each in table.contrasts if each.name and each.terms
    }
    return {f"`{key}`": value for key, value in found.items()} | {
        f"definition of '{name}'": terms for name, terms in named.items()
    }


def _overlap_faults(later: Config, earlier: Config) -> Iterator[str]:
    designs = later.design, earlier.design
    for design in designs:
        clashing = clashes(design.features | {Feature.OVERLAP})
        yield from (f"{one.value} does not cover {other.value}, since {why}." for one, other, why in clashing)
    for key in ("replicates", "lonely_psu"):
        if getattr(later.design, key) != getattr(earlier.design, key):
            yield f"`overlap: true` needs the same `design.{key}` in each period."
    if any(design.psu is None and design.features.isdisjoint(READ_REPLICATES) for design in designs):
        yield "`overlap: true` matches PSUs by their ids; name the column of ids in `design.psu`."
