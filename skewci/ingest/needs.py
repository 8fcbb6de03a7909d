"""Works out which of the files' columns a config needs, and as what."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from skewci.core.config.data import DataSettings, Recode
from skewci.core.config.design import DesignSettings
from skewci.core.config.roles import Role, Use, part_of_a_set, replicate_columns
from skewci.core.errors import Faults, InputError, listing, nearest
from skewci.ingest import derive
from skewci.ingest.aggregate import Aggregate, parse_aggregate
from skewci.ingest.reader import fold
from skewci.ingest.sources import Address, Sources

KEEP = "data.keep"


def expected_names(data: DataSettings, uses: Iterable[Use]) -> list[str]:
    """Names that a header is likely to have."""
    names = [*(use.column for use in uses), *data.missing, *data.labels]
    # What cannot be parsed is reported later, by `Requirements`.
    for rule in filter(None, [*data.derive.values(), data.keep]):
        with suppress(InputError):
            names += [name for name, _ in derive.inputs(rule, "either")]
    for text in (text for each in data.join for text in each.aggregate.values()):
        with suppress(InputError):
            names += [name for name, _ in parse_aggregate(text).inputs()]
    return names


def replicate_names(data: DataSettings, design: DesignSettings, sources: Sources) -> list[str]:
    """The replicate weights' columns. Those that the design names itself keep its spelling."""
    if not design.replicates:
        return []
    listed = design.replicates.columns
    spelled: dict[str, str] = {}
    for name in [design.weight, *(listed if isinstance(listed, list) else [])]:
        if name not in data.derive and (address := sources.find(name)):
            readers = sources.stacks[address[0]].readers
            places = zip(readers, address[1], strict=True)
            spelled |= {reader.header[at]: name for reader, at in places if at is not None}
    available = [*(spelled.get(name, name) for name in sources.header), *data.derive]
    names = replicate_columns(design, list(dict.fromkeys(available)))
    if doubt := part_of_a_set(design, names, available):
        sources.stacks[0].notes.append(doubt)
    return names


@dataclass
class WantedAggregate:
    """An entry of a join's `aggregate`, and where its inputs are. `aggregate` is None if it is at fault."""

    setting: str
    stack: int
    aggregate: Aggregate | None = None
    inputs: dict[str, Address] = field(default_factory=dict)
    # The missing codes that apply to its result.
    missing: list[str] = field(default_factory=list)


