"""Points in a space of many dimensions, with what is known about each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.projector.arrays import Floats, Points
from workbench.projector.limits import check_size
from workbench.projector.metadata import as_texts, unused_name
from workbench.projector.neighbours import Metric, lengths_of, nearest
from workbench.runtime.caching import cached_property

# Squared distances must fit the single-precision numbers that are drawn.
LARGEST = 1e16
ZERO_VECTOR = "A zero vector has no direction"


@dataclass(frozen=True, eq=False)
class Vectors:
    """Made by `make_vectors`. The first column of `metadata` tells the points apart."""

    values: Floats
    metadata: pd.DataFrame
    label_column: str
    name: str
    notes: tuple[str, ...] = ()
    # What each dimension is, where the source says so.
    dimension_names: tuple[str, ...] = ()
    # Predicting these is no finding: identifiers, and the columns that the vectors are made of.
    not_targets: frozenset[str] = frozenset()
    identifiers: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def lengths(self) -> Floats:
        return lengths_of(self.values)

    @property
    def id_column(self) -> str:
        return str(self.metadata.columns[0])

    def column(self, name: str) -> pd.Series:
        if name not in self.metadata.columns:
            raise WorkbenchError(f"These points have no column named '{name}'.")
        return self.metadata[name]

    def labels(self, points: Points, column: str | None = None) -> list[str]:
        return as_texts(self.column(column or self.label_column).iloc[points]).tolist()

    def neighbors(self, label: str, k: int = 10, metric: str = "cosine") -> pd.DataFrame:
        """The k points nearest to the one with this label, itself left out: label and distance."""
        points, distances = self.nearest(self._point_labelled(str(label)), k, Metric.named(metric))
        return pd.DataFrame({"label": self.labels(points), "distance": distances})

    def nearest(self, point: int, k: int, metric: Metric) -> tuple[Points, Floats]:
        if not isinstance(k, int | np.integer) or k < 1:
            raise WorkbenchError(f"The number of neighbours must be 1 or more, not {k}.")
        self.require_directions(np.array([point]), metric)
        return nearest(self.values, self.lengths, point, k, metric)

    def require_directions(self, points: Points, metric: Metric) -> None:
        zeros = points[self.lengths[points] == 0]
        if metric is Metric.COSINE and len(zeros):
            raise WorkbenchError(
                f"{ZERO_VECTOR}, so it has no cosine distance: "
                f"{self.label_column} {listed(self.labels(zeros), 3)}. Use Euclidean distance."
            )

    @cached_property
    def _all_labels(self) -> "pd.Index[str]":
        labels: pd.Index[str] = pd.Index(as_texts(self.metadata[self.label_column]), dtype=object)
        return labels

    def _point_labelled(self, label: str) -> int:
        found = self._all_labels.get_indexer_for(pd.Index([label], dtype=object))
        if found[0] < 0:
            raise WorkbenchError(f"No point has the label '{label}' in '{self.label_column}'.")
        if len(found) > 1:
            raise WorkbenchError(
                f"{len(found):,} points have the label '{label}', so it does not name one point."
            )
        return int(found[0])


def make_vectors(
    values: Floats,
    metadata: pd.DataFrame | None = None,
    *,
    name: str = "vectors",
    label_column: str | None = None,
    ids: pd.Series | None = None,
    notes: tuple[str, ...] = (),
    dimension_names: tuple[str, ...] = (),
    not_targets: frozenset[str] = frozenset(),
    identifiers: frozenset[str] = frozenset(),
) -> Vectors:
    """Checks the values. `ids` is a named series; without one, points are numbered from 1."""
    count, dimensions = values.shape
    if count < 2:
        raise WorkbenchError(f"Too few points: {name} has {count}, and at least 2 are needed.")
    if dimensions == 0:
        raise WorkbenchError(f"{name} has no numbers to make vectors from.")
    check_size(count, dimensions)
    if metadata is not None and len(metadata) != count:
        raise WorkbenchError(_length_mismatch(count, metadata))
    frame = pd.DataFrame(index=range(count)) if metadata is None else metadata
    frame = frame.reset_index(drop=True)
    ids = pd.Series(np.arange(1, count + 1), name="point") if ids is None else ids
    id_column = unused_name(str(ids.name), frame.columns)
    frame = pd.concat([ids.reset_index(drop=True).rename(id_column), frame], axis=1)
    label_column = label_column or id_column

    def named(points: Points) -> str:
        return f"{label_column} {listed(as_texts(frame[label_column].iloc[points]).tolist(), 3)}"

    if len(broken := np.flatnonzero(~np.isfinite(values).all(axis=1))):
        raise WorkbenchError(
            f"{name} has missing (NaN) or infinite values, in {named(broken)}. "
            "Remove those points, or fill in their values."
        )
    if max(float(values.max()), -float(values.min())) > LARGEST:
        raise WorkbenchError(f"{name} has values beyond ±{LARGEST:g}. Rescale them first.")
    if len(zeros := np.flatnonzero(~values.any(axis=1))):
        notes += (
            f"{ZERO_VECTOR}, so cosine neighbours leave out {named(zeros)}. "
            "Euclidean distance includes every point.",
        )
    values = np.ascontiguousarray(values, np.float32 if values.dtype == np.float32 else np.float64)
    not_targets |= identifiers
    return Vectors(
        values, frame, label_column, name, notes, dimension_names, not_targets, identifiers
    )


def _length_mismatch(count: int, metadata: pd.DataFrame) -> str:
    hint = "They must describe the same points, in the same order."
    if len(metadata) == count + 1 and metadata.shape[1] == 1:
        hint = "A metadata file with one column must have no header line."
    elif len(metadata) == count - 1 and metadata.shape[1] > 1:
        hint = "A metadata file with several columns must start with a header line."
    return f"There are {count:,} vectors but {len(metadata):,} rows of metadata. {hint}"
