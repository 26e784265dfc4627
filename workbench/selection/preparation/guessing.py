"""A first guess at the response, which the person then confirms or changes."""

import re

from workbench.selection.preparation.follow_up import time_beside
from workbench.selection.preparation.labels import name_words
from workbench.tables import Kind, Table

_USUAL_NAMES = ("y", "response", "target", "outcome", "label")
_WHEN = (["year"], ["month"], ["day"], ["wave"], ["visit"])


def guess_response(table: Table) -> str:
    """A column with a usual name; else the last usable one, unless that ends a numbered series.

    A column that says when a row was recorded comes last, and a status gives way to its time.
    """
    usable = [name for name, kind in table.kinds.items() if kind in (Kind.NUMBER, Kind.YES_NO)]
    named = [name for name in usable if name.casefold() in _USUAL_NAMES]
    stems = [re.sub(r"\d+", "", name) for name in usable]
    apart = [name for name, stem in zip(usable, stems, strict=True) if stem != stems[-1]]
    in_series = len(stems) > 2 and stems[-1] == stems[-2]
    order = [*named, *(apart[:1] if in_series else []), *reversed(usable)]
    order.sort(key=lambda name: name_words(name) in _WHEN)
    guess = next((name for name in order if table.frame[name].nunique() > 1), list(table.kinds)[-1])
    return time_beside(table, guess) or guess
