"""Ranks metadata columns by how well one linear direction predicts them on points left out."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Floats, Points, Progress, centred, unreported
from workbench.projector.metadata import MOST_LEVELS, as_levels, as_numbers
from workbench.projector.vectors import Vectors
from workbench.runtime.subsample import seeded_sample

FOLDS = 5
FEWEST_POINTS = 20
_MOST_POINTS, _MOST_POINTS_IF_WIDE, _WIDE = 5_000, 1_500, 500
_MOST_COLUMNS = 200
# Multiples of the mean squared length of a column, so that units do not matter.
_PENALTIES = np.logspace(-6, 3, 19)


@dataclass(frozen=True, eq=False)
class Direction:
    column: str
    # For a category: the level that is best told from all the others.
    level: str | None
    # Cross-validated R². Below 0 means worse than guessing the mean.
    score: float
    points: int
    weights: Floats

    @property
    def name(self) -> str:
        return self.column if self.level is None else f"{self.column} = {self.level}"


@dataclass(frozen=True, eq=False)
class Ranking:
    directions: list[Direction]
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Target:
    column: str
    level: str | None
    values: Floats


def suggest_directions(
    vectors: Vectors, points: Points, progress: Progress = unreported
) -> Ranking:
    if len(points) < FEWEST_POINTS:
        raise WorkbenchError(
            f"Too few points: suggesting a direction needs {FEWEST_POINTS}, "
            f"and there are {len(points)}."
        )
    most = _MOST_POINTS_IF_WIDE if vectors.values.shape[1] > _WIDE else _MOST_POINTS
    used = points[seeded_sample(len(points), most)]
    columns = [
        str(name) for name in vectors.metadata.columns[1:] if name not in vectors.not_targets
    ]
    notes = []
    if len(used) < len(points):
        notes.append(f"Fitted on a seeded sample of {len(used):,} points.")
    if len(columns) > _MOST_COLUMNS:
        notes.append(f"Only the first {_MOST_COLUMNS} of {len(columns):,} columns were tried.")

    # Columns with the same blanks share their decompositions.
    groups: dict[bytes, list[_Target]] = defaultdict(list)
    for column in columns[:_MOST_COLUMNS]:
        for target in _targets(vectors, used, column):
            groups[(~np.isnan(target.values)).tobytes()].append(target)
    found: list[Direction] = []
    for done, (mask, targets) in enumerate(groups.items()):
        known = np.frombuffer(mask, dtype=np.bool_)
        steps = np.linspace(done, done + 1, FOLDS + 1) / len(groups)
        found += _fit(centred(vectors.values[used[known]]), targets, known, progress, steps)

    best: dict[str, Direction] = {}
    # Of two levels, each mirrors the other: take the later, as "yes" follows "no".
    found.reverse()
    for direction in sorted(found, key=lambda one: -round(one.score, 9)):
        best.setdefault(direction.column, direction)
    if not best:
        raise WorkbenchError(
            "There is no column to suggest a direction for. That takes a number, or a category "
            f"of at most {MOST_LEVELS} levels, that varies and is not itself part of the vectors."
        )
    return Ranking(list(best.values()), tuple(notes))


def _targets(vectors: Vectors, points: Points, name: str) -> list[_Target]:
    column = vectors.column(name).iloc[points]
    numbers = as_numbers(column)
    if numbers is not None:
        known = numbers[~np.isnan(numbers)]
        usable = len(known) >= FEWEST_POINTS and np.ptp(known) > 0
        return [_Target(name, None, numbers)] if usable else []
    levels = as_levels(column)
    counts = np.bincount(levels.codes[levels.codes >= 0], minlength=len(levels.names))
    if len(levels.names) > MOST_LEVELS or counts.sum() < FEWEST_POINTS:
        return []
    return [
        _Target(name, level, np.where(levels.codes < 0, np.nan, levels.codes == code))
        for code, level in enumerate(levels.names)
        if FOLDS <= counts[code] <= counts.sum() - FOLDS
    ]


def _fit(
    values: Floats,
    targets: list[_Target],
    known: NDArray[np.bool_],
    progress: Progress,
    steps: Floats,
) -> list[Direction]:
    """Ridge regression. Each fold chooses its penalty without the points that score it."""
    from sklearn.linear_model import RidgeCV
    from sklearn.model_selection import KFold

    spread = np.linalg.norm(values) / np.sqrt(values.shape[1])
    if spread == 0:
        return []
    values /= spread
    wanted = centred(np.column_stack([target.values[known] for target in targets]))
    wanted /= wanted.std(axis=0)
    ridge = RidgeCV(_PENALTIES, alpha_per_target=True)
    predicted = np.empty_like(wanted)
    for step, (train, test) in zip(
        steps, KFold(FOLDS, shuffle=True, random_state=0).split(values), strict=False
    ):
        progress(float(step))
        ridge.fit(values[train], wanted[train])
        predicted[test] = ridge.predict(values[test]).reshape(len(test), -1)
    scores = 1 - ((wanted - predicted) ** 2).mean(axis=0)
    weights = ridge.fit(values, wanted).coef_.reshape(len(targets), -1)
    return [
        Direction(target.column, target.level, float(score), len(values), w / np.linalg.norm(w))
        for target, score, w in zip(targets, scores, weights, strict=True)
        if w.any()
    ]
