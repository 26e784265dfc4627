"""How much each feature overlaps with the others, and what its removal would cost."""

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.own_parts import OwnParts
from workbench.models.least_squares.solution import Solution


def vifs(solution: Solution) -> Floats:
    """One a feature: the VIF, or GVIF^(1/df) for a block. Infinite under exact dependence."""
    qr, features = solution.qr, solution.features
    result = np.full(len(qr.widths), np.inf)
    owners = solution.owners(solution.columns)
    result[owners] = solution.inflation
    for feature in features[qr.widths[features] > 1]:
        block = np.flatnonzero(owners == feature)
        if len(block):
            columns, rows = solution.triangle[:, block], solution.inverse[block]
            logarithm = np.linalg.slogdet(columns.T @ columns)[1] + 2 * _log_volume(rows)
            result[feature] = np.exp(logarithm / len(block))
    result[solution.entangled] = np.inf
    return result[features]


def _log_volume(rows: Floats) -> float:
    return float(np.log(np.linalg.svd(rows, compute_uv=False)).sum())


def explainers(solution: Solution, feature: int, most: int = 3) -> Indices:
    """The other features that do most to predict this one, strongest first."""
    partners = [
        other
        for term, others in solution.dependences.items()
        if feature in (group := solution.owners(np.append(others, term)))
        for other in group
        if other != feature
    ]
    if partners:
        return np.array(list(dict.fromkeys(partners)), dtype=np.intp)
    owners = solution.owners(solution.columns)
    # A row of the inverse correlations is proportional to that term's slopes on the others.
    slopes = np.abs(solution.inverse[owners == feature] @ solution.inverse.T)
    weights = np.zeros(len(solution.qr.widths))
    np.maximum.at(weights, owners, slopes.max(axis=0, initial=0.0))
    weights[feature] = 0.0
    order = np.argsort(-weights, kind="stable")[:most]
    return np.asarray(order[weights[order] > 0.25 * weights.max()])


def drop_costs(solution: Solution) -> Floats:
    """The R² lost if one feature alone were dropped, for each feature."""
    return OwnParts.of(solution.joint).costs()[solution.features]


def addition_gains(solution: Solution) -> Floats:
    """The R² gained if one feature alone were added, for every feature of the design."""
    solution = solution.joint
    qr = solution.qr
    inside = np.linalg.qr(qr.unit[:, solution.columns]).Q
    left_over = qr.response - inside @ (qr.response @ inside)
    shared, pulls = inside.T @ qr.basis, left_over @ qr.basis
    # What is left of each unit column. Differences of squares are noise below about 1e-12.
    own = 1 - np.einsum("ij,ij->j", shared, shared)
    gains = (pulls**2 / np.where(own > 1e-11, own, np.inf))[qr.starts]
    for feature in np.flatnonzero(qr.widths > 1):
        block = qr.columns(np.array([feature]))
        gram = np.eye(len(block)) - shared[:, block].T @ shared[:, block]
        sizes, directions = np.linalg.eigh(gram)
        gains[feature] = np.sum(
            (pulls[block] @ directions)[sizes > 1e-11] ** 2 / sizes[sizes > 1e-11]
        )
    return np.asarray(gains.clip(max=solution.unexplained))


def joint_p_values(solution: Solution) -> Floats:
    """Each feature's partial F test beside the others. For a number that is its t test."""
    from scipy.special import fdtrc

    solution = solution.joint
    widths, df = solution.qr.widths[solution.features], solution.residual_df
    with np.errstate(divide="ignore", invalid="ignore"):
        statistics = drop_costs(solution) / widths / (solution.unexplained / df)
    return np.asarray(fdtrc(widths, df, statistics))
