"""Finds points by their text. Patterns run on RE2, so none can take more than linear time."""

import re
from enum import StrEnum

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points
from workbench.projector.metadata import as_texts
from workbench.projector.vectors import Vectors

LONGEST_QUERY = 200
_NO_LETTER = r"[^\pL\pM\pN]"


class Match(StrEnum):
    """The values are written into bookmark files."""

    CONTAINS = "contains"
    # The whole text if any point has it, and otherwise a whole word of the text.
    WORD = "word"
    EQUALS = "equals"
    PATTERN = "pattern"


_VERBS = {Match.WORD: "has the word", Match.PATTERN: "matches the pattern"}


def search(vectors: Vectors, column: str, query: str, match: Match) -> Points:
    """The points whose text matches, of which there must be one."""
    found = matches(vectors.column(column), query, match)
    if len(found) == 0:
        raise WorkbenchError(nothing_found(column, query, match))
    return found


def nothing_found(column: str, query: str, match: Match) -> str:
    return f"Nothing in the column '{column}' {_VERBS.get(match, match)} '{query}'."


def matches(column: pd.Series, query: str, match: Match) -> Points:
    if len(query) > LONGEST_QUERY:
        raise WorkbenchError(f"A search can be at most {LONGEST_QUERY} characters long.")
    texts = _texts(column)
    if match is Match.CONTAINS:
        return _where(pc.match_substring(texts, query, ignore_case=True))
    if match is Match.EQUALS or (match is Match.WORD and column.dtype.kind in "iuf"):
        return _where(pc.equal(texts, query))
    if match is Match.WORD:
        whole = same_text(column, query)
        return whole if len(whole) else _like(texts, "(^|{0}){1}($|{0})", query)
    try:
        return _where(pc.match_substring_regex(texts, query))
    except pa.ArrowInvalid as problem:
        cause = str(problem).removeprefix("Invalid regular expression: ")
        raise WorkbenchError(
            f"'{query}' is not a valid pattern ({cause}). Patterns are regular expressions "
            "without look-ahead or back-references."
        ) from None


def same_text(column: pd.Series, query: str) -> Points:
    """The cells that are the query, or failing those, the ones that differ only in capitals."""
    texts = _texts(column)
    exact = _where(pc.equal(texts, query))
    return exact if len(exact) else _like(texts, "^{1}$", query)


def best_first(column: pd.Series, found: Points, query: str) -> Points:
    """Whole texts, then whole words, then beginnings of words, then the other matches."""
    cells, closeness = column.iloc[found], np.zeros(len(found))
    for form in "(^|{0}){1}", "(^|{0}){1}($|{0})":
        closeness[_like(_texts(cells), form, query)] += 1
    closeness[same_text(cells, query)] += 1
    return found[np.argsort(-closeness, kind="stable")]


def _texts(column: pd.Series) -> pa.Array:
    return pa.array(as_texts(column), type=pa.large_string())


def _like(texts: pa.Array, form: str, query: str) -> Points:
    pattern = form.format(_NO_LETTER, re.escape(query))
    return _where(pc.match_substring_regex(texts, pattern, ignore_case=True))


def _where(hits: pa.Array) -> Points:
    return np.flatnonzero(hits.to_numpy(zero_copy_only=False))
