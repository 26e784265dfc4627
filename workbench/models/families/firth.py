"""Firth's (1993) penalty, half the log determinant of the information, for logit models.

It removes most of the bias of few events, and leaves every estimate finite under separation.
"""

from dataclasses import replace

import numpy as np

from workbench.messages import references
from workbench.messages.notices import Notice
from workbench.messages.text import Cited, Text
from workbench.models.arrays import Floats
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.families.base import Family
from workbench.models.families.binomial import Binomial
from workbench.models.families.logistic import Logistic
from workbench.models.families.maximum import fit_at
from workbench.models.families.multinomial import Multinomial, chances_at
from workbench.models.families.newton import Likelihood, as_bowl, maximise
from workbench.models.families.profile import Profile
from workbench.models.fit import Block, Fit
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.errors import CLASSICAL, Errors
from workbench.runtime.memory import room_for

# Rows times parameters cubed. Beyond it the profiles would take minutes, and Wald's stand in.
_MOST_PROFILED = 20_000_000
# Up to this many parameters the penalty's own curvature is cheap, and saves most of the steps.
_FEW = 30
_PENALTY = Text(" with ", Cited("Firth's penalty", references.FIRTH_1993))


class Penalised(Likelihood):
    """`plain` has logit links, and its `weights` count each row's draws."""

    def __init__(self, plain: Likelihood, matrix: Floats) -> None:
        self._plain, self._matrix = plain, matrix
        self.weights, self.intercepts = plain.weights, plain.intercepts

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self._plain.blocks

    def start(self) -> Floats:
        return np.zeros(len(self.intercepts))

    def predictor(self, matrix: Floats, parameters: Floats) -> Floats:
        return self._plain.predictor(matrix, parameters)

    def row_derivatives(self, parameters: Floats, eta: Floats) -> tuple[Floats, Floats]:
        return self._plain.row_derivatives(parameters, eta)

    def derivatives(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        return self._plain.derivatives(parameters, eta, matrix)

    def deviance(self, parameters: Floats, eta: Floats) -> float:
        # Far enough out the information vanishes, and the penalty is rightly infinite.
        with np.errstate(divide="ignore"):
            volume = np.linalg.slogdet(self.derivatives(parameters, eta, self._matrix)[1])[1]
        return self._plain.deviance(parameters, eta) - float(volume)

    def stepping(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        gradient, curvature = self.bending(parameters, eta, matrix)
        return gradient, as_bowl(curvature)

    def bending(self, parameters: Floats, eta: Floats, matrix: Floats) -> tuple[Floats, Floats]:
        """With B a row's outcome less its chances, times its columns, whitened by the information.

        The penalty's slope is half the mean of |B|² B, and its curvature follows from the same.
        """
        gradient, information = self.derivatives(parameters, eta, matrix)
        sizes, axes = np.linalg.eigh(information)
        sizes = sizes.clip(min=1e-14 * sizes[-1] + 1e-300)
        chances = chances_at(eta.T.reshape(len(self.blocks), -1))
        centred = np.eye(len(chances))[:, None, 1:] - chances[1:].T
        rows = (matrix[None, :, :, None] * centred[:, :, None, :]).reshape(-1, len(parameters))
        whitened, masses = rows @ (axes / np.sqrt(sizes)), (self.weights * chances).ravel()
        pulls = masses * np.einsum("ij,ij->i", whitened, whitened)
        gradient = gradient + pulls @ rows / 2
        if len(parameters) > _FEW:
            return gradient, information + rows.T * pulls @ rows / 2
        return gradient, _curvature(information, rows, whitened, chances, masses, pulls)


def _curvature(
    information: Floats,
    rows: Floats,
    whitened: Floats,
    chances: Floats,
    masses: Floats,
    pulls: Floats,
) -> Floats:
    """Of the penalised likelihood, from the third and fourth cumulants. It may be no bowl."""
    first, second = np.triu_indices(rows.shape[1])
    pairs = whitened.T[first] * whitened.T[second]
    third = pairs @ (rows * masses[:, None]) * np.where(first == second, 1, np.sqrt(2))[:, None]
    layers = (*chances.shape, -1)
    own, white = rows.reshape(layers), whitened.reshape(layers)
    traces = (pulls.reshape(chances.shape).sum(axis=0) * chances).ravel()
    fourth = rows.T * (pulls - traces) @ rows
    for plain, layer, mass in zip(own, white, masses.reshape(chances.shape), strict=True):
        mixed = np.einsum("ki,kij->ij", chances * np.einsum("kij,ij->ki", white, layer), own)
        fourth -= 2 * plain.T * mass @ mixed
    return np.asarray(information + (third.T @ third - fourth) / 2)


class _Firth(Family):
    script, has_comparable_likelihood = "firth", False

    def fit(self, design: Design, solution: Solution) -> Fit:
        layers = len(design.outcome.observed.levels[2:]) + 2
        size = layers**2 * self.fit_bytes(design.rows, solution.rank)
        with room_for(size, "The model"), one_thread():
            matrix, plain = orthonormal_matrix(design, solution), self.likelihood(design)
            penalised = Penalised(plain, matrix)
            best = replace(maximise(matrix, penalised), information=None)
            fit = fit_at(best, penalised, matrix, design, solution)
        fit = replace(fit, deviance=plain.deviance(best.parameters, best.eta))
        if design.rows * len(best.parameters) ** 3 > _MOST_PROFILED:
            return fit
        return replace(fit, profile=Profile(penalised, matrix, best, np.sqrt(solution.qr.rows)))

    def errors(self, sampling: Sampling, robust: bool) -> Errors:
        return CLASSICAL

    def test(self, large: Fit, small: Fit) -> None:
        """Two models have different penalties, so their likelihoods do not compare."""
        return

    def notes(self, fit: Fit) -> list[Text]:
        return []

    def remedy(self, fit: Fit) -> Notice | None:
        return None


class FirthLogistic(_Firth, Logistic):
    method = Text(Logistic.method, _PENALTY)


class FirthBinomial(_Firth, Binomial):
    method = Text(Binomial.method, _PENALTY)


class FirthMultinomial(_Firth, Multinomial):
    method = Text(Multinomial.method, _PENALTY)


FIRTH: dict[type[Family], Family] = {
    Logistic: FirthLogistic(),
    Binomial: FirthBinomial(),
    Multinomial: FirthMultinomial(),
}
