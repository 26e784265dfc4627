"""What the search box does: from a few letters to one point, or to a list to choose from."""

import difflib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.projector.arrays import Points
from workbench.projector.metadata import as_texts
from workbench.projector.search import Match, best_first, matches, nothing_found, same_text
from workbench.projector.vectors import Vectors

_MOST_OTHER_COLUMNS = 20
_MOST_SPELLINGS = 5
# Comparing spellings is slow, so only this many short texts are tried.
_MOST_COMPARED, _LONGEST_COMPARED = 20_000, 40


@dataclass(frozen=True, eq=False)
class Found:
    query: str
    # Where the matches are, which need not be the column that was asked for.
    column: str
    # The best match first.
    points: Points
    # The one point that the query names, if there is one.
    named: int | None = None
    # Set if nothing matched. `points` are then those that are spelt alike, if any.
    miss: str = ""


def look_up(vectors: Vectors, column: str, query: str, match: Match) -> Found:
    """If the column has no match, the points' numbers and the other text columns are tried."""
    own_number = query.lower().removeprefix(vectors.id_column.lower()).strip()
    attempts = [(column, query, match)]
    if vectors.column(vectors.id_column).dtype.kind in "iu":
        attempts.append((vectors.id_column, own_number, Match.EQUALS))
    attempts += [(other, query, match) for other in _text_columns(vectors) if other != column]
    for name, text, how in attempts:
        cells = vectors.column(name)
        if len(found := matches(cells, text, how)):
            found = best_first(cells, found, text)
            single = len(found) == 1 or len(same_text(cells.iloc[found], text)) == 1
            return Found(query, name, found, int(found[0]) if single else None)
    alike = np.arange(0) if match is Match.PATTERN else _spelt_alike(vectors.column(column), query)
    return Found(query, column, alike, miss=nothing_found(column, query, match))


def _text_columns(vectors: Vectors) -> list[str]:
    names = [str(name) for name, of in vectors.metadata.dtypes.items() if of.kind == "O"]
    return names[:_MOST_OTHER_COLUMNS]


def _spelt_alike(column: pd.Series, query: str) -> Points:
    if column.dtype.kind != "O" or len(query) > _LONGEST_COMPARED:
        return np.arange(0)
    texts = as_texts(column).str.lower().drop_duplicates()
    texts = texts[(texts.str.len() - len(query)).abs() <= 2].head(_MOST_COMPARED)
    places = dict(zip(texts.tolist(), texts.index, strict=True))
    close = difflib.get_close_matches(query.lower(), places, _MOST_SPELLINGS, cutoff=0.75)
    return np.array([places[text] for text in close], dtype=np.intp)
