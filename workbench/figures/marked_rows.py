"""The rows of step 5's picture, opened for inspection: as a table, and one at a time."""

from collections import Counter

import numpy as np
import pandas as pd

from workbench.figures.radviz_rows import Placement
from workbench.models.arrays import Indices
from workbench.models.variables import Variable
from workbench.results.naming import said
from workbench.selection import StudyState
from workbench.selection.frames import shown_values
from workbench.tables import Kind
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes
from workbench.wording import joined

_MOST_NEIGHBOURS = 20


def file_numbers(study: StudyState, placed: Placement, rows: Indices) -> list[int]:
    return list(study.analysis.design.row_numbers[placed.data.rows[rows]].tolist())


def value_text(variable: Variable, row: int) -> str:
    """`row` is a position in the design."""
    value = variable.values[row]
    text = variable.levels[value] if variable.levels else _number(value)
    return f"{text} (filled in)" if variable.filled is not None and variable.filled[row] else text


def against_table(study: StudyState, placed: Placement) -> pd.DataFrame:
    """The rows furthest against the gradient, with their values as the model reads them."""
    design, rows = study.analysis.design, placed.listed
    at = placed.data.rows[rows]
    columns: list[tuple[str, object]] = [("Row", design.row_numbers[at])]
    columns += _identifiers(study, at)
    columns.append((design.response.label, shown_values(design.response, at)))
    columns.append(("Rows near it", [_neighbours(study, placed, row) for row in rows]))
    if placed.predicted is not None:
        columns.append(("The model gives", [_rounded(placed, v) for v in placed.predicted[rows]]))
    variables = map(design.variable, placed.data.names)
    columns += [(variable.label, shown_values(variable, at)) for variable in variables]
    # A person's own column may be called "Row" too.
    names = unique_names([name for name, _ in columns], Notes())
    return pd.DataFrame(dict(zip(names, (values for _, values in columns), strict=True)))


def row_sentence(study: StudyState, placed: Placement, row: int) -> str:
    design, at = study.analysis.design, int(placed.data.rows[row])
    known_as = "".join(f" ({values[0]})" for _, values in _identifiers(study, np.array([at]))[:1])
    side = " goes against the gradient" * (row in placed.against)
    model = ""
    if placed.predicted is not None:
        model = f" The model gives {_rounded(placed, placed.predicted[row])}."
    variables = map(design.variable, placed.order)
    values = joined([f"{v.label} = {value_text(v, at)}" for v in variables], len(placed.order))
    return (
        f"Row {design.row_numbers[at]}{known_as}{side}: '{design.response.label}' is "
        f"{value_text(design.response, at)}. Rows near it along the gradient: "
        f"{_neighbours(study, placed, row)}.{model} It has {values}."
    )


def _identifiers(study: StudyState, at: Indices) -> list[tuple[str, list[str]]]:
    table, rows = study.table, study.analysis.prepared.rows[at]
    names = [name for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER][:2]
    return [(name, [str(v) for v in table.frame[name].iloc[rows]]) for name in names]


def _neighbours(study: StudyState, placed: Placement, row: int) -> str:
    """The usual response of the rows nearest to this one along the gradient."""
    others = placed.data.sample[placed.data.sample != row]
    count = min(_MOST_NEIGHBOURS, max(len(others) // 5, 1))
    distances = np.abs(placed.fitted[others] - placed.fitted[row])
    # Ties all count, or a category's neighbours would be its first rows in the file.
    near = others[distances <= np.partition(distances, count - 1)[count - 1]]
    response = study.analysis.design.response
    if not response.levels:
        return f"median {_rounded(placed, float(np.median(placed.data.response[near])))}"
    level, times = Counter(shown_values(response, placed.data.rows[near])).most_common(1)[0]
    return f"{times} of {len(near)} are '{level}'"


def _rounded(placed: Placement, value: float) -> str:
    """To a hundredth or so of the response's spread."""
    spread = float(placed.data.response.std())
    return said(round(float(value), 1 - int(np.floor(np.log10(spread or 1)))))


def _number(value: float) -> str:
    return said(float(value) if abs(value) >= 1e5 else float(f"{value:.6g}"))
