"""Finds points by their text. Patterns run on RE2, so none can take more than linear time."""

from enum import StrEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points
from workbench.projector.metadata import as_texts
from workbench.projector.vectors import Vectors

LONGEST_QUERY = 200


class Match(StrEnum):
    CONTAINS = "contains"
    EQUALS = "equals"
    PATTERN = "pattern"


def search(vectors: Vectors, column: str, query: str, match: Match) -> Points:
    """The points whose text matches. Only "contains" ignores capitals."""
    if len(query) > LONGEST_QUERY:
        raise WorkbenchError(f"A search can be at most {LONGEST_QUERY} characters long.")
    texts = pa.array(as_texts(vectors.column(column)), type=pa.large_string())
    if match is Match.EQUALS:
        hits = pc.equal(texts, query)
    elif match is Match.CONTAINS:
        hits = pc.match_substring(texts, query, ignore_case=True)
    else:
        try:
            hits = pc.match_substring_regex(texts, query)
        except pa.ArrowInvalid as problem:
            cause = str(problem).removeprefix("Invalid regular expression: ")
            raise WorkbenchError(
                f"'{query}' is not a valid pattern ({cause}). Patterns are regular expressions "
                "without look-ahead or back-references."
            ) from None
    found = np.flatnonzero(hits.to_numpy(zero_copy_only=False))
    if len(found) == 0:
        verb = "matches the pattern" if match is Match.PATTERN else match
        raise WorkbenchError(f"Nothing in the column '{column}' {verb} '{query}'.")
    return found
