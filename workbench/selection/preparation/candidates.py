"""Which columns can be features, and why the others are set aside."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.models.arrays import Rows
from workbench.selection.preparation.columns import category_variable, is_numeric, numbers
from workbench.selection.settings import ROLES, WIDE, Options
from workbench.tables import Kind, Table

MOST_LEVELS = 50
MOST_LEVELS_ON_REQUEST = 300
MOST_MISSING, MOST_IMPUTED = 0.2, 0.6
# In a wide table each blank costs a row of very many other values.
MOST_MISSING_WHEN_WIDE = 0.05
IGNORED = "ignored on request"


@dataclass(frozen=True)
class SetAside:
    column: str
    reason: str
    restorable: bool = False


def find_candidates(
    table: Table, response: str | None, options: Options, rows: Rows
) -> tuple[dict[str, pd.Series], list[SetAside]]:
    ignored, included = set(options.ignore), set(options.include)
    columns = {str(name): column for name, column in table.frame.items() if name != response}
    objections = {
        name: (IGNORED, True)
        if name in ignored
        else _objection(name, column, table.kinds[name], rows, options)
        for name, column in columns.items()
    }
    objections |= {column: (ROLES[role], False) for role, column in options.roles.items()}
    usable = {name: columns[name] for name, found in objections.items() if found is None}
    if len(usable) > WIDE and not (options.fill_median or options.impute):
        objections |= _too_gappy(usable, rows)
    candidates, set_aside = {}, []
    for name, found in objections.items():
        if found is None or (found[1] and name in included):
            candidates[name] = columns[name]
        else:
            set_aside.append(SetAside(name, *found))
    return candidates, set_aside


def _blank_share(column: pd.Series, rows: Rows) -> float:
    values = numbers(column)[rows]
    return int(np.count_nonzero(np.isnan(values))) / len(values)


def _too_gappy(columns: dict[str, pd.Series], rows: Rows) -> dict[str, tuple[str, bool]]:
    """The few columns of a wide table that would cost all the others many rows."""
    shares = {
        name: _blank_share(column, rows) for name, column in columns.items() if is_numeric(column)
    }
    cost = (
        f"in a table this wide, more than {MOST_MISSING_WHEN_WIDE:.0%} would cost every "
        "other column too many rows"
    )
    gappy = {
        name: (f"{share:.1%} missing: {cost}", True)
        for name, share in shares.items()
        if share > MOST_MISSING_WHEN_WIDE
    }
    return gappy if len(gappy) <= len(columns) / 4 else {}


def _objection(
    name: str, column: pd.Series, kind: Kind, rows: Rows, options: Options
) -> tuple[str, bool] | None:
    """The reason to set a column aside, and whether the person may overrule it."""
    if kind is Kind.DATE:
        return "a date or time, not a measurement", False
    if kind is Kind.TEXT:
        return "free text", False
    if kind is Kind.IDENTIFIER:
        return "an identifier or row number", is_numeric(column)
    if is_numeric(column):
        values = numbers(column)[rows]
        blank = _blank_share(column, rows)
        constant = bool(np.fmin.reduce(values) == np.fmax.reduce(values))
    else:
        levels = len(category_variable(name, column, rows, options).levels)
        blank, constant = float(column.isna().to_numpy()[rows].mean()), levels == 1
        if levels > MOST_LEVELS:
            reason = f"a category with {levels:,} levels, over the limit of {MOST_LEVELS}"
            return reason, levels <= MOST_LEVELS_ON_REQUEST
    if blank == 1:
        return "empty: every value is missing", False
    if constant:
        return "constant: the same value in every row", False
    limit = MOST_IMPUTED if options.impute and is_numeric(column) else MOST_MISSING
    if blank > limit:
        return f"{blank:.1%} missing, over the limit of {limit:.0%}", True
    return None
