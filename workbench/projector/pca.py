"""Principal components: the directions along which the points spread most."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, centred
from workbench.runtime.memory import room_for

COMPONENTS = 10
# Below this many points or dimensions, a complete decomposition is quick.
_SMALL = 500
_WEIGHTS_NAMED = 4


@dataclass(frozen=True, eq=False)
class Components:
    scores: Floats
    # One unit vector a row, with its largest weight positive.
    directions: Floats
    # Of the total variance, not of the components kept.
    shares: Floats


def component_count(points: int, dimensions: int) -> int:
    return min(COMPONENTS, points - 1, dimensions)


def require_spread(values: Floats) -> None:
    if len(values) < 2:
        raise WorkbenchError(f"Too few points: a projection needs 2, and there is {len(values)}.")
    if not np.ptp(values, axis=0).any():
        raise WorkbenchError(
            f"All {len(values):,} points are the same vector, so there is nothing to project."
        )


def principal_components(values: Floats, most: int = COMPONENTS) -> Components:
    from sklearn.decomposition import PCA

    require_spread(values)
    points, dimensions = values.shape
    # All three solvers are exact to rounding, unlike the randomised one that "auto" may take.
    solver = "arpack" if min(points, dimensions) > _SMALL else "full"
    if dimensions <= 2 * _SMALL and points >= 10 * dimensions:
        solver = "covariance_eigh"
    count = min(most, component_count(points, dimensions))
    model = PCA(count, svd_solver=solver, random_state=0, copy=False)
    # The covariance solver centres after squaring, which loses data that lie far from zero.
    with room_for(4 * values.nbytes, "PCA"):
        scores = model.fit_transform(centred(values))
    return Components(scores, model.components_, model.explained_variance_ratio_)


def variance_table(components: Components, dimension_names: tuple[str, ...]) -> pd.DataFrame:
    shares = components.shares
    names = [f"PC {number}" for number in range(1, len(shares) + 1)]
    table = pd.DataFrame({"component": names, "variance": shares, "cumulative": shares.cumsum()})
    if dimension_names:
        table["largest weights"] = [
            ", ".join(
                f"{dimension_names[i]} ({row[i]:+.2f})"
                for i in np.argsort(-np.abs(row))[:_WEIGHTS_NAMED]
            )
            for row in components.directions
        ]
    return table


def weights_table(components: Components, dimension_names: tuple[str, ...]) -> pd.DataFrame:
    """Every dimension's weight in every component."""
    weights = components.directions.T
    table = pd.DataFrame(weights, columns=[f"PC {n + 1}" for n in range(weights.shape[1])])
    table.insert(0, "dimension", list(dimension_names or range(1, len(table) + 1)))
    return table
