"""Linear layouts: principal components, axes between two searches, and suggested directions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, centred
from workbench.projector.directions import Direction
from workbench.projector.layout import Layout, Recipe, rows_of
from workbench.projector.pca import Components, principal_components, require_spread
from workbench.projector.search import search
from workbench.projector.vectors import Vectors

NO_AXIS = "No further variation"
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class Axis:
    title: str
    direction: Floats


def pca_layout(components: Components, points: Points, recipe: Recipe) -> Layout:
    if len(set(recipe.components)) < len(recipe.components):
        raise WorkbenchError("Two axes show the same component. Choose a different one for each.")
    chosen = [number - 1 for number in recipe.components if number <= len(components.shares)]
    coordinates = np.zeros((len(points), recipe.dimensions))
    titles = [NO_AXIS] * recipe.dimensions
    for axis, number in enumerate(recipe.components):
        if number - 1 in chosen:
            coordinates[:, axis] = components.scores[:, number - 1]
            titles[axis] = f"PC {number} ({components.shares[number - 1]:.1%})"
    share = components.shares[chosen].sum()
    summary = f"PCA of {len(points):,} points. These axes show {share:.1%} of the variance."
    return Layout(recipe, points, coordinates, tuple(titles), summary)


def custom_layout(vectors: Vectors, points: Points, recipe: Recipe) -> Layout:
    """Centroids are of every match, in view or not, so an axis keeps its meaning in isolation."""
    axes = [_search_axis(vectors, recipe, *pair) if any(pair) else None for pair in recipe.searches]
    return _along(vectors, points, recipe, axes, "")


def suggested_layout(
    vectors: Vectors, points: Points, recipe: Recipe, directions: Sequence[Direction]
) -> Layout:
    found = {
        one.column: Axis(f"{one.name} (R² {one.score:.2f})", one.weights) for one in directions
    }
    caution = " The axes were fitted to these points, so trust R² over the picture."
    return _along(vectors, points, recipe, [found.get(name) for name in recipe.targets], caution)


def _search_axis(vectors: Vectors, recipe: Recipe, start: str, end: str) -> Axis:
    if not (start and end):
        raise WorkbenchError(f"The axis with '{start or end}' needs a search at its other end too.")
    ends = [search(vectors, recipe.column, query, recipe.match) for query in (start, end)]
    low, high = (vectors.values[found].mean(axis=0, dtype=np.float64) for found in ends)
    length = np.linalg.norm(high - low)
    if length <= 8 * np.finfo(float).eps * np.linalg.norm(high):
        raise WorkbenchError(
            f"The matches of '{start}' and of '{end}' have the same centre, "
            "so there is no direction between them."
        )
    title = f"{start} (n = {len(ends[0]):,}) → {end} (n = {len(ends[1]):,})"
    return Axis(title, (high - low) / length)


def _along(
    vectors: Vectors, points: Points, recipe: Recipe, axes: list[Axis | None], caution: str
) -> Layout:
    """Free axes take the principal components of what the given axes leave unexplained."""
    from scipy.linalg import orth

    require_spread(values := rows_of(vectors, points))
    values = centred(values)
    total = np.linalg.norm(values)
    coordinates = np.zeros((len(points), len(axes)))
    titles = [axis.title if axis else NO_AXIS for axis in axes]
    given = {position: axis.direction for position, axis in enumerate(axes) if axis}
    if given:
        directions = np.column_stack(list(given.values()))
        coordinates[:, list(given)] = values @ directions
        basis = orth(directions)
        values -= (values @ basis) @ basis.T
    free = [position for position in range(len(axes)) if position not in given]
    if free and np.linalg.norm(values) > _NEGLIGIBLE * total:
        rest = principal_components(values, len(free)).scores.T
        for number, (position, scores) in enumerate(zip(free, rest, strict=False), start=1):
            if np.linalg.norm(scores) > _NEGLIGIBLE * total:
                coordinates[:, position], titles[position] = scores, f"Other variation {number}"
    summary = f"{len(points):,} points along chosen directions.{_overlap(given)}{caution}"
    if not given:
        summary = f"{len(points):,} points. No axis is set yet, so these are principal components."
    return Layout(recipe, points, coordinates, tuple(titles), summary)


def _overlap(given: dict[int, Floats]) -> str:
    """Axes are drawn at right angles even when they are not, which looks like a correlation."""
    pairs = [(abs(given[a] @ given[b]), a, b) for a in given for b in given if a < b]
    if not pairs:
        return ""
    _, a, b = max(pairs)
    angle = np.degrees(np.arccos(np.clip(given[a] @ given[b], -1, 1)))
    return f" {'XYZ'[a]} and {'XYZ'[b]} are drawn square, but are {angle:.0f}° apart."


def mirrored_to_match(layout: Layout, reference: Layout) -> Layout:
    """An axis has no natural sign, so flip those that run against the reference's."""
    if not np.array_equal(layout.points, reference.points):
        return layout
    agreement = (centred(layout.coordinates) * reference.coordinates).sum(axis=0)
    signs = np.where(agreement < 0, -1, 1)
    return replace(layout, coordinates=layout.coordinates * signs, token=f"{layout.token}{signs}")
