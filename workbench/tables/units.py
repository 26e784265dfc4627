"""Units, as a header row or a column's name gives them."""

import re

from workbench.tables.columns.symbols import UNIT

_MEASURE = (
    rf"({UNIT}|[%$€£°]|units?|years?|days?|count|deg ?[CF]?|USD|EUR)"
    r"(\^?-?[123²³])?([/ *·].{1,10})?|1/\w+"
)
# In a row of units, a dash or anything in brackets counts too.
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|[#-](\^?-?[123²³])?([/ *·].{{1,10}})?|{_MEASURE}")
_KNOWN = re.compile(rf"{_MEASURE}|hours?|minutes?|seconds?|weeks?|months?|yrs?|K|N|IU(/\w+)?")
_BRACKETED = re.compile(r".*\S\s*[(\[]\s*([^()\[\]]+?)\s*[)\]]")


def are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(bool(_UNIT_CELL.fullmatch(cell)) for cell in filled)
    return units > len(filled) / 2 or (units >= 2 and units >= 0.4 * len(filled))


def unit_in_cell(cell: str) -> str:
    """From a row of units, where a dash means none."""
    unit = cell[1:-1].strip() if re.fullmatch(r"\([^()]*\)|\[.*\]", cell) else cell
    return "" if unit in ("-", "#", "–") else unit


def unit_in_name(name: str) -> str:
    """ "Mass (kg)" gives "kg", but "Mass (wet)" nothing."""
    found = name.endswith((")", "]")) and _BRACKETED.fullmatch(name)
    return found[1] if found and _KNOWN.fullmatch(found[1]) else ""
