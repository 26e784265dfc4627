"""What is known about each point. Cells are kept as given, and read as text or numbers on use."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.projector.arrays import Floats, Points

MOST_LEVELS = 20
# Whole numbers with at most this many values, such as a class from 0 to 9, are coloured as groups.
_FEW_NUMBERS = 10
_NO_NUMBER = ("", "NA", "N/A", "n/a", "NaN", "nan")


@dataclass(frozen=True, eq=False)
class Levels:
    names: tuple[str, ...]
    # Each point's position in `names`; -1 for a blank.
    codes: Points


def as_texts(column: pd.Series) -> pd.Series:
    """The cells as they are shown and searched; a missing one is empty."""
    if pd.api.types.is_float_dtype(column):
        return column.map("{:.12g}".format).where(column.notna(), "").astype("str")
    return column.astype("str").fillna("")


def as_numbers(column: pd.Series) -> Floats | None:
    """The cells as numbers with NaN for missing, or None if any of them is other text."""
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "Mm":
        return None
    if not pd.api.types.is_numeric_dtype(column):
        texts = as_texts(column)
        try:
            column = texts.mask(texts.isin(_NO_NUMBER)).astype("float64")
        except ValueError:
            return None
    numbers = column.to_numpy(dtype=np.float64, na_value=np.nan)
    return None if np.isinf(numbers).any() or np.isnan(numbers).all() else numbers


def as_levels(column: pd.Series) -> Levels:
    """The distinct texts, in the order of their numbers if they are numbers."""
    texts, numbers = as_texts(column), as_numbers(column)
    if numbers is None:
        names = sorted(texts[texts != ""].unique())
    else:
        known = ~np.isnan(numbers)
        names = list(texts[known].iloc[np.argsort(numbers[known], kind="stable")].unique())
    return Levels(tuple(names), pd.Index(names, dtype="str").get_indexer(pd.Index(texts)))


def is_measurement(numbers: Floats) -> bool:
    distinct = np.unique(numbers[~np.isnan(numbers)])
    return len(distinct) > _FEW_NUMBERS or bool(np.any(distinct != np.round(distinct)))


def are_names(column: pd.Series) -> bool:
    """Whether the cells are worth reading on a picture: words, and not codes or classes."""
    texts = as_texts(column.head(1000))
    return 3 * texts.nunique() > len(texts) and bool(texts.str.contains(r"^\D+$").mean() > 0.25)


def unused_name(wanted: str, taken: "pd.Index[str] | list[str]") -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name
