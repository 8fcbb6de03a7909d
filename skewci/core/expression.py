"""Parses an expression into a tree that holds only the allowed operations."""

import ast
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from skewci.core.errors import InputError, nearest
from skewci.core.kernels import limits


@dataclass(frozen=True)
class ColumnName:
    name: str


@dataclass(frozen=True)
class Call:
    """An operator or function. `in` has the value first and the choices after it."""

    operation: str
    arguments: tuple["Node", ...]

    @property
    def choices(self) -> tuple["Node", ...]:
        """The last arguments, of which `coalesce` and `ifelse` pass one on as it is, be it text or number."""
        return {"coalesce": self.arguments, "ifelse": self.arguments[1:]}.get(self.operation, ())


# NaN stands for a missing value.
Node = Call | ColumnName | float | str

_OPERATORS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.And: "and",
    ast.Or: "or",
}
# Each function's least and greatest number of arguments, and how a message words them.
_FUNCTIONS = {
    **dict.fromkeys(("missing", "log", "exp", "sqrt", "abs", "floor"), (1, 1, "one value")),
    **dict.fromkeys(("coalesce", "min", "max"), (2, 100, "two or more values, and picks one in each row")),
    "round": (1, 2, "a value and, if you wish, a number of decimals"),
    "ifelse": (3, 3, "a condition, the value where it is true, and the value where it is false"),
}
# Those of a function of totals.
OVER_ROWS = {
    **dict.fromkeys(("total", "mean"), (1, 2, "a value of each row and, if you wish, a condition")),
    "count": (0, 1, "a condition, or nothing"),
    "whole": (1, 1, "one function of totals"),
}
_Functions = Mapping[str, tuple[int, int, str]]
_TRUTHS = {"true": 1.0, "false": 0.0, "TRUE": 1.0, "FALSE": 0.0, "True": 1.0, "False": 0.0}
# As a result of ifelse() it is a missing value, as in R. Anywhere else it is a column's name.
_NO_VALUE = "NA"
_WORDS = ("and", "or", "not", "in")
_TOKEN = re.compile(r"""("[^"]*"|'[^']*')|`([^`]+)`|((?<![\w.])[^\W\d]\w*(?:\.\w+)*)|(\#)""")
_QUOTED = re.compile(r""""[^"]*"|'[^']*'|`[^`]+`""")
_LEADING_ZEROS = re.compile(r"(?<![\w.])0+(?=[0-9])")
# What users of R, SAS and Stata type out of habit.
_HABITS = {
    r"[“”‘’]": "Put text in straight quotes.",
    r"<>|[~^]=": "For 'not equal', write != instead.",
    r"(?<![=!<>])=(?![=<>])": "To compare, write == instead of =.",
    r"&": "Instead of &, write and.",
    r"\|": "Instead of |, write or.",
    r"!(?!=)": "Instead of !, write not.",
    r"\^": "For a power, write ** instead of ^.",
    r"%in%": "Write x in [1, 2].",
    r"\b(AND|OR|NOT|IN)\b": "Write and, or, not and in in lower case.",
}
_GRAMMAR = (
    "An expression may use numbers, quoted text, columns (in `backticks` if they hold spaces or signs), "
    f"+ - * / // % **, == != < <= > >=, and, or, not, x in [..], and the functions {', '.join(_FUNCTIONS)}."
)


@lru_cache(maxsize=1024)
def parse_expression(text: str, of_totals: bool = False) -> Node:
    """The tree of `text`. Python's parser reads it, with every name and string taken out first."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"an expression is past the limit of {limits.EXPRESSION_LENGTH:,} characters.")
    atoms: dict[str, Node] = {}

    def take_out(token: re.Match[str]) -> str:
        quoted, ticked, bare, comment = token.groups()
        if comment:
            raise SyntaxError
        if bare in _WORDS:
            return bare
        name = _NO_VALUE if bare == _NO_VALUE else f"_{len(atoms)}"
        atoms[name] = quoted[1:-1] if quoted else _TRUTHS.get(bare, ColumnName(ticked or bare))
        return f" {name} "

    try:
        skeleton = _LEADING_ZEROS.sub("", _TOKEN.sub(take_out, text))
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(skeleton.split()), mode="eval")
        return _convert(tree.body, atoms, _FUNCTIONS | OVER_ROWS if of_totals else _FUNCTIONS, 0)
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except InputError as error:
        raise InputError(f"cannot use `{text[:200]}`: {error}") from None
    except (SyntaxError, ValueError, OverflowError) as error:
        if "too many nested" in str(error):
            raise _too_deep() from None
        raise InputError(f"cannot read `{text[:200]}`. {_advice(text)}") from None


def _advice(text: str) -> str:
    unquoted = _QUOTED.sub(" ", text)
    return next((advice for habit, advice in _HABITS.items() if re.search(habit, unquoted)), _GRAMMAR)


def _too_deep() -> InputError:
    return InputError(
        f"the expression is nested past the depth limit of {limits.EXPRESSION_DEPTH}; "
        "split it into several derived columns."
    )


def _convert(node: ast.expr, atoms: dict[str, Node], functions: _Functions, depth: int) -> Node:
    if depth > limits.EXPRESSION_DEPTH:
        raise _too_deep()

    def call(operation: str, *arguments: ast.expr) -> Call:
        return Call(
            operation, tuple(_convert(argument, atoms, functions, depth + 1) for argument in arguments)
        )

    def compare(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Call:
        if type(operator) in _OPERATORS:
            return call(_OPERATORS[type(operator)], left, right)
        if not isinstance(right, ast.List | ast.Tuple) or not right.elts:
            raise SyntaxError
        among = call("in", left, *right.elts)
        return among if isinstance(operator, ast.In) else Call("not", (among,))

    match node:
        case ast.Name(id=name) if name in atoms:
            return atoms[name]
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return call(_OPERATORS[type(operator)], left, right)
        case ast.BoolOp(op=connective, values=values):
            return call(_OPERATORS[type(connective)], *values)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return call("not", operand)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return call("-" if isinstance(sign, ast.USub) else "+", ast.Constant(0), operand)
        case ast.Compare(left=left, ops=operators, comparators=rights):
            links = tuple(map(compare, [left, *rights], operators, rights))
            return links[0] if len(links) == 1 else Call("and", links)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            function = _function(atoms.get(name), len(arguments), functions)
            if function == "ifelse":
                arguments[1:] = map(_as_result, arguments[1:])
            return call(function, *arguments)
    raise SyntaxError


def _as_result(node: ast.expr) -> ast.expr:
    return ast.Constant(math.nan) if isinstance(node, ast.Name) and node.id == _NO_VALUE else node


def _function(atom: Node | None, count: int, functions: _Functions) -> str:
    if not isinstance(atom, ColumnName):
        raise SyntaxError
    if atom.name not in functions:
        raise InputError(f"there is no function '{atom.name}'. {nearest(atom.name, list(functions))}")
    least, most, takes = functions[atom.name]
    if not least <= count <= most:
        raise InputError(f"{atom.name}() takes {takes}.")
    return atom.name


def columns_in(node: Node, beside_text: bool = False) -> Iterator[tuple[str, bool]]:
    """Each column that the tree reads, and whether it is compared with quoted text there."""
    if isinstance(node, ColumnName):
        yield node.name, beside_text
    elif isinstance(node, Call):
        has_text = any(isinstance(argument, str) for argument in node.arguments)
        for at, argument in enumerate(node.arguments):
            if node.operation == "ifelse":
                yield from columns_in(argument, at > 0 and (has_text or beside_text))
            else:
                yield from columns_in(argument, has_text)
