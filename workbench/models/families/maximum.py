"""From a likelihood to a fit."""

from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.text import Explanation, Text
from workbench.messages.wording import counted, listed
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.families.newton import Likelihood, Optimum
from workbench.models.fit import Fit
from workbench.models.least_squares.solution import Solution

# On columns of unit variance, a finite slope has far more information than this.
_NO_INFORMATION = 1e-6
# In standard errors.
_PROBE = 0.1
_EVENTS_PER_TERM = 10


def fit_at(
    optimum: Optimum, likelihood: Likelihood, matrix: Floats, design: Design, solution: Solution
) -> Fit:
    """The covariance is the inverse information. A direction with none has no finite estimate."""
    curvature = optimum.information
    if curvature is None:
        curvature = likelihood.derivatives(optimum.parameters, optimum.eta, matrix)[1]
    if not (optimum.converged and np.isfinite(curvature).all()):
        sizes = np.abs(optimum.eta - optimum.eta.mean()).reshape(design.rows, -1).max(axis=1)
        extreme = design.row_numbers[np.argsort(-sizes)[:3]]
        raise WorkbenchError(
            f"The model of '{design.response.name}' on {listed(design.names)} does not converge, "
            f"so it has no numbers to show. Rows {', '.join(map(str, extreme))} of the file are "
            "the most extreme: check them, or drop some features."
        )
    sizes, directions = np.linalg.eigh(curvature)
    real, rows = sizes > _NO_INFORMATION, solution.qr.rows
    for place in np.flatnonzero(~real & (sizes > 0)):
        step = _PROBE * directions[:, place] / np.sqrt(sizes[place])
        real[place] = _is_a_bowl(optimum, likelihood, matrix, step)
    covariance = directions[:, real] / sizes[real] @ directions[:, real].T
    fit = Fit(
        design, solution, optimum.parameters * np.sqrt(rows), covariance * rows, optimum.deviance
    )
    unbounded = None if real.all() else directions[:, ~real]
    return replace(fit, blocks=likelihood.blocks, unbounded=unbounded)


def _is_a_bowl(optimum: Optimum, likelihood: Likelihood, matrix: Floats, step: Floats) -> bool:
    """Whether the deviance rises on both sides as the information says, unlike on a plateau.

    One huge value squeezes the other rows together, so a finite slope can have little information.
    """
    for moved in (optimum.parameters + step, optimum.parameters - step):
        with np.errstate(all="ignore"):
            deviance = likelihood.deviance(moved, likelihood.predictor(matrix, moved))
        if not 0.5 < (deviance - optimum.deviance) / _PROBE**2 < 2:
            return False
    return True


def unbounded_notes(fit: Fit, example: str) -> list[Text]:
    if fit.unbounded is None:
        return []
    estimates = fit.combine(fit.slope_weights)[0]
    labels = list(dict.fromkeys(fit.slopes[i].said for i in np.flatnonzero(np.isnan(estimates))))
    note = (
        f"No finite estimate fits best for {listed(labels)}, as happens when {example}. "
        "Such terms are left without an estimate. Merge rare levels, or drop the feature."
    )
    return [Text(note)]


def has_few_events(fit: Fit, events: int) -> bool:
    return events < _EVENTS_PER_TERM * fit.rank


def few_events_notes(fit: Fit, events: int, what: str, unit: str = "row") -> list[Text]:
    if not has_few_events(fit, events):
        return []
    why = Explanation(
        f" With fewer than {_EVENTS_PER_TERM} a term, {fit.family.coefficient_scale.name}s tend to "
        "be too extreme and their intervals unreliable."
    )
    return [Text(f"{what} has {counted(events, unit)} for {counted(fit.rank, 'term')}.", why)]
