"""Puts conditions into words: a table's `where`, with its labels, and a reliability rule's `when`."""

from collections.abc import Sequence

from skewci.core.config.spelling import spell
from skewci.core.expression import Call, ColumnName, Node, parse_expression
from skewci.report.labels import CONDITIONS, Labeller
from skewci.report.numbers import MOST_DECIMALS, NumberStyle
from skewci.report.words import Words

_COMPARISONS = {"==": "is", "!=": "is_not", "<": "under", "<=": "at_most", ">": "over", ">=": "at_least"}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_ARITHMETIC = {"+": "+", "-": "−", "*": "×", "/": "/", "%": "mod", "**": "^"}
# The words for the measures that are read in percent: of any statistic, and of a proportion.
_RELATIVE = dict.fromkeys(("cv", "relative_width", "complement_relative_width"), "percentage")
_OF_PROPORTIONS = _RELATIVE | {"estimate": "percentage", "se": "points", "width": "points"}


class _Wording:
    """The grammar of a condition. A subclass has its own phrases, under `prefix`, and names the operands."""

    prefix: str

    def __init__(self, words: Words, style: NumberStyle) -> None:
        self._words, self._style = words, style

    def describe(self, condition: str) -> str:
        return self._condition(parse_expression(condition))

    def _name(self, name: str) -> str:
        raise NotImplementedError

    def _compared(self, value: Node, others: Sequence[Node], relation: str) -> list[str]:
        """The words for what `value` is compared with."""
        return [self._value(each) for each in others]

    def _condition(self, node: Node) -> str:
        match node:
            case Call("and" | "or" as connective, parts):
                first, *others = (self._inner(part, connective) for part in parts)
                return first + "".join(
                    f" {self._words.connective(connective, each)} {each}" for each in others
                )
            case Call("not", (Call("missing", (value,)),)):
                return self._words(f"{self.prefix}_known", name=self._value(value))
            case Call("not", (Call("in", (value, *choices)),)):
                return self._comparison("is_not", value, choices)
            case Call("not", (inner,)):
                return self._words(f"{self.prefix}_not", condition=self._condition(inner))
            case Call("missing", (value,)):
                return self._words(f"{self.prefix}_missing", name=self._value(value))
            case Call("in", (value, *choices)):
                return self._comparison("is", value, choices)
            case Call(sign, (float() | str() as left, ColumnName() | Call() as right)) if (
                sign in _COMPARISONS
            ):
                return self._condition(Call(_MIRRORED[sign], (right, left)))
            case Call(sign, (left, right)) if sign in _COMPARISONS:
                return self._comparison(_COMPARISONS[sign], left, [right])
        return self._value(node)

    def _inner(self, node: Node, outer: str) -> str:
        is_other = isinstance(node, Call) and node.operation in {"and", "or"} - {outer}
        return f"({self._condition(node)})" if is_other else self._condition(node)

    def _comparison(self, relation: str, value: Node, others: Sequence[Node]) -> str:
        said = self._words.series(self._compared(value, others, relation), "or")
        return self._words(f"{self.prefix}_{relation}", name=self._value(value), value=said)

    def _value(self, node: Node) -> str:
        match node:
            case ColumnName(name):
                return self._name(name)
            case Call("-", (0, float() as size)):
                return f"−{self._value(size)}"
            case Call(sign, (left, right)) if sign in _ARITHMETIC:
                return f"({self._value(left)} {_ARITHMETIC[sign]} {self._value(right)})"
            case Call(sign, _) if sign in CONDITIONS:
                return f"({self._condition(node)})"
            case Call():
                return self._function(node)
            case float():
                # With no thousands separator, since it may be a year or a code.
                return spell(node).replace(".", self._style.decimal_mark)
        return spell(node)

    def _function(self, call: Call) -> str:
        """In words, or in the notation of mathematics."""
        words, (first, *others) = self._words, map(self._value, call.arguments)
        match call:
            case Call("//"):
                return words("value_floor", value=f"({first} / {others[0]})")
            case Call("floor"):
                return words("value_floor", value=first)
            case Call("sqrt"):
                return f"({first} ^ ½)"
            case Call("abs"):
                return words("value_abs", value=first)
            case Call("round", (_, float() as decimals)):
                return words("value_round", value=first, step=self._style.brief(0.1**decimals, MOST_DECIMALS))
            case Call("round"):
                return words("value_round", value=first, step=f"10^−({others[0]})" if others else 1)
            case Call("coalesce"):
                return f"({words('value_coalesce', value=first, other=words.series(others, 'or'))})"
            case Call("ifelse", (test, *_)):
                condition = self._condition(test)
                return f"({words('value_ifelse', value=others[0], condition=condition, other=others[1])})"
        return f"{call.operation}({'; '.join([first, *others])})"


class Universe(_Wording):
    """`Age 20 or more and Sex: Women` for `age >= 20 and sex == 2`."""

    prefix = "where"

    def __init__(self, labels: Labeller, words: Words, style: NumberStyle) -> None:
        super().__init__(words, style)
        self._labels = labels

    def _name(self, name: str) -> str:
        return self._labels.column(name)

    def _compared(self, value: Node, others: Sequence[Node], relation: str) -> list[str]:
        codes = [spell(each) for each in others if isinstance(each, float | str)]
        if relation in ("is", "is_not") and isinstance(value, ColumnName) and len(codes) == len(others):
            labels = self._labels.among(value.name, codes)
            return [labels[code] for code in codes]
        return super()._compared(value, others, relation)

    def _condition(self, node: Node) -> str:
        match node:
            case ColumnName(name) if self._labels.among(name, ["1"])["1"] not in ("1", self._words("yes")):
                return self._comparison("is", node, [1.0])
        return super()._condition(node)


class Threshold(_Wording):
    """`the coefficient of variation is over 50%` for `cv > 0.5`."""

    prefix = "rule"

    def __init__(self, words: Words, style: NumberStyle, is_of_proportions: bool) -> None:
        super().__init__(words, style)
        self._in_percent = _OF_PROPORTIONS if is_of_proportions else _RELATIVE

    def _name(self, name: str) -> str:
        return self._words(f"measure_{name}")

    def _compared(self, value: Node, others: Sequence[Node], relation: str) -> list[str]:
        unit = self._in_percent.get(value.name) if isinstance(value, ColumnName) else None
        return [
            self._words(unit, number=self._style.brief(100 * each, MOST_DECIMALS))
            if unit and isinstance(each, float)
            else self._value(each)
            for each in others
        ]

    def _condition(self, node: Node) -> str:
        match node:
            case ColumnName("exact") | Call("==", (ColumnName("exact"), 1)):
                return self._words("rule_exact")
            case Call("not", (ColumnName("exact"),)) | Call("==", (ColumnName("exact"), 0)):
                return self._words("rule_not_exact")
        return super()._condition(node)
