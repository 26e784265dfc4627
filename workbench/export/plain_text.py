"""Users' text and cells of numbers, made safe to set in any format."""

import re


def printable(text: str) -> str:
    """A line break or a terminal's escape code in a name must not act."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def pieces(cell: str) -> list[str]:
    """A cell of numbers may break before its bracket, and nowhere else."""
    return re.split(r" (?=\()", cell)


def unbroken(cell: str, start: int = 0) -> str:
    """With no-break spaces inside each of its pieces from `start` on."""
    parts = pieces(printable(cell))
    return " ".join([*parts[:start], *(part.replace(" ", "\xa0") for part in parts[start:])])
