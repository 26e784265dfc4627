"""Cross-validation on fixed, seeded folds, so that every subset is scored on the same ones."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.memory import room_for
from workbench.models.design import Design, Floats, Indices, piece_bytes
from workbench.models.families.linear import orthonormal_rows
from workbench.models.families.separation import newton_slopes
from workbench.models.least_squares.qr import DesignQR, compress, triangular
from workbench.models.least_squares.solution import Solution, independent_columns

FOLDS = 10
_WORK = "Cross-validation"


@dataclass(frozen=True)
class Scores:
    """Pooled over the held-out predictions. NaN where a score does not apply."""

    r2: float = math.nan
    rmse: float = math.nan
    auc: float = math.nan
    pr_auc: float = math.nan


def fold_rows(design: Design, seed: int) -> list[Indices]:
    order = np.random.RandomState(seed).permutation(design.rows)
    if design.binary:
        order = order[np.argsort(design.response.values[order], kind="stable")]
    count = min(FOLDS, design.rows)
    return [np.sort(order[fold::count]) for fold in range(count)]


@dataclass(frozen=True, eq=False)
class Folds:
    """One factor a fold. After this one pass, a subset's score does not touch the rows."""

    qr: DesignQR
    parts: list[Floats]
    fewest_training_rows: int

    @classmethod
    def of(cls, design: Design, qr: DesignQR, seed: int) -> "Folds":
        rows = fold_rows(design, seed)
        lengths = np.append(np.sqrt(design.rows), np.where(qr.lengths > 0, qr.lengths, np.inf))
        terms = int(design.widths.sum())
        held = 8 * min(design.rows, FOLDS * (terms + 2)) * (terms + 2)
        with room_for(held + 4.2 * piece_bytes(len(rows[0]), terms), _WORK):
            parts = [compress(design.pieces(fold)) / lengths for fold in rows]
        return cls(qr, parts, design.rows - len(rows[0]))

    def scores(self, features: Indices) -> Scores:
        columns = np.concatenate([[0], self.qr.terms(features) + 1, [-1]])
        if len(columns) - 1 >= self.fewest_training_rows:
            return Scores()
        with room_for(5 * 8 * sum(map(len, self.parts)) * len(columns), _WORK):
            parts = [part[:, columns] for part in self.parts]
            error = 0.0
            for held_out, test in enumerate(parts):
                train = triangular(np.vstack(parts[:held_out] + parts[held_out + 1 :]))
                # A level absent from the training rows is predicted as the reference level.
                used = independent_columns(train[:, :-1])
                fit = triangular(train[:, np.append(used, -1)])[: len(used)]
                slopes = np.linalg.solve(fit[:, :-1], fit[:, -1])
                error += float(np.sum((test[:, -1] - test[:, used] @ slopes) ** 2))
        return Scores(1 - error, float(self.qr.lengths[-1]) * math.sqrt(error / self.qr.rows))


def logistic_scores(design: Design, solution: Solution, seed: int) -> Scores:
    from sklearn.metrics import average_precision_score, roc_auc_score

    events = design.response.values == 1
    folds = fold_rows(design, seed)
    if min(events.sum(), (~events).sum()) < 2 or solution.rank + 1 >= design.rows - len(folds[0]):
        return Scores()
    with room_for(design.rows * (26 * solution.rank + 150), _WORK):
        matrix = np.vstack([basis for basis, _ in orthonormal_rows(design, solution)])
        matrix *= np.sqrt(design.rows)
        log_odds = np.empty(design.rows)
        for fold in folds:
            slopes = newton_slopes(np.delete(matrix, fold, axis=0), np.delete(events, fold))
            log_odds[fold] = matrix[fold] @ slopes
    return Scores(
        auc=float(roc_auc_score(events, log_odds)),
        pr_auc=float(average_precision_score(events, log_odds)),
    )
