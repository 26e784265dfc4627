"""Estimates that are pulled towards zero, each term's by an amount that is learnt from the rows.

A term's coefficients have a normal prior. Its variance follows MacKay's update for the evidence,
with one more degree of freedom borrowed from all the terms of its kind: straight, curve or pair.
"""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.families.newton import Likelihood, Optimum, maximise
from workbench.models.fit import Fit, Shrinkage
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.search.shape_columns import side_by_side
from workbench.runtime.memory import room_for

_ROUNDS, _BORROWED = 15, 1.0
# For each kind of term: the variance that it starts with, on columns of unit variance.
_START = np.array([0.1, 0.01, 0.01])
# The largest keeps a term that separates the outcomes finite. Least squares needs no such bound.
_SMALLEST, _LARGEST, _LARGEST_WITH_NOISE = 1e-7, 9.0, 1e4


@dataclass(frozen=True, eq=False)
class Shrunken:
    """On `matrix`, whose first column is ones."""

    likelihood: Likelihood
    matrix: Floats
    best: Optimum
    covariance: Floats
    # For each parameter, its term. An intercept has -1.
    owners: Indices
    # For each term, how many free parameters it is worth.
    freedom: Floats

    @classmethod
    @one_thread()
    def of(cls, design: Design) -> "Shrunken":
        likelihood, blocks = design.outcome.family.likelihood(design), _columns(design)
        matrix, count = (
            side_by_side([np.ones((design.rows, 1)), *blocks]),
            len(likelihood.intercepts),
        )
        widths = [len(likelihood.blocks) * block.shape[1] for block in blocks]
        owners = np.repeat(np.arange(len(blocks)), widths)
        kinds = np.array(
            [len(term.features) * term.is_shape for term in design.terms], dtype=np.intp
        )
        size, variances, start = design.outcome.sampling.size, _START[kinds], None
        noise = likelihood.noise_variance(likelihood.null_deviance / 2, size)
        largest = _LARGEST if noise == 1 else _LARGEST_WITH_NOISE
        for _ in range(_ROUNDS):
            ridges = noise / variances[owners]
            best = maximise(matrix, likelihood, start, ridges, tolerance=1e-2 * noise)
            start, curvature = (
                best.parameters,
                likelihood.derivatives(best.parameters, best.eta, matrix)[1],
            )
            inverse = np.linalg.inv(curvature + np.diag(np.append(np.full(count, 1e-9), ridges)))
            freedom = np.bincount(owners, 1 - ridges * inverse.diagonal()[count:], len(blocks))
            squares = np.bincount(owners, start[count:] ** 2, len(blocks))
            pooled = (np.bincount(kinds, squares) + 1e-9) / (np.bincount(kinds, freedom) + 1e-9)
            variances = (squares + _BORROWED * pooled[kinds]) / (freedom + _BORROWED)
            variances = variances.clip(_SMALLEST, largest)
            noise = likelihood.noise_variance(
                likelihood.deviance(start, best.eta), size - count - freedom.sum()
            )
        return cls(
            likelihood,
            matrix,
            best,
            noise * inverse,
            np.append(np.full(count, -1), owners),
            freedom.astype(float),
        )


def _columns(design: Design) -> list[Floats]:
    """Each term's, with a total variance of 1. A shape has only what its features' lines lack."""
    values, weights = design.values(), design.outcome.row_weights
    found: dict[str, Floats] = {}
    for term in design.terms:
        columns = term.columns(values).astype(float)
        if not term.is_shape and term.width > 1:  # so that the reference level is like any other
            columns = np.column_stack([-columns.sum(axis=1), columns])
        columns -= np.average(columns, axis=0, weights=weights)
        columns /= np.abs(columns).max() or 1.0
        if term.is_shape:
            lines = np.hstack([found[name] for name in term.features])
            columns -= lines @ np.linalg.lstsq(lines, columns)[0]
        spread = np.sqrt(np.average(columns**2, axis=0, weights=weights).sum())
        found[term.name] = columns / (spread if spread > 1e-9 else np.inf)
    return list(found.values())


def shrunken_fit(design: Design, solution: Solution) -> Fit:
    """`design` has the solution's terms alone."""
    family, rows = design.outcome.family, solution.qr.rows
    with room_for(
        3 * family.fit_bytes(design.rows, solution.rank) + 50 * design.rows * (solution.rank + 4),
        "The model",
    ):
        found, basis = Shrunken.of(design), orthonormal_matrix(design, solution)[:, 1:]
        likelihood, weights = found.likelihood, design.outcome.row_weights
        slopes = basis.T @ (weights[:, None] * found.matrix[:, 1:]) / rows
        noise = family.noise_from(lambda: _left_out_noise(found, weights))
    count, copies = len(likelihood.intercepts), len(likelihood.blocks)
    change = np.zeros((count + copies * len(slopes), len(found.owners)))
    change[:count, :count], change[count:, count:] = np.eye(count), np.kron(slopes, np.eye(copies))
    change *= np.sqrt(rows)
    coefficients = likelihood.spread * (change @ found.best.parameters)
    coefficients[:count] += likelihood.centre * np.sqrt(rows)
    return Fit(
        design,
        solution,
        coefficients,
        change @ found.covariance @ change.T,
        np.nan,
        scale=likelihood.spread,
        df=np.inf if noise is None else max(rows - 1 - found.freedom.sum(), 1.0),
        blocks=likelihood.blocks,
        extra=likelihood.extra,
        shrinkage=Shrinkage(float(found.freedom.sum()), noise),
    )


def _left_out_noise(found: Shrunken, weights: Floats) -> float:
    """The root mean square of each row's error under a fit to the others."""
    likelihood, best = found.likelihood, found.best
    free = weights.sum() - 1 - found.freedom.sum()
    variance = likelihood.noise_variance(likelihood.deviance(best.parameters, best.eta), free)
    leverages = np.einsum("ij,ij->i", found.matrix @ found.covariance, found.matrix) / variance
    errors = (
        likelihood.row_derivatives(best.parameters, best.eta)[0]
        / weights
        / (1 - leverages).clip(min=0.2)
    )
    return likelihood.spread * float(np.sqrt(np.average(errors**2, weights=weights)))
