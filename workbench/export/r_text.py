"""Users' text in R code: as a string of ASCII with escapes, or as a plain name made from it."""

import re
import unicodedata
from collections.abc import Iterable

_RESERVED = re.compile(
    "if|else|repeat|while|function|for|next|break|in|TRUE|FALSE|NULL|Inf|NaN|NA(_.*)?|T|F"
)
_LONGEST_NAME, _ON_A_LINE = 40, 8


def _letter(letter: str) -> str:
    if letter in '"\\':
        return f"\\{letter}"
    return letter if " " <= letter <= "~" else f"\\U{{{ord(letter) or 0xFFFD:x}}}"


def literal(value: object) -> str:
    if isinstance(value, str):
        return '"' + "".join(map(_letter, value)) + '"'
    if isinstance(value, Iterable):
        parts = list(map(literal, value))
        lines = (", ".join(parts[i : i + _ON_A_LINE]) for i in range(0, len(parts), _ON_A_LINE))
        return "c(" + ",\n  ".join(lines) + ")"
    return "NA" if value is None or value != value else repr(float(str(value))).removesuffix(".0")


def plain_names(columns: Iterable[str]) -> dict[str, str]:
    """Distinct names that a formula can hold without backticks."""
    found: dict[str, str] = {}
    for column in columns:
        letters = unicodedata.normalize("NFKD", column).encode("ascii", "ignore").decode()
        name = re.sub(r"[^A-Za-z0-9]+", "_", letters).strip("_")[:_LONGEST_NAME]
        if not name[:1].isalpha() or _RESERVED.fullmatch(name):
            name = f"x_{name}"
        while name in found.values():
            name += "_"
        found[column] = name
    return found
