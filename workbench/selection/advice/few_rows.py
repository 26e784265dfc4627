"""Features whose gain rests on a handful of rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.models.arrays import Indices
from workbench.models.design import Design
from workbench.models.families.newton import maximise
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.search.leverage import HANDFUL, is_high, own_basis
from workbench.models.search.shape_columns import MOST_ROWS
from workbench.runtime.subsample import seeded_sample
from workbench.selection.rowset import Names, RowSet, without

# A row is influential when it alone moves a feature's estimate by this many standard errors.
_MOVES = 1.0
_RIDGE = 0.1


@dataclass(frozen=True)
class FewRows:
    # Their numbers in the file, the most influential first.
    rows: tuple[int, ...]
    # What the feature takes off the deviance beside the rest of its set, with and without them.
    fall: float
    fall_without: float


def resting_on_few(
    rowset: RowSet, terms: Names, free: Names, least_left: float
) -> dict[str, FewRows]:
    """Those of the `free` terms left with less than this share of their gain by a few rows."""
    if not rowset.outcome.sampling.searches_rows:
        return {}
    key = "few rows", *map(rowset.design.identity, (*terms, None)), free, least_left
    return rowset.shared.get(key, lambda: _resting(rowset, terms, free, least_left), most=20)


def _resting(rowset: RowSet, terms: Names, free: Names, least_left: float) -> dict[str, FewRows]:
    found: dict[str, FewRows] = {}
    finder = _extreme_rows if rowset.row_count > MOST_ROWS else _influential_rows
    sizes, repeats = rowset.family.sizes(rowset.outcome), rowset.outcome.sampling.repeats
    for name, rows in finder(rowset, terms, free):
        # A row with the exposure or the trials of many usual ones is no handful.
        rows = rows if sizes is None else rows[sizes[rows] <= HANDFUL * np.median(sizes)]
        rows = rows if repeats is None else rows[repeats[rows] <= HANDFUL]
        if not len(rows):
            continue
        others = np.setdiff1d(seeded_sample(rowset.row_count, MOST_ROWS, rowset.seed), rows)
        rest = RowSet(_in_rows(rowset.design.only(terms), others), rowset.seed)
        if not rest.qr.can_fit(rest.positions(terms)):
            continue
        fall, left = _fall(rowset, terms, name), 0.0
        if rest.outcome.has_variation:
            left = _fall(rest, terms, name) * rowset.qr.rows / rest.qr.rows
        if left < least_left * fall:
            found[name] = FewRows(tuple(rowset.design.row_numbers[rows].tolist()), fall, left)
    return found


def _in_rows(design: Design, rows: Indices) -> Design:
    """With its shapes, which `take` alone would leave behind."""
    taken = design.completed(0).take(rows)
    return taken.with_terms(term for term in design.terms if term.is_shape)


def _fall(rowset: RowSet, terms: Names, name: str) -> float:
    objective = rowset.objective
    smaller, larger = (
        float(objective.loss(objective.refit(rowset.positions(names))))
        for names in (without(terms, [name]), terms)
    )
    return max(smaller - larger, 0.0)


def _influential_rows(rowset: RowSet, terms: Names, free: Names) -> Iterator[tuple[str, Indices]]:
    """Rows with high leverage on the feature beside the others, or that move its estimate."""
    design, solution = rowset.design.only(terms), Solution.of(rowset.qr, rowset.positions(terms))
    matrix, likelihood = orthonormal_matrix(design, solution), rowset.family.likelihood(design)
    optimum = maximise(matrix, likelihood, ridge=_RIDGE, tolerance=1e-2)
    near, copies = likelihood.linearised(optimum.parameters, optimum.eta), len(likelihood.blocks)
    residuals = near.scores / np.sqrt(near.weights.clip(min=1e-9))
    residuals /= np.sqrt(np.mean(residuals**2)) + 1e-12
    weighted = near.spread(matrix) * np.sqrt(near.weights[:, None])
    inverse = np.linalg.pinv(weighted.T @ weighted, 1e-12, hermitian=True)
    reach = (inverse @ weighted.T).T
    residuals /= (1 - np.einsum("ij,ij->i", reach, weighted)).clip(min=1e-3)
    owners, roots = solution.owners(solution.columns), np.sqrt(design.outcome.row_weights[:, None])
    for name in free:
        directions = solution.inverse[owners == rowset.position[name]].T
        if not directions.size:
            continue
        # Not by the fit's curvatures, which vanish in a level that it separates.
        basis = own_basis(roots * (matrix[:, 1:] @ directions))
        leverages, width = np.einsum("ij,ij->i", basis, basis), basis.shape[1]
        pulls = own_basis(reach[:, copies:] @ np.kron(directions, np.eye(copies)))
        moves = np.linalg.norm(near.by_row(pulls * residuals[:, None]), axis=1)
        is_odd = is_high(leverages, width, design.rows)
        is_moving = moves > _MOVES * np.sqrt(copies * width)
        if is_odd.any() or is_moving.any():
            order = np.argsort(-moves.round(9), kind="stable")
            is_odd[order[:HANDFUL]] |= is_moving[order[:HANDFUL]]
            yield name, order[is_odd[order]]


def _extreme_rows(rowset: RowSet, terms: Names, free: Names) -> Iterator[tuple[str, Indices]]:
    """A sample would miss the odd rows of a tall table, so each column is read alone, once."""

    def compute(name: str) -> Indices:
        variable = rowset.variable(name)
        if variable.levels:
            leverages = (1 / np.bincount(variable.values).clip(min=1))[variable.values]
        else:
            column = rowset.qr.starts[rowset.position[name]]
            ends = np.array([variable.values.min(), variable.values.max()])
            mean, length = rowset.qr.means[column], rowset.qr.lengths[column]
            if not is_high(((ends - mean) / length) ** 2, 1, rowset.row_count).any():
                return np.empty(0, np.intp)
            leverages = ((variable.values - mean) / length) ** 2
        return np.flatnonzero(is_high(leverages, variable.width, rowset.row_count))

    for name in free:
        if len(rows := rowset.cache.get(("extreme rows", name), partial(compute, name), most=200)):
            yield name, rows
