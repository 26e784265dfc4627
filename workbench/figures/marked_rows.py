"""The rows of step 5's picture, opened for inspection: as a table, and one at a time."""

from collections import Counter

import numpy as np
import pandas as pd

from workbench.figures.radviz_rows import Placement
from workbench.figures.radviz_views import view_of
from workbench.messages.wording import joined
from workbench.models.arrays import Flags, Indices
from workbench.models.variables import Variable
from workbench.results.naming import said
from workbench.selection import StudyState
from workbench.selection.frames import shown_values
from workbench.selection.single_rows import row_labels
from workbench.tables import Kind
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes

_MOST_NEIGHBOURS = 20


def file_numbers(study: StudyState, placed: Placement, rows: Indices) -> list[int | str]:
    return row_labels(study, placed.data.rows[rows])


def value_text(variable: Variable, row: int) -> str:
    """`row` is a position in the design."""
    value = variable.values[row]
    return str(variable.levels[value]) if variable.levels else _number(value)


def against_table(study: StudyState, placed: Placement) -> pd.DataFrame:
    """The rows furthest against the gradient, with their values. A blank stays a blank."""
    rows = placed.listed
    at = placed.data.rows[rows]
    columns: list[tuple[str, object]] = [("Row", row_labels(study, at))]
    columns += _identifiers(study, at)
    columns.append((study.outcome.response.label, shown_values(study.outcome.response, at)))
    columns += [(part.label, shown_values(part, at)) for part in _made_from(study)]
    columns.append(("Rows near it", [_neighbours(study, placed, row) for row in rows]))
    if placed.predicted is not None:
        columns.append(
            ("The model gives", [_given(study, placed, v) for v in placed.predicted[rows]])
        )
    for variable in map(study.variable, placed.data.names):
        values = pd.Series(shown_values(variable, at))
        columns.append((variable.label, values.mask(_filled(variable, at)).to_numpy()))
    # A person's own column may be called "Row" too.
    names = unique_names([name for name, _ in columns], Notes())
    return pd.DataFrame(dict(zip(names, (values for _, values in columns), strict=True)))


def row_sentence(study: StudyState, placed: Placement, row: int) -> str:
    at = int(placed.data.rows[row])
    known_as = "".join(f" ({values[0]})" for _, values in _identifiers(study, np.array([at]))[:1])
    [label] = row_labels(study, np.array([at]))
    view = view_of(study)
    side = f" {view.ringed_verb} {view.ringed}" * (row in placed.against)
    parts = joined([f"{part.label} = {value_text(part, at)}" for part in _made_from(study)])
    response = value_text(study.outcome.response, at)
    if parts:
        response = f"{_rounded(placed, placed.data.response[row])}, from {parts}"
    model = ""
    if placed.predicted is not None:
        model = f" The model gives {_given(study, placed, placed.predicted[row])}."
    values = [
        f"{v.label} = {value_text(v, at)}{' (filled in)' * bool(_filled(v, np.array([at]))[0])}"
        for v in map(study.variable, placed.order)
    ]
    near = (
        f"Of the rows near it {view.near},"
        if study.outcome.response.levels
        else f"The rows near it {view.near} have a"
    )
    return (
        f"Row {label}{known_as}{side}: '{study.outcome.response.label}' is "
        f"{response}. {near} {_neighbours(study, placed, row)}.{model} "
        f"It has {joined(values, len(values))}."
    )


def _made_from(study: StudyState) -> list[Variable]:
    """The columns behind a response that is a rate or a risk score."""
    return study.outcome.parts if study.outcome.roles else []


def _filled(variable: Variable, at: Indices) -> Flags:
    return np.zeros(len(at), dtype=bool) if variable.filled is None else variable.filled[at]


def _identifiers(study: StudyState, at: Indices) -> list[tuple[str, list[str]]]:
    table, rows = study.table, study.analysis.prepared.rows[at]
    names = [name for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER][:2]
    return [(name, [str(v) for v in table.frame[name].iloc[rows]]) for name in names]


def _neighbours(study: StudyState, placed: Placement, row: int) -> str:
    """The usual response of the rows nearest to this one along the gradient."""
    others = placed.data.sample[placed.data.sample != row]
    count = min(_MOST_NEIGHBOURS, max(len(others) // 5, 1))
    distances = np.abs(placed.fitted[others] - placed.fitted[row])
    distances = distances if distances.ndim == 1 else np.linalg.norm(distances, axis=1)
    # Ties all count, or a category's neighbours would be its first rows in the file.
    near = others[distances <= np.partition(distances, count - 1)[count - 1]]
    response = study.outcome.response
    if not response.levels:
        return f"median of {_rounded(placed, float(np.median(placed.data.response[near])))}"
    level, times = Counter(shown_values(response, placed.data.rows[near])).most_common(1)[0]
    return f"{times} of {len(near)} are '{level}'"


def _given(study: StudyState, placed: Placement, mean: float) -> str:
    levels = study.outcome.response.levels
    if len(levels) != 2:
        return _rounded(placed, mean)
    chance = "under 1%" if mean < 0.01 else "over 99%" if mean > 0.99 else f"{mean:.0%}"
    return f"{chance} for '{levels[1]}'"


def _rounded(placed: Placement, value: float) -> str:
    return said(round(float(value), placed.data.decimals))


def _number(value: float) -> str:
    return said(float(value) if abs(value) >= 1e5 else float(f"{value:.6g}"))
