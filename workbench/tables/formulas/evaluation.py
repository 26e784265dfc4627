"""Works a formula out on a table, by walking its tree. Any other kind of node is refused."""

import ast
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.tables.formulas.functions import FUNCTIONS, OTHER_NAMES, Function
from workbench.tables.formulas.syntax import MOST_DEPTH, Formula
from workbench.tables.formulas.values import DAY, Array, Sort, Value, truth
from workbench.tables.names import find_column, find_name
from workbench.tables.table import Table

# The years 1 to 9999.
_EARLIEST, _LATEST = -719_162 * DAY, 2_932_896 * DAY
_ARITHMETIC: dict[type, tuple[Callable[[Array, Array], Any], str]] = {
    ast.Add: (np.add, Function.fault),
    ast.Sub: (np.subtract, Function.fault),
    ast.Mult: (np.multiply, Function.fault),
    ast.Div: (np.divide, "division by zero"),
    ast.Mod: (np.mod, "division by zero"),
    ast.Pow: (operator.pow, "a power that has no value"),
}
_COMPARISONS: dict[type, Callable[[Array, Array], Any]] = {
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}


class Evaluation:
    """With `strict`, a level that its column lacks is taken for a typing error."""

    def __init__(self, text: str, table: Table, strict: bool = True) -> None:
        self._formula, self._table, self._strict = Formula(text), table, strict
        # The columns that it reads, and whether their values matter or only their blanks.
        self.columns: dict[str, bool] = {}
        self._faults: dict[str, Array] = {}
        self.value = self._value(self._formula.tree, 0)

    def holds(self) -> Array:
        """As a condition: 1, 0 or NaN for each row."""
        with self._at(self._formula.tree):
            return np.broadcast_to(self.value.truths(), len(self._table.frame))

    def blanks_by_cause(self) -> dict[str, int]:
        """A fault in the branch that a row does not take has cost nothing, and is not counted."""
        if not self._faults:
            return {}
        left, counts = np.broadcast_to(self.value.blank, len(self._table.frame)), {}
        for cause, rows in self._faults.items():
            counts[cause], left = int(np.count_nonzero(left & rows)), left & ~rows
        return {cause: count for cause, count in counts.items() if count}

    @contextmanager
    def _at(self, node: ast.expr | ast.keyword) -> Iterator[None]:
        try:
            yield
        except WorkbenchError as problem:
            raise self._formula.fault(self._formula.token(node).start, str(problem)) from None

    def _value(self, node: ast.expr, depth: int) -> Value:
        if depth > MOST_DEPTH:
            raise self._formula.too_deep()
        inner = partial(self._value, depth=depth + 1)
        match node:
            case ast.Name():
                with self._at(node):
                    return self._leaf(node)
            case ast.BinOp():
                return self._arithmetic(node, inner)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() | ast.Not() as sign, operand=operand):
                value = inner(operand)
                with self._at(operand):
                    if isinstance(sign, ast.Not):
                        return Value(Sort.TRUTH, np.asarray(1 - value.truths()))
                    numbers = value.numbers()
                return Value(
                    Sort.NUMBER, np.asarray(-numbers if isinstance(sign, ast.USub) else numbers)
                )
            case ast.BoolOp(op=sign, values=parts):
                return reduce(
                    _both if isinstance(sign, ast.And) else _either,
                    (self._condition(part, inner(part)) for part in parts),
                )
            case ast.Compare():
                return self._comparisons(node, inner)
            case ast.Call(func=ast.Name()):
                return self._call(node, inner)
        is_list = isinstance(node, ast.Tuple | ast.List)
        with self._at(node):
            raise WorkbenchError(
                "A list fits only after 'in', and a decimal needs a point."
                if is_list
                else "The formula cannot be read here."
            )

    def _condition(self, node: ast.expr, value: Value) -> Value:
        with self._at(node):
            return Value(Sort.TRUTH, value.truths())

    def _leaf(self, node: ast.Name, by_value: bool = True) -> Value:
        token, table = self._formula.token(node), self._table
        if token.sort == "number":
            return Value(Sort.NUMBER, np.array(token.number))
        if token.sort == "text":
            return Value.of_text(token.text)
        word = token.text.lower()
        if token.sort == "word" and word in ("true", "false") and token.text not in table.kinds:
            return Value(Sort.TRUTH, np.array(float(word == "true")))
        name = find_column(table.kinds, token.text)
        self.columns[name] = self.columns.get(name, False) or by_value
        return Value.of(table.frame[name], table.kinds[name])

    def _checked(self, compute: Callable[[], Value], cause: str, *given: Value) -> Value:
        """The processor flags an impossible result, so the usual case needs no search for one."""
        faults: list[str] = []
        with np.errstate(all="call", under="ignore", call=lambda kind, _: faults.append(kind)):
            value = compute()
        if not faults or value.sort is not Sort.NUMBER:
            return value
        impossible = ~np.isfinite(value.data)
        new = np.isinf(value.data) | reduce(
            np.logical_and, (~one.blank for one in given), impossible
        )
        self._faults[cause] = self._faults.get(cause, np.array(False)) | new
        return replace(value, data=np.where(impossible, np.nan, value.data))

    def _arithmetic(self, node: ast.BinOp, inner: Callable[[ast.expr], Value]) -> Value:
        # A long sum leans to the left, and is not nested to the eye.
        chain, first = [node], node.left
        while isinstance(first, ast.BinOp):
            chain.append(first)
            first = first.left
        value = inner(first)
        for link in reversed(chain):
            right = inner(link.right)
            with self._at(link.right if right.sort is not Sort.NUMBER else link):
                value = self._operation(type(link.op), value, right)
        return value

    def _operation(self, sign: type, left: Value, right: Value) -> Value:
        if sign not in _ARITHMETIC:
            raise WorkbenchError("The formula cannot be read here.")
        if Sort.DATE in (left.sort, right.sort) and sign in (ast.Add, ast.Sub):
            return _on_dates(sign, left, right)
        (combine, cause), a, b = _ARITHMETIC[sign], left.numbers(), right.numbers()

        def compute() -> Value:
            result = np.asarray(combine(a, b))
            # To NumPy, a blank to the power of 0 is 1.
            if sign is ast.Pow and not (right.is_constant and b != 0 and not right.blank):
                result = np.where(np.isnan(a) | np.isnan(b), np.nan, result)
            return Value(Sort.NUMBER, result)

        return self._checked(compute, cause, left, right)

    def _comparisons(self, node: ast.Compare, inner: Callable[[ast.expr], Value]) -> Value:
        left, found = inner(node.left), []
        for sign, part in zip(node.ops, node.comparators, strict=True):
            if isinstance(sign, ast.In | ast.NotIn):
                members = part.elts if isinstance(part, ast.Tuple | ast.List) else [part]
                equal = (self._compared(ast.Eq, left, inner(one), one) for one in members)
                among = reduce(_either, equal, truth(np.array(False), left.blank))
                found.append(
                    among
                    if isinstance(sign, ast.In)
                    else replace(among, data=np.asarray(1 - among.data))
                )
            else:
                right = inner(part)
                found.append(self._compared(type(sign), left, right, part))
                left = right
        return reduce(_both, found)

    def _compared(self, sign: type, left: Value, right: Value, node: ast.expr) -> Value:
        with self._at(node):
            if Sort.BLANK in (left.sort, right.sort):
                raise WorkbenchError("Nothing equals a blank. Test for one with blank(x).")
            a, b = self._comparable(left, right, sign in (ast.Eq, ast.NotEq))
        return truth(_COMPARISONS[sign](a, b), left.blank | right.blank)

    def _comparable(self, left: Value, right: Value, is_equality: bool) -> tuple[Array, Array]:
        if Sort.DATE in (left.sort, right.sort):
            return left.seconds(), right.seconds()
        if Sort.TEXT not in (left.sort, right.sort):
            return left.data, right.data
        if left.sort is not Sort.TEXT or (
            left.is_constant and right.sort is Sort.TEXT and not right.is_constant
        ):
            return self._comparable(right, left, is_equality)[::-1]
        if right.sort is not Sort.TEXT:
            if left.is_yes_no and not set(right.as_text().levels) <= set(left.levels):
                return left.numbers(), right.truths()
            if right.sort is not Sort.NUMBER or not right.is_constant:
                raise WorkbenchError(f"Text cannot be compared with {right.sort}.")
            right = right.as_text()
        if right.is_constant and not left.is_constant:
            if right.blank:
                raise WorkbenchError("Nothing equals a blank. Test for one with blank(x).")
            right = Value.of_text(self._level(left, right.levels[int(right.data)]))
        places = right.places_in(left.levels)
        if not is_equality and (not left.ordered or np.any(places == -2)):
            raise WorkbenchError("This text has no order, so use ==, != or in.")
        return left.data, places

    def _level(self, of: Value, wanted: str) -> str:
        read, known = self._table.as_read, list(of.levels)
        # An earlier change may have left a level without rows.
        if of.column in read.kinds and read.frame[of.column].dtype == "category":
            known += read.frame[of.column].cat.categories.tolist()
        try:
            return find_name(dict.fromkeys(known), wanted, "level")
        except WorkbenchError:
            if self._strict and of.column:
                raise
        return wanted

    def _call(self, node: ast.Call, inner: Callable[[ast.expr], Value]) -> Value:
        name = self._formula.token(node.func).text.lower()
        with self._at(node):
            if name in OTHER_NAMES:
                raise WorkbenchError(
                    f"Here, {name} is written {FUNCTIONS[OTHER_NAMES[name]].usage}."
                )
            function = FUNCTIONS[find_name(FUNCTIONS, name, "function")]
            settings = [self._formula.token(one).text for one in node.keywords]
            if (
                settings not in ([], [function.setting])
                or not function.fewest <= len(node.args) <= function.most
            ):
                raise WorkbenchError(f"This function is written {function.usage}.")
        if name == "blank" and node.args and isinstance(leaf := node.args[0], ast.Name):
            with self._at(leaf):
                values = [self._leaf(leaf, by_value=False)]
        elif name == "row":
            values = [Value(Sort.NUMBER, self._table.row_numbers)]
        else:
            values = list(map(inner, node.args))
        given = dict(zip(settings, (inner(one.value) for one in node.keywords), strict=True))
        with self._at(node):
            return self._checked(
                lambda: function.compute(*values, **given), function.fault, *values
            )


def _both(left: Value, right: Value) -> Value:
    """A no settles it, whatever the other side would have been."""
    if not np.isnan(product := np.asarray(left.data * right.data)).any():
        return Value(Sort.TRUTH, product)
    return Value(Sort.TRUTH, np.where((left.data == 0) | (right.data == 0), 0.0, product))


def _either(left: Value, right: Value) -> Value:
    return Value(
        Sort.TRUTH, np.where((left.data == 1) | (right.data == 1), 1.0, left.data + right.data)
    )


def _on_dates(sign: type, left: Value, right: Value) -> Value:
    """A difference is in days, and so is what is added."""
    if sign is ast.Sub and right.sort in (Sort.DATE, Sort.TEXT):
        return Value(Sort.NUMBER, np.asarray((left.seconds() - right.seconds()) / DAY))
    date, days = (left, right) if left.sort is Sort.DATE else (right, left)
    shift = np.clip(days.numbers(), -1e9, 1e9) * (-DAY if sign is ast.Sub else DAY)
    seconds = date.seconds() + shift
    return Value(
        Sort.DATE, np.where((seconds >= _EARLIEST) & (seconds <= _LATEST), seconds, np.nan)
    )