class Requirements:
    """Requests from `sources` every column that the uses, the derived columns and `keep` read."""

    def __init__(self, data: DataSettings, uses: Sequence[Use], sources: Sources, faults: Faults) -> None:
        self.data, self.sources, self.faults = data, sources, faults
        # The files' columns under each name that the config gives them.
        self.addresses: dict[str, Address] = {}
        self.roles: dict[str, set[Role]] = {name: set() for name in data.derive}
        # The columns that `keep` and each derived column read, by setting.
        self.inputs: dict[str, list[str]] = {}
        self.aggregates: dict[str, WantedAggregate] = {}
        # The missing codes that apply to a derived column rather than to a file's.
        self.derived_codes: dict[str, list[str]] = {}
        made = list(data.derive)
        sources.request_keys(faults)
        for stack, each in enumerate(data.join, 1):
            for name, text in each.aggregate.items():
                self._request_aggregate(name, text, stack)
        for use in uses:
            self._request(use, made)
        if data.keep is not None:
            self._request_inputs(KEEP, data.keep, ["number"], made)
        # Backwards, so that a column's role is known before those of its inputs.
        while made:
            name = made.pop()
            self._request_inputs(self.setting_of(name), data.derive[name], sorted(self.roles[name]), made)
        self._attach_codes()
        self._check_labels({use.column for use in uses})
        self._check_source()

    def setting_of(self, derived: str) -> str:
        """Where the config makes that column."""
        is_imputed = isinstance(self.data.derive[derived], derive.Imputed)
        return f"{'design.imputations.variables' if is_imputed else 'data.derive'}.{derived}"

    def derived_for_keep(self) -> list[str]:
        """The derived columns that `keep` reads, directly or through others, in their order."""
        read, found = set(self.inputs.get(KEEP, [])), []
        for name in reversed(self.data.derive):
            if name in read:
                found.append(name)
                read.update(self.inputs.get(self.setting_of(name), []))
        return found[::-1]

    def imputed(self) -> list[str]:
        """The derived columns that are imputed, or read one that is, in their order."""
        found: list[str] = []
        for name, rule in self.data.derive.items():
            read = self.inputs.get(self.setting_of(name), [])
            if isinstance(rule, derive.Imputed) or set(found) & set(read):
                found.append(name)
        return found

    def missing_codes(self, name: str) -> list[str]:
        """The codes that were taken out of that column as it finally stands."""
        if name in self.data.derive:
            return self.derived_codes.get(name, [])
        if name in self.aggregates:
            return self.aggregates[name].missing
        return self.sources.needs[self.addresses[name]].missing if name in self.addresses else []

    def named_values(self, name: str) -> set[str]:
        """That column's values which the config lists one by one, in `labels` or in a `recode`."""
        recodes = (
            rule for rule in self.data.derive.values() if isinstance(rule, Recode) and rule.recode == name
        )
        named = {value for rule in recodes for values in rule.groups.values() for value in values}
        return named.union(self.data.labels[name].values if name in self.data.labels else ())

    def _request_aggregate(self, name: str, text: str, index: int) -> None:
        stack = self.sources.stacks[index]
        wanted = WantedAggregate(f"{stack.setting}.aggregate.{name}", index)
        with self.faults.gather(wanted.setting):
            if name in self.aggregates or name == self.data.source or self.sources.find(name):
                raise InputError(f"the data already has a column '{name}'; choose another name.")
            self.aggregates[name] = wanted
            aggregate = parse_aggregate(text)
            for column, role in aggregate.inputs():
                if not (places := stack.find(column)):
                    hint = nearest(column, stack.header)
                    raise InputError(f"{listing(stack.names)} has no column '{column}'. {hint}")
                self.sources.request((index, places), column, role, wanted.setting)
                wanted.inputs[column] = index, places
            wanted.aggregate = aggregate

    def _request_inputs(self, setting: str, rule: derive.Rule, roles: list[Role], earlier: list[str]) -> None:
        with self.faults.gather(setting):
            read = [each for role in roles or ["either"] for each in derive.inputs(rule, role)]
            self.inputs[setting] = [column for column, _ in read]
            for column, role in read:
                self._request(Use(column, role, setting), earlier)

    def _request(self, use: Use, made: list[str]) -> None:
        if use.column in made:
            self.roles[use.column].add(use.role)
        elif use.column != self.data.source and use.column not in self.aggregates:
            with self.faults.gather(use.setting):
                address = self._find(use.column, made)
                self.sources.request(address, use.column, use.role, use.setting)
                self.addresses[use.column] = address

    def _find(self, name: str, made: list[str]) -> Address:
        address = self.sources.find(name)
        for other in made:
            # Reading the file's column here would pass over the one that was derived to replace it.
            if fold(other) == fold(name) and name not in self.sources.header:
                raise InputError(f"'{name}' differs from the derived column '{other}' only in letter case.")
        if address:
            return address
        if name in self.data.derive:
            raise InputError(f"column '{name}' is not derived yet at this point; move it up in `derive`.")
        if stack := self.sources.aggregated_stack(name):
            raise InputError(
                f"column '{name}' is in {listing(stack.names)}, whose rows are summed up. "
                f"Use a column of `{stack.setting}.aggregate`, such as `total: sum({name})`."
            )
        known = [*self.sources.header, *self.aggregates, *made, *filter(None, [self.data.source])]
        raise InputError(f"the data has no column '{name}'. {nearest(name, known)}")

    def _attach_codes(self) -> None:
        for name, codes in self.data.missing.items():
            if self._attach_to_aggregates(name, codes) or self._is_unread(name):
                continue
            with self.faults.gather(f"data.missing.{name}"):
                in_files = (
                    name not in self.data.derive or name in self.addresses or name in self.sources.header
                )
                if in_files and (need := self.sources.needs.get(self._find(name, []))):
                    need.missing += codes
                elif name in self.data.derive:
                    self.derived_codes[name] = codes

    def _attach_to_aggregates(self, name: str, codes: list[str]) -> bool:
        """Gives the codes to the aggregates that read or make `name`. True if nothing else has that name."""
        inputs = (each for wanted in self.aggregates.values() for each in wanted.inputs.items())
        read = {address for column, address in inputs if fold(column) == fold(name)}
        for address in read:
            self.sources.needs[address].missing += codes
        if name in self.aggregates and not read:
            self.aggregates[name].missing += codes
        is_unused = name not in self.data.derive and self.sources.aggregated_stack(name)
        is_theirs = bool(read or name in self.aggregates or is_unused)
        return is_theirs and fold(name) not in map(fold, self.sources.header)

    def _check_labels(self, shown: set[str]) -> None:
        known = {*shown, *self.data.derive, *self.aggregates, self.data.source}
        for name in self.data.labels:
            if name in known or self._is_unread(name):
                continue
            with self.faults.gather(f"data.labels.{name}"):
                address = self._find(name, list(self.data.derive))
                for other in sorted(shown - self.data.labels.keys()):
                    if self.addresses.get(other) == address:
                        raise InputError(
                            f"the config spells this column '{other}' elsewhere; do so here too."
                        )

    def _is_unread(self, name: str) -> bool:
        """True for a column of the files that nothing reads, so that it may be in several of them."""
        read = [*self.addresses, *self.data.derive, *self.sources.key_names]
        return name in self.sources.header and fold(name) not in map(fold, read)

    def _check_source(self) -> None:
        name = self.data.source
        if name and (name in self.sources.header or name in self.data.derive):
            self.faults.add(f"data.source: the data already has a column '{name}'; choose another name.")
