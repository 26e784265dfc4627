"""Rows around the names that are neither names nor data: sentences, questions and field formats."""

import re
from dataclasses import replace

from workbench.tables.layout.header import Header
from workbench.tables.layout.rows import Pattern, Row
from workbench.tables.shapes import Shape

# What an export says about a field: {"ImportId":"QID1"}, 15s, F8.2, %d, <dbl>, varchar(20).
_FORMAT = re.compile(
    r'\{".*\}|\d{1,3}[sdn]|[AFIE]\d{1,3}\.\d{1,2}|A\d{1,3}|%-?[\d.]*[sdfgi]|%t[dc]|<[a-z]{3,4}\d?>'
    r"|(?i:(var)?char(acter)?(\(\d+\))?|str(ing)?|text|u?int(eger)?\d*|float\d*|double|real|long"
    r"|num(eric|ber)?|decimal(\([\d, ]+\))?|bool(ean)?|logical|date(time)?(64.*)?|time(stamp)?"
    r"|factor|categor(y|ical)|nominal|ordinal|scale|continuous|discrete|object"
    r"|(open-ended )?response|[dmy]{2,4}([-/.][dmy]{2,4}){2})"
)
_LITTLE_WORD = re.compile(
    r"the|of|and|by|with|for|was|were|is|are|has|have|been|this|these|that|der|die|das|und|les|des"
)
_WEAK_WORD = re.compile(r"an?|at|in|on|to|from|as|per")
_MOST_EXTRA_ROWS = 4


def is_formats(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and all(map(_FORMAT.fullmatch, filled))


def is_sentence(row: Row, separator: str | None) -> bool:
    """Whether the row is a line of prose, which its spaces or commas cut into cells."""
    if separator == " ":
        words = [cell for cell in row.filled if cell != "#"]
    elif (
        row.is_comment
        and sum(" " in cell.lstrip("#/ ") for cell in row.filled) > len(row.filled) / 2
    ):
        words = " ".join(row.filled).lstrip("#/ ").split()
    else:
        return False
    little = sum(bool(_LITTLE_WORD.fullmatch(word.lower())) for word in words)
    weak = any(bool(_WEAK_WORD.fullmatch(word)) for word in words[1:-1])
    stops = sum(bool(re.search(r"[a-z\d]{4}[.,:]$", word)) for word in words if word != "Data:")
    if row.is_comment and _is_caption(words):
        return True
    return len(words) > 2 and 2 * little + weak + stops >= (1 if row.is_comment else 2)


def _is_caption(words: list[str]) -> bool:
    """As in "Hilltown weather records", or "Mill weir, lat 50.1"."""
    text = " ".join(words)
    is_phrase = re.fullmatch(r"[A-Z][a-z]+( [a-z]+){2,}", text) and len(text) > 6 * len(words)
    return bool(is_phrase or re.search(r"[a-z]{3}[:=]? -?\d+\.\d", text))


def with_extra_rows(header: Header, pattern: Pattern) -> Header:
    """Take in the rows of questions and formats below the names, which no number gives away."""
    below = [row for row in pattern.head if row.index >= header.first_data]
    if header.names is None:
        return header
    extra = 0
    for place, row in enumerate(below[: min(_MOST_EXTRA_ROWS, len(below) - 2)]):
        rest = below[place + 1 :]
        if is_formats(row.cells) and sum(is_formats(other.cells) for other in rest) < 2:
            if not _recurs(row, rest) and not any(map(pattern.values, below[extra:place])):
                extra = place + 1 if place == extra or row.filled[0][0] == "{" else extra
        elif place == extra and _are_questions(row, rest, pattern):
            extra += 1
    if not extra:
        return header
    details = [*header.details, *(row.index for row in below[:extra])]
    return replace(header, details=details, first_data=details[-1] + 1)


def with_numbered_row(header: Header, pattern: Pattern) -> Header:
    """Weeks or doses under names that each span several columns, which look like a row of data."""
    rows = {row.index: row for row in pattern.head}
    if (
        header.names is None
        or header.rows != [header.first_data - 1]
        or header.first_data not in rows
    ):
        return header
    groups: list[tuple[str, list[str]]] = []
    for name, cell in zip(rows[header.names].cells, rows[header.first_data].cells, strict=True):
        if groups and name in ("", groups[-1][0]):
            groups[-1][1].append(cell)
        else:
            groups.append((name, [cell]))
    spans = [tuple(cells) for _, cells in groups if cells[1:]]
    singles = [cells[0] in ("", name) for name, cells in groups if not cells[1:]]
    are_names = all(all(cells) and len(set(cells)) == len(cells) for cells in spans)
    if spans and are_names and all(singles) and (singles or len(set(spans)) < len(spans)):
        return Header([header.names], header.first_data, [], header.first_data + 1)
    return header


def _recurs(row: Row, rest: list[Row]) -> bool:
    """Whether the rows below hold the same cells, or cells of the same make, as A1 and A2."""
    make = [re.sub(r"\d+", "9", cell) for cell in row.cells]
    alike = [
        bool(cell) and re.sub(r"\d+", "9", other.cells[column]) == cell
        for other in rest[1:6]
        for column, cell in enumerate(make)
    ]
    return sum(alike) > len(alike) / 3


def _are_questions(row: Row, rest: list[Row], pattern: Pattern) -> bool:
    """Long texts that occur once, above columns of short answers that repeat."""
    if pattern.values(row) or len(rest) < 4 or any(s is Shape.NUMBER for s in row.shapes):
        return False
    verdicts = []
    for column, cell in enumerate(row.cells):
        answers = [other.cells[column] for other in rest[1:] if other.cells[column]]
        if column in pattern.value_columns or len(set(answers)) <= 0.7 * len(answers):
            if cell in answers:
                return False
            is_longer = cell.count(" ") > max((a.count(" ") for a in answers), default=0) + 1
            verdicts.append(cell.endswith("?") or is_longer)
    return len(verdicts) > 1 and sum(verdicts) >= len(verdicts) / 2
