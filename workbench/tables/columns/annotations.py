"""Numbers with something written beside them: a footnote's star, or an error after ±."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from workbench.tables.columns.raw import Cells
from workbench.tables.grid import Rows, mask

_NUMBER = r"[-+−]?[$€£]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d+)?%?"
_DECIMAL = r"[-+−]?\d*[.,]\d+"
_SIGN = r"(?:[*#†‡§]{1,3}|[ᵃᵇᶜᵈᵉᶠ]{1,3}|\([A-Za-z*]{1,3}\.?\)|\[[A-Za-z\d]{1,2}\])"
# The first group is the number. Bare letters count only after decimals, as 2a is a code.
_ERRORS = (
    rf"^\s*({_NUMBER}) ?(?:±|\+/-|\+-) ?{_NUMBER}(?: ?(?:{_SIGN}|[a-f]{{1,3}}))?\s*$",
    rf"^\s*({_DECIMAL}) ?\(±? ?\d*[.,]\d+\){_SIGN}?\s*$",
)
_FLAGS = (
    rf"^\s*({_NUMBER}) ?{_SIGN}\s*$",
    rf"^\s*[*#†‡~≈] ?({_NUMBER})\s*$",
    rf"^\s*({_DECIMAL}) ?(?:[a-f]{{1,3}}|[EPpr]|est\.?)\s*$",
)
_WITH_UNIT = rf"^\s*({_NUMBER}) ?(?:±|\+/-) ?{_NUMBER}( ?[^\s\d.,]{{1,8}})\s*$"
ANNOTATED = re.compile("|".join((*_ERRORS, *_FLAGS, _WITH_UNIT)))
# Beside 1.5k and 2.5m, the b of 1.2b is a billion.
_MULTIPLE = r"\d ?[kKmM]$"


@dataclass(frozen=True)
class Annotated:
    """The cells without what stood beside their numbers, and the rows that had each sort."""

    bare: Cells
    flagged: Rows
    with_errors: Rows


def without_annotations(cells: Cells) -> Annotated | None:
    levels = cells.words.levels
    if not pc.any(pc.match_substring_regex(levels, ANNOTATED.pattern)).as_py():
        return None
    has_multiples = pc.any(pc.match_substring_regex(levels, _MULTIPLE)).as_py()
    texts, rows = cells.texts, []
    for patterns in (_FLAGS[:2] if has_multiples else _FLAGS, (*_ERRORS, _WITH_UNIT)):
        rows.append(np.flatnonzero(mask(pc.match_substring_regex(texts, "|".join(patterns)))))
        for pattern in patterns:
            kept = r"\1\2" if pattern is _WITH_UNIT else r"\1"
            texts = pc.replace_substring_regex(texts, pattern, kept)
    return Annotated(replace(cells, texts=texts), *rows)
