"""Metadata columns as the axes, such as the coordinates of a UMAP that was made elsewhere."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted, listed
from workbench.projector.arrays import Floats, Points
from workbench.projector.layout import Layout, Recipe
from workbench.projector.metadata import MOST_LEVELS, as_levels, as_numbers
from workbench.projector.vectors import LARGEST, Vectors

NO_COLUMN = "(no column)"
# Each level's points are spread this far to either side, where levels are 1 apart.
_SPREAD = 0.3
_PROJECTED = re.compile(
    r"(?:.*[\W_])?(?:umap|t[-_.]?sne|phate|pacmap)[\W_]*(?P<axis>\d+|[xyz])", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Scale:
    """Each point's place along a column, with NaN for a blank."""

    places: Floats
    # For a category, whose levels stand at 1, 2 and so on.
    levels: tuple[str, ...] = ()


def scale_of(vectors: Vectors, name: str) -> Scale:
    column = vectors.column(name)
    if column.dtype.kind == "M":
        days = (column - pd.Timestamp(0, tz=column.dt.tz)) / pd.Timedelta(days=1)
        return Scale(1970 + days.to_numpy(dtype=np.float64, na_value=np.nan) / 365.2425)
    if (numbers := as_numbers(column)) is not None:
        if np.nanmax(np.abs(numbers)) > LARGEST:
            raise WorkbenchError(f"'{name}' has values beyond ±{LARGEST:g}. Rescale them first.")
        return Scale(numbers)
    levels = as_levels(column)
    if len(levels.names) > MOST_LEVELS:
        words = column[pd.to_numeric(column.astype("str"), errors="coerce").isna()]
        words = words[words.notna() & (words.astype("str") != "")]
        example = f", such as '{words.iloc[0]}'" if len(words) else ""
        raise WorkbenchError(
            f"'{name}' cannot be an axis: it holds text{example}, with {len(levels.names):,} "
            f"different values. An axis takes numbers, dates or up to {MOST_LEVELS} levels."
        )
    return Scale(np.where(levels.codes < 0, np.nan, levels.codes + 1), levels.names)


def column_layout(vectors: Vectors, points: Points, recipe: Recipe) -> Layout:
    names = list(dict.fromkeys(name for name in recipe.targets if name))
    if not names:
        raise WorkbenchError(
            "Choose a column for an axis. To see your own projection, such as a UMAP, open its "
            "coordinates as columns of the metadata."
        )
    rng = np.random.default_rng(0)
    coordinates, spread = np.zeros((len(vectors), recipe.dimensions)), False
    for axis, name in enumerate(recipe.targets):
        if name:
            scale = scale_of(vectors, name)
            coordinates[:, axis] = scale.places
            if scale.levels:
                coordinates[:, axis] += rng.uniform(-_SPREAD, _SPREAD, len(vectors))
                spread = True
    drawn = points[~np.isnan(coordinates[points]).any(axis=1)]
    if len(drawn) < 2:
        raise WorkbenchError(f"Fewer than 2 points in view have values for {listed(names)}.")
    summary = f"{len(drawn):,} points, placed by their own columns and not by their vectors."
    if len(drawn) < len(points):
        summary += f" Left out for a blank: {counted(len(points) - len(drawn), 'point')}."
    if spread:
        summary += " The points of each level are spread at random."
    titles = tuple(name or NO_COLUMN for name in recipe.targets)
    return Layout(recipe, drawn, coordinates[drawn], titles, summary)


def projection_columns(names: list[str]) -> list[str]:
    """Two or three columns that are named like the axes of one projection, as in UMAP_1, UMAP_2."""
    families: dict[str, list[str]] = {}
    for name in names:
        if found := _PROJECTED.fullmatch(name):
            families.setdefault(name[: found.start("axis")], []).append(name)
    # More than three, as in umap_1 to umap_10, are the vectors themselves.
    pictures = (family for family in families.values() if 2 <= len(family) <= 3)
    return sorted(next(pictures, []), key=str.lower)


def likely_axes(vectors: Vectors) -> list[str]:
    """The columns to try first: a projection's, and then the first few that hold numbers."""
    names = [str(name) for name in vectors.metadata.columns[1:] if name not in vectors.identifiers]
    numeric = (name for name in names if as_numbers(vectors.column(name)) is not None)
    return projection_columns(names) or [name for name, _ in zip(numeric, "XYZ", strict=False)]
