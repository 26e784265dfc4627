"""A column as an attribute: numeric, ordinal or categorical."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Floats
from workbench.sequences.roles import Roles
from workbench.sequences.values import natural_key, quoted, shown
from workbench.tables import Kind, Table

MOST_CATEGORIES = 50
_SCALES = (
    "none|very low|low|medium|moderate|high|very high",
    "none|absent|mild|moderate|severe|very severe",
    "never|rarely|sometimes|often|usually|always",
    "very poor|poor|fair|good|very good|excellent",
    "small|medium|large",
    "strongly disagree|disagree|neutral|agree|strongly agree",
)


class Scale(StrEnum):
    NUMERIC = "numeric"
    ORDINAL = "ordinal"
    CATEGORICAL = "categorical"


@dataclass(frozen=True, eq=False)
class Attribute:
    name: str
    scale: Scale
    # One per event: the number itself, or an index into `categories`. NaN is missing.
    values: Floats
    categories: tuple[str, ...] = ()


def why_unusable(table: Table, name: str) -> str | None:
    column, kind = table.frame[name], table.kinds[name]
    distinct = column.nunique(dropna=False)
    if distinct < 2:
        return "it never varies"
    if kind in (Kind.DATE, Kind.IDENTIFIER, Kind.TEXT):
        return {Kind.DATE: "it holds dates", Kind.TEXT: "it is free text"}.get(
            kind, "it looks like an identifier"
        )
    if kind is Kind.CATEGORY and distinct > MOST_CATEGORIES:
        return f"it has over {MOST_CATEGORIES} categories"
    return None


def usable_columns(table: Table, roles: Roles) -> tuple[list[str], dict[str, str]]:
    """The columns that can be attributes, and the reason for each of the others."""
    reserved = roles.reserved.values()
    reasons = {name: why_unusable(table, name) for name in table.kinds if name not in reserved}
    usable = [name for name, reason in reasons.items() if reason is None]
    return usable, {name: reason for name, reason in reasons.items() if reason}


def read_attribute(column: pd.Series, roles: Roles) -> Attribute:
    name = str(column.name)
    if column.dtype.kind in "iuf" and name not in roles.unordered:
        return Attribute(name, Scale.NUMERIC, column.to_numpy(dtype=float, na_value=np.nan))
    codes, distinct = pd.factorize(column)
    words = [shown(value) for value in distinct]
    order = None if name in roles.unordered else roles.orders.get(name) or _known_scale(words)
    if order and (unplaced := sorted(set(words) - set(order))):
        raise WorkbenchError(f"The order given for '{name}' lacks {quoted(unplaced)}.")
    categories = tuple(order or sorted(words, key=natural_key))
    # The code of a missing cell is -1, which picks the NaN at the end.
    places = np.append(pd.Index(categories).get_indexer(pd.Index(words)), np.nan)
    return Attribute(name, Scale.ORDINAL if order else Scale.CATEGORICAL, places[codes], categories)


def _known_scale(words: list[str]) -> tuple[str, ...] | None:
    for scale in _SCALES:
        steps = scale.split("|")
        if len(words) > 2 and all(word.casefold() in steps for word in words):
            return tuple(sorted(words, key=lambda word: (steps.index(word.casefold()), word)))
    return None
