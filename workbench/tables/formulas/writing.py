"""The formulas behind the app's forms, so that a form and a typed formula are one change."""

from collections.abc import Sequence

from workbench.tables.formulas.syntax import quoted_text, spelt
from workbench.tables.notes import number_text


def call(function: str, columns: Sequence[str], *more: str) -> str:
    return f"{function}({', '.join([*map(spelt, columns), *more])})"


def ratio(top: str, bottom: str, per: float) -> str:
    return f"{number_text(per)} * " * (per != 1) + f"{spelt(top)} / {spelt(bottom)}"


def difference(first: str, second: str) -> str:
    return f"{spelt(first)} - {spelt(second)}"


def score(
    function: str, items: Sequence[str], turned: Sequence[str], ends: float, least: int
) -> str:
    """`ends` is the lowest answer plus the highest, from which a reversed item is taken."""
    parts = [f"{number_text(ends)} - " * (item in turned) + spelt(item) for item in items]
    return call(function, (), *parts, *[f"least={least}"] * (least < len(items)))


def among(column: str, levels: Sequence[str], are_numbers: bool, is_wanted: bool) -> str:
    values = levels if are_numbers else list(map(quoted_text, levels))
    if len(values) == 1:
        return f"{spelt(column)} {'==' if is_wanted else '!='} {values[0]}"
    return f"{spelt(column)} {'in' if is_wanted else 'not in'} ({', '.join(values)})"
