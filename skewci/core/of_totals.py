"""Reads a function of totals, such as `1 - mean(pay, sex == 2) / mean(pay, sex == 1)`, into a tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from skewci.core.errors import InputError
from skewci.core.expression import OVER_ROWS, Call, ColumnName, Node, columns_in, parse_expression

_SMOOTH = ("+", "-", "*", "/", "**", "log", "exp", "sqrt")


@dataclass(frozen=True)
class Sum:
    """The weighted total, in a domain, of a value of each row."""

    of: Node

    @property
    def group(self) -> "Sum | None":
        """The count of the rows that its condition keeps, unless it is that count or has no condition."""
        if isinstance(self.of, Call) and self.of.operation == "ifelse" and self.of.arguments[2] == 0.0:
            return None if self.is_count else Sum(Call("ifelse", (self.of.arguments[0], 1.0, 0.0)))
        return None

    @property
    def is_count(self) -> bool:
        """It counts the rows that meet a condition."""
        return (
            isinstance(self.of, Call)
            and self.of.operation == "ifelse"
            and self.of.arguments[1:] == (1.0, 0.0)
        )


@dataclass(frozen=True)
class Whole:
    """A function of totals that is taken over the table's universe."""

    of: "Tree"


@dataclass(frozen=True)
class Operation:
    name: str
    arguments: tuple["Tree", ...]


Tree = Operation | Sum | Whole | float
# The sum of the weights.
EVERYONE = Sum(1.0)


@lru_cache(maxsize=1024)
def parse_of_totals(text: str) -> Tree:
    node = parse_expression(text, of_totals=True)
    try:
        tree = _outside(node, is_whole=False)
        if not any(isinstance(each, Sum) for each in leaves(tree)):
            raise InputError("it needs a total(), mean() or count() that is not inside whole().")
    except InputError as error:
        raise InputError(f"cannot use `{text[:200]}`: {error}") from None
    return tree


def columns_named(text: str) -> list[tuple[str, bool]]:
    """Each column, and whether it is compared with quoted text."""
    return list(dict.fromkeys(columns_in(parse_expression(text, of_totals=True))))


def _outside(node: Node, is_whole: bool) -> Tree:
    match node:
        case float():
            return node
        case Call("whole", (inner,)) if not is_whole:
            return Whole(_outside(inner, is_whole=True))
        case Call("count", condition):
            return _sum(1.0, *condition)
        case Call("total", (value, *condition)):
            return _sum(value, *condition)
        case Call("mean", (value, *condition)):
            return Operation("/", (_sum(value, *condition), _sum(1.0, *condition)))
        case Call(name, arguments) if name in _SMOOTH:
            return Operation(name, tuple(_outside(each, is_whole) for each in arguments))
        case Call("whole"):
            raise InputError("whole() cannot stand inside another.")
        case Call(name):
            raise InputError(
                f"`{name}` can stand only inside total(), mean() or count(). Outside them the formula must "
                "be smooth, with + - * / **, log, exp and sqrt."
            )
    said = node.name if isinstance(node, ColumnName) else node
    raise InputError(f"'{said}' must stand inside total(), mean() or count().")


def _sum(value: Node, *condition: Node) -> Sum:
    for name in (name for each in (value, *condition) for name in _operations(each)):
        if name in OVER_ROWS:
            raise InputError(
                f"{name}() cannot stand inside a total, mean or count. Multiply the formula out, as a "
                "variance is mean(y * y) - mean(y) ** 2."
            )
        if name in ("missing", "coalesce"):
            raise InputError(
                f"a row counts only if it has every column that is named, so {name}() would have no effect. "
                "Use it in `data.derive`."
            )
    return Sum(Call("ifelse", (*condition, value, 0.0)) if condition else value)


def _operations(node: Node) -> Iterator[str]:
    if isinstance(node, Call):
        yield node.operation
        yield from (name for each in node.arguments for name in _operations(each))


def leaves(tree: Tree) -> Iterator[Sum | Whole]:
    if isinstance(tree, Operation):
        yield from (leaf for each in tree.arguments for leaf in leaves(each))
    elif not isinstance(tree, float):
        yield tree


def all_sums(tree: Tree) -> Iterator[Sum]:
    """Those inside whole() too."""
    for leaf in leaves(tree):
        yield from all_sums(leaf.of) if isinstance(leaf, Whole) else [leaf]


def degree(tree: Tree, of_whole: bool = True) -> float | None:
    """The power of c by which it grows if the weights are multiplied by c. None if it has no such power.

    Without `of_whole`, those inside whole() stay as they are.
    """
    if isinstance(tree, Whole):
        return degree(tree.of) if of_whole else 0
    if not isinstance(tree, Operation):
        return int(isinstance(tree, Sum))
    own = [degree(each, of_whole) for each in tree.arguments]
    match tree.name, tree.arguments, own:
        case "+" | "-", (0.0, _), (_, right):
            return right
        case "+" | "-", _, (left, right):
            return left if left == right else None
        case "*" | "/", _, (int() | float() as left, int() | float() as right):
            return left + right if tree.name == "*" else left - right
        case "**", (_, float() as power), (int() | float() as base, _):
            return base * power
        case "sqrt", _, (int() | float() as base,):
            return base / 2
    return 0 if set(own) == {0} else None
