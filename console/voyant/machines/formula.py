"""The arithmetic of a machine's file. A formula is parsed and checked, and never run as code."""

from __future__ import annotations

import ast
import math
import operator
import warnings
from collections.abc import Callable, Collection, Mapping

from attrs import frozen

from voyant.loader.errors import bad, unknown

Values = Mapping[str, float]
_Term = Callable[[Values], float]

_LONGEST, _DEEPEST, _LARGEST = 400, 40, 1e9

# Angles are in degrees. Each function is listed with the number of its arguments.
_FUNCTIONS: Mapping[str, tuple[int, Callable[..., float]]] = {
    "sin": (1, lambda angle: math.sin(math.radians(angle))),
    "cos": (1, lambda angle: math.cos(math.radians(angle))),
    "angle": (2, lambda x, y: math.degrees(math.atan2(y, x))),
    "sqrt": (1, math.sqrt),
    "abs": (1, abs),
    "min": (2, min),
    "max": (2, max),
    "ramp": (3, lambda x, start, end: min(max((x - start) / (end - start), 0), 1)),
}
_OPERATORS: Mapping[type[ast.AST], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@frozen(eq=False)
class Formula:
    """A number that depends on the values in `names`. True is 1 and false is 0."""

    names: frozenset[str]
    _term: _Term

    def __call__(self, values: Values) -> float:
        """Its value. Where it has none, as in a division by zero, that is 0."""
        try:
            result = float(self._term(values))
        except (ArithmeticError, ValueError):
            return 0.0
        return result if abs(result) <= _LARGEST else 0.0


def read_formula(written: object, known: Collection[str]) -> Formula:
    """Read a number, or a formula in the `known` names."""
    if isinstance(written, bool | int | float):
        return Formula(frozenset(), _constant(written))
    if not isinstance(written, str):
        raise bad("bad-formula", word=str(written)[:60])
    text = " ".join(written.split())
    if len(text) > _LONGEST:
        raise bad("long-formula")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise bad("bad-formula", word=text[:60]) from None
    names: set[str] = set()
    term = _compile(tree.body, known, names, 0)
    return Formula(frozenset(names), term)


def _constant(number: float) -> _Term:
    if not abs(number) <= _LARGEST:
        raise bad("bad-formula", word=str(number)[:60])
    return lambda _values: float(number)


def _compile(node: ast.expr, known: Collection[str], names: set[str], depth: int) -> _Term:
    if depth > _DEEPEST:
        raise bad("long-formula")

    def terms(*nodes: ast.expr) -> list[_Term]:
        return [_compile(one, known, names, depth + 1) for one in nodes]

    match node:
        case ast.Constant(int() | float() as number):
            return _constant(number)
        case ast.Name(name):
            if name not in known:
                raise unknown("unknown-machine-value", name, known)
            names.add(name)
            return operator.itemgetter(name)
        case ast.UnaryOp(ast.USub() | ast.Not() as sign, operand):
            (inner,), negate = terms(operand), isinstance(sign, ast.USub)
            return lambda values: -inner(values) if negate else not inner(values)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            (first, second), apply = terms(left, right), _OPERATORS[type(op)]
            return lambda values: apply(first(values), second(values))
        case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
            sides, tests = terms(left, *others), [_OPERATORS[type(op)] for op in ops]
            return lambda values: all(
                test(sides[at](values), sides[at + 1](values)) for at, test in enumerate(tests)
            )
        case ast.BoolOp(op, operands):
            parts, join = terms(*operands), all if isinstance(op, ast.And) else any
            return lambda values: join(part(values) for part in parts)
        case ast.IfExp(test, body, orelse):
            condition, then, otherwise = terms(test, body, orelse)
            return lambda values: then(values) if condition(values) else otherwise(values)
        case ast.Call(ast.Name(name), arguments, []):
            if name not in _FUNCTIONS:
                raise unknown("unknown-function", name, _FUNCTIONS)
            (count, function), given = _FUNCTIONS[name], terms(*arguments)
            if len(given) != count:
                raise bad("wrong-count", word=name, count=count)
            return lambda values: function(*(one(values) for one in given))
    raise bad("bad-formula", word=ast.unparse(node)[:60])
