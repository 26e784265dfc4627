"""Which decimal mark a file uses."""

import re
from collections.abc import Iterable

from workbench.tables.columns.marks import OTHER_MARK, Marks
from workbench.tables.columns.raw import Cells
from workbench.tables.columns.symbols import undress
from workbench.tables.options import Options

_SAMPLE_CELLS = 1800


def file_marks(columns: Iterable[Cells], separator: str | None, options: Options) -> Marks:
    """Each column of numbers votes, if its cells can be read only one way."""
    decimal = options.decimal or OTHER_MARK.get(options.thousands or "")
    if decimal:
        return Marks(decimal, options.thousands, given=True)
    columns = list(columns)
    marks = Marks(".", options.thousands)
    point, comma = re.compile(marks.pattern(".")), re.compile(marks.pattern(","))
    votes = {".": 0, ",": 0}
    open_commas = bare_hundreds = False
    for cells in columns[:: len(columns) // 300 + 1]:
        texts = _sample(cells, max(20, _SAMPLE_CELLS // len(columns)))
        bare = [text if point.match(text) else undress(text).bare for text in texts]
        fits = [(bool(point.match(text)), bool(comma.match(text))) for text in bare]
        if 2 * fits.count((False, False)) > len(fits):
            continue
        only_point, only_comma = fits.count((True, False)), fits.count((False, True))
        if only_point or only_comma:
            votes["." if only_point >= only_comma else ","] += 1
        elif any("," in text for text in bare):
            open_commas = True
            bare_hundreds |= any(len(text) == 3 and text.isdigit() for text in bare)
    if votes["."] != votes[","]:
        return Marks(
            max(votes, key=votes.__getitem__), options.thousands, guessed=all(votes.values())
        )
    # Semicolons are the separator of countries that write a decimal comma.
    is_comma = separator == ";" and (votes[","] or (open_commas and not bare_hundreds))
    return Marks("," if is_comma else ".", options.thousands, guessed=True)


def _sample(cells: Cells, size: int) -> list[str]:
    texts, height = cells.texts, len(cells.texts)
    if cells.stored_numbers is not None:
        texts = texts.filter(~cells.stored_numbers)
        height = len(texts)
    if height > size:
        parts = [texts.slice(start, size // 3) for start in (0, height // 2, height - size // 3)]
    else:
        parts = [texts]
    return [text.strip() for part in parts for text in part.to_pylist() if text and len(text) < 60]
