"""Restricted maximum likelihood for one or two columns of groups, with Satterthwaite's method.

The rows are read once, into inner products. The groups of one column are then eliminated one by
one, and those of the other join the fixed columns under a ridge. As in lme4, θ holds the factors
of the random effects' covariances, relative to the residual standard deviation.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models.arrays import Floats, Indices
from workbench.models.fit import lengths
from workbench.models.sampling.groups import sums_by
from workbench.models.variables import Variable

MOST_IN_SECOND = 500
RESIDUAL = "residual"
_ZERO, _STEP = 1e-3, 1e-3


@dataclass(frozen=True, eq=False)
class Structure:
    # Each row's group, from 0, by column.
    codes: Mapping[str, Indices]
    slope: Variable | None

    @property
    def sizes(self) -> dict[str, int]:
        return {name: int(codes.max()) + 1 for name, codes in self.codes.items()}

    @property
    def eliminated_first(self) -> list[str]:
        sizes = self.sizes
        return list(sizes) if self.slope else sorted(sizes, key=lambda name: -sizes[name])


@dataclass(frozen=True, eq=False)
class Estimates:
    coefficients: Floats
    covariance: Floats
    # -2 times the restricted log likelihood, for the columns as given.
    deviance: float
    degrees: Callable[[Floats], Floats]
    # By the column of groups, "groups: slope" and `RESIDUAL`.
    variances: dict[str, float]
    # Of the intercepts and slopes, with the slope's feature at 0.
    correlation: float | None
    # The variance that the groups add to an average row.
    between: float
    # What was estimated at its bound.
    at_zero: list[str]
    theta: Floats


class Problem:
    def __init__(self, columns: Floats, response: Floats, structure: Structure) -> None:
        from scipy.sparse import coo_array

        self._structure, (self._rows, self._fixed) = structure, columns.shape
        # What least squares leaves is small, which keeps the digits of the inner products.
        self._start = np.linalg.solve(columns.T @ columns, columns.T @ response)
        left = response - columns @ self._start
        self._unit = float(lengths(left[None])[0] / np.sqrt(self._rows)) or 1.0
        both = np.column_stack([columns, left / self._unit])
        first, *other = (structure.codes[name] for name in structure.eliminated_first)
        count, self._second = int(first.max()) + 1, int(other[0].max()) + 1 if other else 0
        own = [np.ones(self._rows)]
        if structure.slope:
            values = structure.slope.values
            own.append((values - values.mean()) / (values.std() or 1.0))
        self._columns_of_groups = own
        self._own = np.array([[np.bincount(first, a * b) for a in own] for b in own]).T
        self._shared = np.stack([sums_by(first, both * z[:, None], count) for z in own], axis=1)
        self._gram = both.T @ both
        for codes in other:
            cells = [coo_array((z, (first, codes)), (count, self._second)).toarray() for z in own]
            self._shared = np.concatenate([np.stack(cells, axis=1), self._shared], axis=2)
            sums = sums_by(codes, both, self._second)
            self._gram = np.block([[np.diag(np.bincount(codes)), sums], [sums.T, self._gram]])

    def _factor(self, theta: Floats) -> Floats:
        return np.array(
            [[theta[0], 0.0], [theta[1], theta[2]]] if self._structure.slope else [[theta[0]]]
        )

    def _solved(self, theta: Floats) -> tuple[float, Floats]:
        """The log determinants, and the Cholesky factor of the fixed columns and the response."""
        factor, second = self._factor(theta), self._second
        roots = np.linalg.cholesky(np.eye(len(factor)) + factor.T @ self._own @ factor)
        taken = (np.linalg.solve(roots, factor.T[None]) @ self._shared).reshape(-1, len(self._gram))
        scales = np.where(np.arange(len(self._gram)) < second, theta[-1], 1.0)
        gram = (self._gram - taken.T @ taken) * np.outer(scales, scales)
        gram[np.diag_indices(second)] += 1
        whole = np.linalg.cholesky(gram)
        diagonals = np.append(np.diagonal(roots, axis1=1, axis2=2), whole.diagonal()[:-1])
        return 2 * float(np.log(diagonals).sum()), np.asarray(
            whole[second:, second:], dtype=np.float64
        )

    def _deviance(self, theta: Floats, sigma: float | None = None) -> float:
        try:
            determinants, triangle = self._solved(theta)
        except np.linalg.LinAlgError:
            return 1e300
        df, squares = self._rows - self._fixed, triangle[-1, -1] ** 2
        variance = squares / df if sigma is None else sigma**2
        return float(determinants + squares / variance + df * np.log(2 * np.pi * variance))

    def _covariance(self, parameters: Floats) -> Floats:
        """`parameters` are θ, and last the residual standard deviation."""
        inverse = np.linalg.inv(self._solved(parameters[:-1])[1][:-1, :-1])
        return np.asarray(parameters[-1] ** 2 * inverse.T @ inverse)

    def best(self) -> Floats:
        """The deviance is even in each factor, so no bound is needed."""
        from scipy.optimize import minimize

        shape = np.array(
            ([1.0, 0.0, 1.0] if self._structure.slope else [1.0]) + [1.0] * bool(self._second)
        )
        start = min(
            (size * shape for size in (0.1, 0.3, 1.0, 3.0, 10.0, 100.0)), key=self._deviance
        )
        size = start[0]
        with np.errstate(all="ignore"):
            found = minimize(
                lambda x: self._deviance(size * x), shape, method="BFGS", jac="3-point"
            )
            rough = {"xatol": 1e-6, "fatol": 1e-7, "maxfev": 2000}
            found = minimize(
                lambda x: self._deviance(size * x), found.x, method="Nelder-Mead", options=rough
            )
        theta = size * found.x
        if not found.success or found.fun >= 1e300 or np.abs(theta).max() > 1e5:
            raise WorkbenchError(
                "The mixed model does not converge, as happens when the groups and the features "
                "leave no variation over. Take the random slope or one column of groups away, or "
                "name the groups for cluster-robust errors instead."
            )
        return np.where(np.abs(theta) < _ZERO / np.sqrt(self._rows / len(self._own)), 0.0, theta)

    def ratios(self) -> dict[str, float]:
        """Of each column's variance to the residual one."""
        theta = self.best()
        own = float(np.sum(self._factor(theta) ** 2)), float(theta[-1] ** 2)
        return dict(zip(self._structure.eliminated_first, own, strict=False))

    def estimates(self) -> Estimates:
        theta = self.best()
        triangle, df = self._solved(theta)[1], self._rows - self._fixed
        parameters = np.append(theta, triangle[-1, -1] / np.sqrt(df))
        shifts = np.linalg.solve(triangle[:-1, :-1].T, triangle[-1, :-1])
        noise, factor = (self._unit * parameters[-1]) ** 2, self._factor(theta)
        (first, *other), slope = self._structure.eliminated_first, self._structure.slope
        between = float(np.sum(factor**2) + len(other) * theta[-1] ** 2) * noise
        at_zero = [first] * bool(theta[0] == 0) + other * bool(theta[-1] == 0)
        if slope:
            at_zero += [f"{first}: {slope.label}"] * bool(theta[2] == 0)
            spread = slope.values.std() or 1.0
            factor = np.array([[1, -slope.values.mean() / spread], [0, 1 / spread]]) @ factor
        own = noise * factor @ factor.T
        variances = {first: own[0, 0]} | ({f"{first}: {slope.label}": own[1, 1]} if slope else {})
        variances |= dict.fromkeys(other, noise * theta[-1] ** 2) | {
            RESIDUAL + "_" * (RESIDUAL in self._structure.codes): noise
        }
        return Estimates(
            self._start + self._unit * shifts,
            self._unit**2 * self._covariance(parameters),
            self._deviance(theta) + 2 * df * np.log(self._unit),
            self._satterthwaite(parameters),
            {name: float(value) for name, value in variances.items()},
            float(own[0, 1] / np.sqrt(own[0, 0] * own[1, 1]))
            if slope and own.diagonal().all()
            else None,
            between,
            at_zero,
            theta,
        )

    def group_parts(self, left: Floats, theta: Floats) -> Floats:
        """Each row's predicted random effects, given what the features leave of the response."""
        from scipy.sparse import csr_array, eye_array, hstack
        from scipy.sparse.linalg import spsolve

        first, *other = (self._structure.codes[name] for name in self._structure.eliminated_first)
        own, rows = self._factor(theta).T @ self._columns_of_groups, np.arange(self._rows)
        parts = [(z, first) for z in own] + [(np.full(self._rows, theta[-1]), one) for one in other]
        groups = hstack([csr_array((z, (rows, codes))) for z, codes in parts], format="csc")
        return np.asarray(
            groups
            @ spsolve((groups.T @ groups + eye_array(groups.shape[1])).tocsc(), groups.T @ left)
        )

    def _satterthwaite(self, parameters: Floats) -> Callable[[Floats], Floats]:
        """Twice a variance's square over its own variance, which the delta method gives."""
        steps = np.diag(_STEP * np.maximum(np.abs(parameters), 0.01))
        count = len(parameters)

        def at(moved: Floats) -> float:
            return self._deviance(moved[:-1], moved[-1])

        curvature = np.empty((count, count))
        for i, j in zip(*np.triu_indices(count), strict=True):
            corners = (
                a * b * at(parameters + a * steps[i] + b * steps[j])
                for a, b in product((1, -1), repeat=2)
            )
            curvature[i, j] = curvature[j, i] = sum(corners) / 4
        values, axes = np.linalg.eigh(curvature)
        real = values > 1e-9 * values.max()
        spread = 2 * (axes[:, real] / values[real]) @ axes[:, real].T
        covariance = self._covariance(parameters)
        slopes = np.array(
            [
                (self._covariance(parameters + step) - self._covariance(parameters - step)) / 2
                for step in steps
            ]
        )

        def degrees(weights: Floats) -> Floats:
            rows = weights / np.maximum(lengths(weights), 1e-300)[:, None]
            variances = np.einsum("ri,ri->r", rows @ covariance, rows)
            gradients = (
                np.einsum("kri,ri->rk", rows @ slopes, rows)
                / np.maximum(variances, 1e-300)[:, None]
            )
            noise = np.einsum("rk,rk->r", gradients @ spread, gradients)
            return np.asarray((2 / np.maximum(noise, 1e-12)).clip(1.0, 1e9))

        return degrees
