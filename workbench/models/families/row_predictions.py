"""A fit's prediction for each of some rows, with its interval, by the columns of `predict`."""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.fit import Fit


def by_link(fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
    """For one linear predictor: its own interval, carried over to the mean."""
    family, weights = fit.family, fit.predictor_weights(basis)
    errors, critical = fit.combine(weights)[1], fit.critical(level, weights)
    half = critical * errors
    moves = {"prediction": 0.0, "low": -half, "high": half}
    noise = fit.shrinkage.noise if fit.shrinkage else family.noise(fit.solution)
    if noise is not None:
        half = critical * np.hypot(errors, noise)
        moves |= {"new_low": -half, "new_high": half}
    shown = family.readout(fit.outcome).transform.inverse
    return {name: shown(family.mean(etas[0] + move)) for name, move in moves.items()}


def by_delta_method(fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
    """For a mean of several chances, which cannot leave their range, and then those chances."""
    family = fit.family
    readout, means = family.readout(fit.outcome), family.mean(etas)
    weights = np.zeros((len(basis), len(fit.coefficients)))
    for mean, predictor, slopes in family.jacobian(etas):
        weights += fit.predictor_weights(basis * (readout.mix[mean] * slopes)[:, None], predictor)
    centres = readout.constant + readout.mix @ means
    half = fit.critical(level, weights) * fit.combine(weights)[1]
    ends = readout.constant, readout.constant + sum(readout.mix)
    low, high = np.clip([centres - half, centres + half], *ends)
    chances = {
        f"chance of {name}": one.constant + one.mix @ means
        for name, one in family.chances(fit.outcome).items()
    }
    return {"prediction": centres, "low": low, "high": high, **chances}


def ratio_columns(fit: Fit, held_out: Floats) -> dict[str, np.ndarray]:
    """Each row's ratio to a row of zeros, and its score residual."""
    outcome, eta = fit.outcome, fit.linear_predictor()
    residuals = fit.family.likelihood(fit.design).row_derivatives(fit.coefficients, eta)[0]
    return {
        "fitted ratio": np.exp(eta - outcome.offset),
        "held-out ratio": np.exp(held_out - outcome.offset),
        "residual": residuals / outcome.row_weights,
    }
