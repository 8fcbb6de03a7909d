"""The order of each column's values: the config's, and then that of its files or of the columns it copies."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise

import pandas as pd

from skewci.core.config.spelling import NUMBER, Matcher
from skewci.core.data.dataset import Dataset
from skewci.core.data.derivations import group_names
from skewci.core.data.doubts import MOST_CATEGORIES
from skewci.core.data.factor import factorize
from skewci.core.errors import listing
from skewci.core.expression import Call, ColumnName, Node, parse_expression
from skewci.ingest import derive
from skewci.ingest.making import Made, as_frame
from skewci.ingest.needs import Requirements
from skewci.ingest.reader import Order
from skewci.ingest.stack import StackedColumn


class Orders:
    """Follows each order from the file or setting that states it to the columns that take it over."""

    def __init__(self, required: Requirements, made: Made) -> None:
        self._required, self._made = required, made
        self.notes: list[str] = []
        data = required.data
        # By column, all the orders that reach it, without its own `labels`.
        self._reaching = {name: list(self._in_files(name)) for name in required.addresses}
        if data.source:
            self._reaching[data.source] = [Order(tuple(required.sources.stacks[0].names), "`data.path`")]
        # The columns that stand as they finally will, which is what their `labels` are about.
        self._final = {*self._reaching} - {*data.derive}
        for name, rule in data.derive.items():
            groups = group_names(rule)
            own = [Order(tuple(groups), f"`data.derive.{name}`")] if groups else []
            self._reaching[name] = own + [order for each in _copied(rule) for order in self._passed_on(each)]
            self._final.add(name)

    def declared(self, name: str) -> list[str]:
        """The values that the config gives the column, which are levels even without rows."""
        data = self._required.data
        values = self._labelled(name) + (group_names(data.derive[name]) if name in data.derive else [])
        # A label for a code that means no answer must not bring it back as an empty level.
        codes = self._required.missing_codes(name)
        return [value for value in dict.fromkeys(values) if value not in codes]

    def of_categories(self, name: str) -> list[str]:
        """The declared values, and then the others that rows have. It is empty if nothing orders them."""
        declared, orders = self.declared(name), self._reaching.get(name, [])
        if not any(each.is_meant for each in orders):
            return declared
        # pandas would copy a long list of ids with every column that is taken from `read`'s frame.
        if len(held := self._held(name)) > MOST_CATEGORIES:
            return declared
        matcher = Matcher(held)
        orders = [each._replace(values=_found(each.values, matcher, held)) for each in orders]
        first = _found(declared, matcher, held)
        if len(first) == len(held) or not any(each.values for each in orders if each.is_meant):
            return declared
        order = _found([*first, *_merged(orders), *held], matcher, held)
        if doubt := next(_doubts(order, orders, first), None):
            self.notes.append(
                f"The values of '{name}' are in the order {listing(map(repr, order))}, which a trend and a "
                f"reference level follow, but {doubt}. To settle it, list them all under `data.labels`."
            )
        is_rising = order == tuple(held) and not isinstance(self._made.columns[name].values, pd.Categorical)
        return declared if is_rising else [*declared, *order[len(first) :]]

    def _held(self, name: str) -> list[str]:
        columns = {each: self._made.columns[each] for each in self._made.imputed.get(name, [name])}
        data = Dataset(as_frame(columns, self._made.rows))
        return list(dict.fromkeys(level for each in columns for level in data.factor(each).levels))

    def _labelled(self, name: str) -> list[str]:
        labels = self._required.data.labels
        return list(labels[name].values) if name in labels else []

    def _passed_on(self, name: str) -> list[Order]:
        """What a copy takes over. A copy of plain numbers stays in their own order, whatever their labels."""
        orders, labelled = self._reaching.get(name, []), self._labelled(name) if name in self._final else []
        if not labelled or (not orders and all(map(NUMBER.fullmatch, labelled))):
            return orders
        return [Order(tuple(dict.fromkeys([*labelled, *_merged(orders)])), f"`data.labels.{name}`")]

    def _in_files(self, name: str) -> Iterator[Order]:
        index, places = self._required.addresses[name]
        column = self._made.from_files[name]
        has_text_codes = _has_labelled_text_codes(column)
        for reader, at in zip(self._required.sources.stacks[index].readers, places, strict=True):
            if at in reader.orders:
                yield from reader.orders[at]
            elif has_text_codes and at in reader.value_labels:
                yield Order.of_levels(reader.value_labels[at], reader.name)


def _has_labelled_text_codes(column: StackedColumn) -> bool:
    """True if every value has a label. Numbers have an order of their own, in SPSS, Stata and SAS too."""
    if not column.value_labels or not isinstance(column.values, pd.Categorical):
        return False
    held = factorize(pd.Series(column.values)).levels
    # `.a` is a missing number.
    are_numbers = all(NUMBER.fullmatch(code) or code.startswith(".") for code in held)
    return not are_numbers and column.value_labels.keys() >= set(held)


def _copied(rule: derive.Rule) -> list[str]:
    """The columns whose values a rule passes on unchanged."""
    if isinstance(rule, derive.Imputed):
        return list(rule.columns)
    return list(_chosen(parse_expression(rule))) if isinstance(rule, str) else []


def _chosen(node: Node) -> Iterator[str]:
    if isinstance(node, ColumnName):
        yield node.name
    elif isinstance(node, Call):
        yield from chain.from_iterable(map(_chosen, node.choices))


def _found(values: Sequence[str], matcher: Matcher, held: Sequence[str]) -> tuple[str, ...]:
    """Those that rows have, each once, as the data spells them."""
    return tuple(dict.fromkeys(held[at] for at in map(matcher.find, values) if at is not None))


def _merged(orders: Sequence[Order]) -> list[str]:
    """An order that agrees with all that are meant. If there is none, the earlier ones come first."""
    meant = [each.values for each in orders if each.is_meant]
    sorter = TopologicalSorter[str](dict.fromkeys(chain(*meant), ()))
    for earlier, later in chain.from_iterable(map(pairwise, meant)):
        sorter.add(later, earlier)
    try:
        return list(sorter.static_order())
    except CycleError:
        return list(dict.fromkeys(chain(*meant)))


def _doubts(order: Sequence[str], orders: Sequence[Order], labelled: Sequence[str]) -> Iterator[str]:
    """Why `order` may not be the one that the user means, the gravest reason first."""
    place = {value: at for at, value in enumerate(order)}
    for each in orders:
        for earlier, later in pairwise(each.values):
            if place[earlier] > place[later]:
                rival = "`data.labels`" if later in labelled else listing(_sources_of(later, earlier, orders))
                yield f"{each.source} has '{earlier}' before '{later}'" + f", unlike {rival}" * bool(rival)
    neighbours = {pair for each in orders if each.is_meant for pair in pairwise(each.values)}
    neighbours.update(pairwise(labelled))
    for earlier, later in pairwise(order):
        if (earlier, later) not in neighbours:
            yield f"nothing states that '{later}' comes after '{earlier}'"
    if all(each.may_be_chance for each in orders if each.is_meant):
        yield f"that may be only the order in which they first appear in {orders[0].source}"


def _sources_of(earlier: str, later: str, orders: Sequence[Order]) -> list[str]:
    having = (each for each in orders if {earlier, later}.issubset(each.values))
    return list({each.source: 0 for each in having if each.values.index(earlier) < each.values.index(later)})
