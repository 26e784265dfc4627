"""Multiple imputation by chained equations, with predictive mean matching (van Buuren, 2018).

Each blank takes the value of one of the five rows whose prediction is nearest its own, under a
regression drawn afresh from its posterior. So every imputed value is one that was observed.
"""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.outcome import Outcome
from workbench.runtime.memory import room_for
from workbench.runtime.progress import report_progress

_ROUNDS, _DONORS = 8, 5
_RIDGE = 1e-5


@one_thread()
def imputed(design: Design, count: int, seed: int) -> Design:
    """Imputes the rows that `Variable.filled` marks. The response only predicts."""
    gappy = {v.name: v.filled for v in design.variables if v.filled is not None}
    if not gappy:
        return design
    columns = len(design.labels) + 4
    for name, flags in gappy.items():
        if (known := int((~flags).sum())) < columns + 3:
            raise WorkbenchError(
                f"'{name}' cannot be imputed: {known:,} rows with a value are too few to predict "
                f"it from {columns:,} terms. Ignore some columns, or use the complete rows."
            )
    starts = dict(zip(design.names, 1 + np.cumsum(design.widths) - design.widths, strict=True))
    draws = {name: np.empty((count, blank.sum())) for name, blank in gappy.items()}
    random = np.random.default_rng(seed)
    with room_for(24 * design.rows * columns + 8 * sum(d.size for d in draws.values()), "Imputing"):
        matrix = np.column_stack([design.matrix()[:, :-1], *_about(design.outcome)])
        # The columns' order must not change the result, so the draws follow their names.
        order = np.argsort(["", *design.labels], kind="stable")
        matrix[:, : len(order)], places = matrix[:, order], np.argsort(order)
        matrix[:, 1:] -= matrix[:, 1:].mean(axis=0)
        matrix /= np.maximum(np.abs(matrix).max(axis=0), 1e-300)
        rows = {name: (np.flatnonzero(b), np.flatnonzero(~b)) for name, b in sorted(gappy.items())}
        for index in range(count):
            for name, (blank, seen) in rows.items():
                matrix[blank, places[starts[name]]] = matrix[
                    random.choice(seen, len(blank)), places[starts[name]]
                ]
            gram = matrix.T @ matrix
            for _ in range(_ROUNDS):
                for name, (blank, seen) in rows.items():
                    column = places[starts[name]]
                    donors = _donors(matrix, gram, column, blank, seen, random)
                    matrix[blank, column] = matrix[donors, column]
                    gram[column] = gram[:, column] = matrix[:, column] @ matrix
                    draws[name][index] = design.variable(name).values[donors]
            report_progress((index + 1) / count)
    variables = [
        replace(replace(v, imputed=draws[v.name]).completed(0), imputed=draws[v.name])
        if v.name in draws
        else v
        for v in design.variables
    ]
    return Design.of(design.outcome, variables, design.row_numbers)


def _about(outcome: Outcome) -> list[Floats]:
    """For a censored time: the status and the cumulative hazard (White and Royston, 2009)."""
    parts = (*outcome.roles.values(), outcome.sampling.weights)
    others = [part.values.astype(float) for part in parts if part]
    return [*outcome.family.stand_in.columns(outcome.response), *others]


def _donors(
    matrix: Floats,
    gram: Floats,
    column: int,
    blank: Indices,
    seen: Indices,
    random: np.random.Generator,
) -> Indices:
    from scipy.linalg import cho_solve, solve_triangular

    others, unseen = np.delete(np.arange(len(gram)), column), matrix[blank]
    known = gram - unseen.T @ unseen
    square, cross = known[np.ix_(others, others)], known[others, column]
    root = np.linalg.cholesky(square + np.diag(_RIDGE * square.diagonal() + 1e-9))
    slopes = cho_solve((root, True), cross)
    left = max(known[column, column] - cross @ slopes, 0.0)
    sigma = np.sqrt(left / random.chisquare(len(seen) - len(others)))
    drawn = slopes + sigma * solve_triangular(root.T, random.standard_normal(len(others)))
    # Rows that are predicted alike must be equally likely donors.
    seen = random.permutation(seen)
    predicted = (matrix @ np.insert(slopes, column, 0.0))[seen].round(10)
    order, wanted = np.argsort(predicted, kind="stable"), unseen[:, others] @ drawn
    predicted, count = predicted[order], min(_DONORS, len(seen))
    first = (np.searchsorted(predicted, wanted) - count).clip(0, max(len(seen) - 2 * count, 0))
    near = first[:, None] + np.arange(min(2 * count, len(seen)))
    nearest = np.argsort(np.abs(predicted[near] - wanted[:, None]), axis=1, kind="stable")
    each = np.arange(len(blank))
    value = predicted[near[each, nearest[each, random.integers(count, size=len(blank))]]]
    tied = random.integers(
        np.searchsorted(predicted, value), np.searchsorted(predicted, value, "right")
    )
    return np.asarray(seen[order[tied]])
