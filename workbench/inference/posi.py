"""The PoSI multiplier K (Berk, Brown, Buja, Zhang and Zhao, 2013).

Estimate ± K x standard error holds whichever submodel was chosen, and however.
"""

import math
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import triangular
from workbench.models.least_squares.solution import Solution

# Coefficients x dimensions that a simulation covers in about a second: 14 numeric features.
_MOST_WORK = 1_700_000
_DRAWS = 4000


@dataclass(frozen=True, eq=False)
class Posi:
    rank: int
    df: int
    log_coefficients: float
    # For each random unit vector, its largest projection on any coefficient's direction.
    reach: Floats | None

    @classmethod
    def of(cls, full: Solution, by_name: Indices, seed: int) -> "Posi":
        """`by_name` orders the features, so that the order of the columns does not change K."""
        qr = full.qr
        terms = len(full.columns) + len(full.redundant)
        # Under exact dependence a model can hold part of a block, so every set of terms counts.
        units = terms if len(full.redundant) else len(full.features)
        log_coefficients = math.log(terms) + (units - 1) * math.log(2)
        reach = None
        if not len(full.redundant) and log_coefficients + math.log(terms) <= math.log(_MOST_WORK):
            columns = triangular(qr.unit[:, qr.columns(by_name)])
            columns *= np.sign(np.diag(columns))[:, None]
            reach = _reach(_directions(columns, qr.widths[by_name]), seed)
        return cls(full.rank, full.residual_df, log_coefficients, reach)

    def multiplier(self, level: float) -> tuple[float, str]:
        """K, and how it was found."""
        from scipy.special import fdtr, fdtri, stdtrit

        scheffe = math.sqrt(self.rank * fdtri(self.rank, self.df, level))
        log_tail = math.log((1 - level) / 2) - self.log_coefficients
        # Far out the t quantile loses accuracy, and Scheffé's bound is the smaller anyway.
        union = -stdtrit(self.df, math.exp(log_tail)) if log_tail > -200 else math.inf
        bound = min((scheffe, "Scheffé's bound"), (float(union), "a union bound"))
        if self.reach is None:
            return bound
        from scipy.optimize import brentq

        # The largest |t| is reach x length, and length² / rank is F distributed: only the
        # direction needs simulating, which makes the error far smaller than a plain quantile's.
        squares = self.rank * self.reach**2

        def shortfall(k: float) -> float:
            return float(fdtr(self.rank, self.df, k**2 / squares).mean()) - level

        if shortfall(bound[0]) <= 0:
            return bound
        return float(brentq(shortfall, 0.0, bound[0])), "simulation over all submodels"

    def tail(self, k: Floats) -> Floats:
        """For each, one less the level at which it is the multiplier."""
        from scipy.special import fdtrc, stdtr

        one = stdtr(self.df, -k)
        union = np.log(2 * np.where(one > math.exp(-200), one, 1.0)) + self.log_coefficients
        tails = [fdtrc(self.rank, self.df, k**2 / self.rank), np.exp(union.clip(max=0.0))]
        if self.reach is not None:
            squares = np.divide.outer(k, self.reach) ** 2
            tails.append(fdtrc(self.rank, self.df, squares / self.rank).mean(axis=-1))
        return np.asarray(np.min(tails, axis=0))


def _directions(columns: Floats, widths: Indices) -> Floats:
    """The unit vector behind each coefficient of each submodel."""
    members = (np.arange(1, 2 ** len(widths))[:, None] >> np.arange(len(widths))) & 1
    members = np.repeat(members.astype(bool), widths, axis=1)
    sizes = members.sum(axis=1)
    found = []
    for size in np.unique(sizes):
        terms = np.nonzero(members[sizes == size])[1].reshape(-1, size)
        q, r = np.linalg.qr(columns.T[terms].transpose(0, 2, 1))
        found.append(np.linalg.solve(r, q.transpose(0, 2, 1)).reshape(-1, len(columns)))
    directions = np.vstack(found)
    return np.asarray(directions / np.linalg.norm(directions, axis=1, keepdims=True))


def _reach(directions: Floats, seed: int) -> Floats:
    draws = np.random.RandomState(seed).standard_normal((directions.shape[1], _DRAWS))
    draws /= np.linalg.norm(draws, axis=0)
    reach = np.zeros(_DRAWS)
    for start in range(0, len(directions), 128):
        projections = directions[start : start + 128] @ draws
        np.maximum(reach, np.abs(projections, out=projections).max(axis=0), out=reach)
    return reach
