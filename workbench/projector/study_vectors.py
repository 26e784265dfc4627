"""A study's rows, or its features, as points. The page hands in the frames."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.projector.arrays import Floats, Points
from workbench.projector.limits import POINTS, VALUES
from workbench.projector.vectors import Vectors, make_vectors
from workbench.runtime.subsample import seeded_sample


def rows_that_fit(rows: int, columns: int, most: int | None = None) -> Points:
    """Positions of all the rows, or of a seeded sample that is within the limits."""
    return seeded_sample(rows, min(most or rows, POINTS.value, VALUES.value // max(1, columns)))


def rows_as_points(
    design: pd.DataFrame,
    rows: pd.DataFrame,
    features: list[str],
    chosen: Points,
    name: str,
    label_column: str | None = None,
    identifiers: Sequence[str] = (),
) -> Vectors:
    """`design` holds the `chosen` ones of `rows`, which are indexed by their number in the file."""
    placed_by = counted(len(features), "standardised feature")
    notes = [f"Each point is a row, placed by {placed_by}. The response is not among them."]
    if len(chosen) < len(rows):
        notes.append(f"This is a seeded sample of {len(chosen):,} of the {len(rows):,} rows.")
        name = f"a seeded sample of {name}"
    return make_vectors(
        design.to_numpy(dtype=np.float64),
        rows.iloc[chosen],
        name=name,
        label_column=label_column,
        ids=pd.Series(rows.index[chosen], name="row"),
        notes=tuple(notes),
        dimension_names=tuple(map(str, design.columns)),
        not_targets=frozenset(features),
        identifiers=frozenset(identifiers) - set(features),
    )


def features_as_points(vectors: pd.DataFrame, described: pd.DataFrame, name: str) -> Vectors:
    """`vectors` has a standardised row for each feature; `described` is indexed by feature."""
    if len(vectors) < 2:
        raise WorkbenchError(
            f"Too few points: the study has {len(vectors)} of the 2 features needed."
        )
    values = vectors.to_numpy(dtype=np.float64)
    if values.size > VALUES.value and values.shape[1] > len(values):
        values = _same_shape_in_fewer_dimensions(values)
    note = (
        "Each point is a feature. Cosine distance between two numeric features is 1 − r: "
        "0 if they rise together, 1 if unrelated, 2 if one falls as the other rises. "
        "A category with several levels stands at each level's mean response. "
        "PCA centres on the average feature, so this is not the usual plot of loadings."
    )
    ids = pd.Series(vectors.index, name="feature", dtype="str")
    return make_vectors(values, described.loc[vectors.index], name=name, ids=ids, notes=(note,))


def _same_shape_in_fewer_dimensions(values: Floats) -> Floats:
    """The symmetric root of the inner products keeps every length and angle."""
    sizes, bases = np.linalg.eigh(values @ values.T)
    sizes[sizes < 1e-13 * sizes.max()] = 0
    root: Floats = (bases * np.sqrt(sizes)) @ bases.T
    return root
