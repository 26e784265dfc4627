"""What the person lays the grid out by, and marks on it. It is saved with the study."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from workbench.figures.saved_views import Readers, S, exactly, read_view, texts, with_view
from workbench.selection import StudyState
from workbench.selection.review import subsets
from workbench.selection.review.scores import Importance, Interaction
from workbench.selection.rowset import Names
from workbench.selection.settings import MOST_FEATURES
from workbench.tables import Table

# The browser tab is sent the study at every click, which a larger matrix would slow down.
LARGEST_SAVED_MATRIX = 150


@dataclass(frozen=True)
class Upload:
    """A file of scores or a matrix: names down its first column, and numbers in the others."""

    name: str
    header: Names
    features: Names
    numbers: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, table: Table) -> "Upload":
        frame = table.frame
        numbers = tuple(map(tuple, frame.iloc[:, 1:].to_numpy(dtype=float).tolist()))
        return cls(table.name, tuple(frame.columns), tuple(map(str, frame.iloc[:, 0])), numbers)

    @classmethod
    def read(cls, saved: Any) -> "Upload":
        header, features = texts(saved["header"]), texts(saved["features"])
        numbers = np.array(saved["numbers"], dtype=float)
        if numbers.shape != (len(features), len(header) - 1) or not np.isfinite(numbers).all():
            raise ValueError(numbers.shape)
        return cls(
            exactly(str, saved["name"]), header, features, tuple(map(tuple, numbers.tolist()))
        )

    def to_json(self) -> dict[str, Any]:
        names = {"header": list(self.header), "features": list(self.features)}
        return {"name": self.name, **names, "numbers": list(map(list, self.numbers))}

    def table(self) -> Table:
        frame = pd.DataFrame(list(self.numbers), columns=self.header[1:])
        frame.insert(0, self.header[0], self.features, allow_duplicates=True)
        return Table(frame, {}, np.arange(len(frame)), self.name)


@dataclass(frozen=True)
class Placed:
    """The cells that a matrix gave, saved in its place because it is too large."""

    name: str
    importance: Importance
    features: Names
    cells: tuple[tuple[int, int], ...]

    @classmethod
    def read(cls, saved: Any) -> "Placed":
        features = texts(saved["features"])
        cells = tuple((exactly(int, x), exactly(int, y)) for x, y in saved["cells"])
        reach = max(abs(place) for cell in cells for place in cell)
        if not reach <= len(features) == len(cells) == len(set(cells)):
            raise ValueError(cells)
        return cls(exactly(str, saved["name"]), Importance(saved["importance"]), features, cells)

    def to_json(self) -> dict[str, Any]:
        places = {"features": list(self.features), "cells": list(map(list, self.cells))}
        return {"name": self.name, "importance": self.importance.value, **places}


@dataclass(frozen=True)
class GridChoices:
    importance: Importance = Importance.RELEVANCE
    interaction: Interaction = Interaction.SQUARED
    scores: Upload | None = None
    matrix: Upload | None = None
    placed: Placed | None = None
    first_subset: str = subsets.CURRENT
    second_subset: str | None = None
    # The k of the top and best subsets; None follows the number of kept features.
    size: int | None = None
    damaged: bool = False

    @classmethod
    def of(cls, study: StudyState) -> "GridChoices":
        def subset(name: object) -> object:
            # Saved subsets go with a change of response, and these choices stay.
            return name if exactly(str, name) in subset_names(study) else None

        readers: Readers = {
            "importance": Importance,
            "interaction": Interaction,
            "scores": Upload.read,
            "matrix": Upload.read,
            "placed": Placed.read,
            "first_subset": subset,
            "second_subset": subset,
            "size": partial(exactly, int),
        }
        return cls(**read_view(study, "grid", readers))

    def saved_in(self, study: S) -> S:
        view = {
            "importance": self.importance.value,
            "interaction": self.interaction.value,
            "scores": self.scores and self.scores.to_json(),
            "matrix": self.matrix and self.matrix.to_json(),
            "placed": self.placed and self.placed.to_json(),
            "first_subset": self.first_subset,
            "second_subset": self.second_subset,
            "size": self.size,
        }
        return with_view(study, "grid", view)

    @property
    def outlined(self) -> Names:
        return tuple(filter(None, [self.first_subset, self.second_subset]))

    def size_in(self, study: StudyState) -> int:
        wanted = self.size or min(len(study.kept_names), MOST_FEATURES)
        return max(1, min(wanted, len(study.features)))


def subset_names(study: StudyState) -> list[str]:
    return [subsets.CURRENT, subsets.TOP, subsets.BEST, *study.subsets]
