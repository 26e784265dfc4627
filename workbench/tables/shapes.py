"""A quick guess at what one cell holds, for finding the separator and the header."""

import re
from enum import Enum, auto

from workbench.tables.columns.annotations import ANNOTATED
from workbench.tables.columns.dates import DATE_LIKE, TIME_OF_DAY
from workbench.tables.columns.durations import DURATION_LIKE
from workbench.tables.columns.markers import AMONG_NUMBERS, BELOW_LIMIT
from workbench.tables.columns.symbols import undress


class Shape(Enum):
    EMPTY = auto()
    MARKER = auto()
    NUMBER = auto()
    DATE = auto()
    WORD = auto()


_NUMBER = re.compile(
    r"[<>≤≥]?=? ?[-+]?(\d+[.,]?\d*|[.,]\d+|\d{1,3}([.,' ]\d{3})+([.,]\d*)?)([eE][-+]?\d+)?"
)
_BELOW_LIMIT = re.compile(BELOW_LIMIT, re.IGNORECASE)
_DATE = re.compile(f"{DATE_LIKE}|{TIME_OF_DAY}")


def shape_of(cell: str) -> Shape:
    """`cell` has no spaces around it."""
    if not cell:
        return Shape.EMPTY
    if len(cell) > 60:
        return Shape.WORD
    if _NUMBER.fullmatch(cell):
        return Shape.NUMBER
    if cell.lower() in AMONG_NUMBERS or _BELOW_LIMIT.fullmatch(cell):
        return Shape.MARKER
    if _DATE.match(cell):
        return Shape.DATE
    return Shape.NUMBER if _NUMBER.fullmatch(undress(cell).bare) else Shape.WORD


def wider_shape_of(cell: str) -> Shape:
    """Also knows starred numbers and long durations, which edition 1 takes for words."""
    shape = shape_of(cell)
    if shape is Shape.WORD and len(cell) <= 60:
        if ANNOTATED.fullmatch(cell):
            return Shape.NUMBER
        if DURATION_LIKE.fullmatch(cell):
            return Shape.DATE
    return shape
