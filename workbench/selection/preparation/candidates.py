"""Which columns can be features, and why the others are set aside."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.selection.options import STUDY_OPTIONS, Options, role_text
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.codings import feature_coding
from workbench.selection.settings import WIDE
from workbench.tables import Kind, Table

MOST_LEVELS = 50
MOST_LEVELS_ON_REQUEST = 300
MOST_MISSING, MOST_IMPUTED = 0.2, 0.6
# In a wide table each blank costs a row of very many other values.
MOST_MISSING_WHEN_WIDE = 0.05
IGNORED, NOT_NAMED = "ignored on request", "not among the features that were named"


@dataclass(frozen=True)
class SetAside:
    column: str
    reason: str
    restorable: bool = False


def find_candidates(
    cells: Cells, response: str | None, options: Options
) -> tuple[list[str], list[SetAside]]:
    ignored, included = (
        set(options.ignore),
        {*options.include, *options.features, *options.required},
    )
    objections = {
        name: (IGNORED, True) if name in ignored else _objection(cells, name, options)
        for name in cells.table.kinds
        if name != response
    }
    for name, why in related_columns(cells.table, response, options).items():
        if name in objections and name not in ignored:
            objections[name] = why, (objections[name] or ("", True))[1]
    if options.features:
        objections |= {name: (NOT_NAMED, False) for name in objections if name not in included}
    if options.within:
        possible = (n for n, found in objections.items() if found is None or found[1])
        fixed = f"the same within each group of '{options.within}', so it cannot be estimated"
        objections |= dict.fromkeys(_fixed_within(cells, possible, options.within), (fixed, False))
    objections |= {name: (role_text(role), False) for role, name in options.roles.items()}
    usable = [name for name, found in objections.items() if found is None]
    if len(usable) > WIDE and not (options.fill_median or options.impute):
        objections |= _too_gappy(cells, usable)
    candidates, set_aside = [], []
    for name, found in objections.items():
        if found is None or (found[1] and name in included):
            candidates.append(name)
        else:
            set_aside.append(SetAside(name, *found))
    for entry in set_aside:
        if entry.column in options.required and not (
            options.within and entry.column in options.adjust_for
        ):
            raise WorkbenchError(f"'{entry.column}' cannot be in the model: {entry.reason}.")
    return candidates, set_aside


def _fixed_within(cells: Cells, names: Iterable[str], groups: str) -> Iterator[str]:
    codes = cells.places(groups)
    order = np.argsort(codes, kind="stable")
    for name in names:
        values = (cells.numbers(name) if cells.is_numeric(name) else cells.places(name))[order]
        known = ~np.isnan(values)
        if not np.any((np.diff(values[known]) != 0) & (np.diff(codes[order][known]) == 0)):
            yield name


def related_columns(table: Table, response: str | None, options: Options) -> dict[str, str]:
    """The columns that would give the response away, since a change made one from the other."""
    if response is None or not table.sources:
        return {}
    parts = {column: STUDY_OPTIONS[role].role for role, column in options.response_roles.items()}
    found = {}
    for column, what in (parts | {response: "the response"}).items():
        behind = table.with_sources([column])
        for name, sources in table.sources.items():
            if shared := sorted(sources & behind):
                found[name] = (
                    f"made from {what}"
                    if column in shared
                    else f"made from {listed(shared, 2)}, as {what} is"
                )
        found |= dict.fromkeys(behind, f"{what} is made from it")
    return found


def _blank_share(cells: Cells, name: str) -> float:
    return cells.count(blank) / cells.count() if (blank := cells.blank(name)).any() else 0.0


def _too_gappy(cells: Cells, columns: list[str]) -> dict[str, tuple[str, bool]]:
    """The few columns of a wide table that would cost all the others many rows."""
    shares = {name: _blank_share(cells, name) for name in columns if cells.is_numeric(name)}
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


def _objection(cells: Cells, name: str, options: Options) -> tuple[str, bool] | None:
    """The reason to set a column aside, and whether the person may overrule it."""
    is_number, kind = cells.is_numeric(name), cells.table.kinds[name]
    if kind is Kind.DATE:
        return "a date or time, not a measurement", False
    if kind is Kind.TEXT:
        return "free text", False
    if kind is Kind.IDENTIFIER:
        return "an identifier or row number", is_number
    blank = _blank_share(cells, name)
    if is_number:
        values = cells.numbers(name)
        constant = bool(np.fmin.reduce(values) == np.fmax.reduce(values))
    else:
        levels = len(feature_coding(cells, name, options).encode(cells).levels)
        constant = levels == 1
        if levels > MOST_LEVELS:
            reason = f"a category with {levels:,} levels, over the limit of {MOST_LEVELS}"
            return reason, levels <= MOST_LEVELS_ON_REQUEST
    if blank == 1:
        return "empty: every value is missing", False
    if constant:
        return "constant: the same value in every row", False
    limit = MOST_IMPUTED if options.impute and is_number else MOST_MISSING
    if blank > limit:
        return f"{blank:.1%} missing, over the limit of {limit:.0%}", True
    return None
