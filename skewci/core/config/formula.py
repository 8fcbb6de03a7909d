"""Reduces a model formula to placeholders and operators, the only form that formulaic is given."""

import re
from dataclasses import dataclass

from skewci.core.errors import InputError
from skewci.core.expression import Node, columns_in, parse_expression
from skewci.core.kernels import limits

_NAME = r"`[^`]+`|[^\W\d][\w.]*"
_TOKEN = re.compile(rf"\s*(?:({_NAME})(\s*\()?|([-+*:/()]|\^\s*[1-4]|[01](?![\w.])))")
_BRACKETS = re.compile(r"""`[^`]*`|"[^"]*"|'[^']*'|[()]""")
_SPLINE = re.compile(r"(.+),\s*(?:df\s*=\s*)?([1-9]|1[0-9]|20)", re.DOTALL)
_AS_CATEGORY = ("C", "factor", "as.factor")
# R's functions that an expression spells otherwise.
_SPELLED = {"I": "{}", "offset": "{}", "log2": "log({}) / log(2)", "log10": "log({}) / log(10)"}
_ADVICE = {
    "poly": "Write a polynomial as x + I(x^2), or a natural spline as ns(x, 3).",
    "Surv": "Put the event on the left of the formula, and name the column of times in `time`.",
    "relevel": "Name the reference level under `reference`.",
    "strata": "Fit the model in each stratum with `by`.",
}
_GRAMMAR = (
    "Write `outcome ~ terms`, with columns, factor(column), log(x), I(x^2), ns(x, 3), offset(x), "
    "+ - * : / ^2, parentheses, and 0 for no intercept."
)


@dataclass(frozen=True)
class Predictor:
    """A column, or the value of an `expression`, whose `column` is then its name as the formula has it."""

    column: str
    categorical: bool = False
    expression: str = ""
    # The degrees of freedom of a natural spline of that value.
    spline: int = 0

    @property
    def tree(self) -> Node:
        return parse_expression(self.expression)

    @property
    def reads(self) -> list[str]:
        return (
            list(dict.fromkeys(name for name, _ in columns_in(self.tree)))
            if self.expression
            else [self.column]
        )


@dataclass(frozen=True)
class Formula:
    """A model's outcome, predictors and terms. `terms` calls the predictors v0, v1, ... in their order."""

    outcome: Predictor
    predictors: tuple[Predictor, ...]
    terms: str
    offsets: tuple[Predictor, ...] = ()

    @property
    def inputs(self) -> list[str]:
        """The data's columns that its right side reads."""
        return list(dict.fromkeys(name for each in (*self.predictors, *self.offsets) for name in each.reads))

    @property
    def splines(self) -> list[str]:
        return [each.column for each in self.predictors if each.spline]


def parse_predictor(text: str) -> Predictor:
    """`C(column)` or a plain column."""
    wrapped = re.fullmatch(r"C\(\s*(.+?)\s*\)", text.strip())
    return Predictor((wrapped[1] if wrapped else text).strip("`"), bool(wrapped))


def parse_formula(text: str) -> Formula:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"the formula is past the limit of {limits.EXPRESSION_LENGTH:,} characters.")
    left, tilde, right = text.partition("~")
    outcome = _tokens(left) if tilde and right.strip() else []
    if (
        len(outcome) != 1
        or not isinstance(outcome[0], Predictor)
        or outcome[0].spline
        or _is_offset(outcome[0])
    ):
        raise InputError(f"cannot read the formula `{text[:200]}`. {_GRAMMAR}")
    predictors: dict[Predictor, str] = {}
    terms, offsets, tokens = list[str](), [], _tokens(right)
    for at, token in enumerate(tokens):
        if isinstance(token, str):
            terms.append(token)
        elif not _is_offset(token):
            terms.append(predictors.setdefault(token, f"v{len(predictors)}"))
        elif {*tokens[max(at - 1, 0) : at + 2]} - {token, "+"} or terms.count("(") > terms.count(")"):
            raise InputError(f"`{token.column}` has no coefficient, so it can only be added, with +.")
        else:
            offsets.append(token)
            terms = terms[:-1] or ["1"]
    if re.search(r"[\w)] [\w(]", " ".join(terms).replace("^ ", "^")):
        raise InputError(f"the formula `{text[:200]}` lacks an operator between two terms. {_GRAMMAR}")
    if re.search(r"v\d+ \^|(v\d+) [*:] \1\b", " ".join(terms)):
        raise InputError(
            f"in the formula `{text[:200]}`, a column crossed with itself is that column, not its square. "
            "Write the square as I(x^2)."
        )
    return Formula(outcome[0], tuple(predictors), " ".join(terms), tuple(offsets))


def _is_offset(token: Predictor) -> bool:
    return bool(token.expression) and token.column.partition("(")[0].strip() == "offset"


def _tokens(text: str) -> list[Predictor | str]:
    """The predictors and the operators."""
    found, at, text = list[Predictor | str](), 0, text.strip()
    while at < len(text):
        if (token := _TOKEN.match(text, at)) is None:
            raise InputError(f"cannot read the formula at `{text[at:].strip()[:60]}`. {_GRAMMAR}")
        name, is_call, operator = token.groups()
        at = _closing(text, token.end()) if is_call else token.end()
        if is_call:
            found.append(_called(name, text[token.end() : at - 1].strip(), text[token.start(1) : at]))
        else:
            found.append(operator or Predictor(name.strip("`")))
    return found


def _closing(text: str, start: int) -> int:
    """Just after the parenthesis that closes the one before `start`."""
    depth = 1
    for found in _BRACKETS.finditer(text, start):
        if not (depth := depth + {"(": 1, ")": -1}.get(found[0], 0)):
            return found.end()
    raise InputError(f"the formula lacks a closing parenthesis after `{text[:start][-60:]}`.")


def _called(function: str, argument: str, written: str) -> Predictor:
    if function in _ADVICE:
        raise InputError(f"cannot use `{written[:60]}` in a formula. {_ADVICE[function]}")
    if function in _AS_CATEGORY:
        if not re.fullmatch(_NAME, argument):
            raise InputError(f"{function}() takes one column, not `{argument[:60]}`; derive that first.")
        return Predictor(argument.strip("`"), categorical=True)
    degrees, expression = 0, _SPELLED[function].format(argument) if function in _SPELLED else written
    if function == "ns":
        if not (spline := _SPLINE.fullmatch(argument)):
            raise InputError(
                f"write a spline as ns(x, 3), with 1 to 20 degrees of freedom, not `{written[:60]}`."
            )
        degrees, expression = int(spline[2]), spline[1]
    powers = re.sub(
        r"""`[^`]*`|"[^"]*"|'[^']*'|\^""", lambda own: "**" if own[0] == "^" else own[0], expression
    )
    if not (found := Predictor(written, expression=powers, spline=degrees)).reads:
        raise InputError(f"`{written[:60]}` in the formula reads no column.")
    return found
