"""Small pieces of English that messages share."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortlist(parts: Sequence[T], most: int) -> list[T | str]:
    return [*parts[:most], f"{len(parts) - most:,} more"] if len(parts) > most else list(parts)


def joined(parts: Sequence[str], most: int = 6) -> str:
    """ "a, b and c", cut to "a, b and 5 more" past `most`."""
    shown = shortlist(parts, most)
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def listed(names: Sequence[str], most: int = 6) -> str:
    return joined([f"'{name}'" for name in names], most)


def numbered_rows(numbers: Iterable[int], most: int = 5) -> str:
    """As in "row 4" or "rows 9, 4 and 7". A row that a frequency repeats is named once."""
    distinct = list(map(str, dict.fromkeys(numbers)))
    return f"row{'s' * (len(distinct) > 1)} {joined(distinct, most)}"


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def number(value: float, pattern: str = ".4g") -> str:
    """A dash stands for no value."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    text = format(value, pattern)
    # Few digits are no reason to write 3,930 as 3.93e+03.
    is_needless = pattern.endswith("g") and "e+" in text and abs(float(text)) < 1e15
    return f"{float(text):.0f}" if is_needless else text


def vif_text(vif: float) -> str:
    return ">100,000" if 1e5 <= vif < math.inf else number(vif, ".1f" if vif < 100 else ",.0f")


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return f"{capitalised(text)}."
