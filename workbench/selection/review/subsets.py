"""The best subsets of a study's candidates, and the subsets that the grid can show by name."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.models.arrays import Floats
from workbench.models.families.linear import normal_deviance
from workbench.models.search import BestSubsets, best_subsets
from workbench.runtime.memory import room_for
from workbench.selection.analysis import Analysis
from workbench.selection.rowset import Names, falling
from workbench.selection.state import SomeStudy, StudyState

CURRENT, TOP, BEST = "Your selection", "Top k by importance", "Best k by R²"


def search(analysis: Analysis) -> BestSubsets:
    """Its subsets hold positions in `analysis.by_name`, so column order cannot break a tie."""

    def compute() -> BestSubsets:
        qr = analysis.qr.joint
        blocks = [qr.starts[i] + np.arange(qr.widths[i]) for i in analysis.by_name]
        with room_for(3 * qr.unit.nbytes, "The search for best subsets"):
            return best_subsets(
                qr.unit[:, :-1], qr.response, blocks, per_size=10, max_terms=qr.rows - 2
            )

    return analysis.cache.get(("best subsets",), compute)


def best_label(analysis: Analysis) -> str:
    return "Best" if search(analysis).exact else "Best found"


def best_of_size(analysis: Analysis, size: int) -> list[Names]:
    """The best first. Empty past the sizes that were searched."""
    found = search(analysis).by_size.get(size, [])
    return [analysis.named(np.sort(analysis.by_name[list(subset.features)])) for subset in found]


def best_table(analysis: Analysis, size: int) -> pd.DataFrame:
    """MSE is the residual mean square, as in statsmodels' `mse_resid`."""

    def row(names: Names) -> tuple[str, float, float, float, float]:
        solution = analysis.solve(names)
        assert solution is not None
        mse = float(solution.sigma * analysis.qr.lengths[-1]) ** 2
        deviance, count = normal_deviance(solution), solution.rank + 1
        aic, bic = deviance + 2 * count, deviance + math.log(analysis.qr.rows) * count
        return ", ".join(names), mse, aic, bic, solution.r2

    def compute() -> pd.DataFrame:
        rows = [row(names) for names in best_of_size(analysis, size)]
        table = pd.DataFrame(rows, columns=["Predictors", "MSE", "AIC", "BIC", "R²"])
        void = () if analysis.design.has_one_likelihood else ("AIC", "BIC")
        return table[
            ["Predictors", *(m for m in analysis.family.stand_in.measures if m not in void)]
        ]

    return analysis.cache.get(("best table", size), compute)


def best_by_size(analysis: Analysis) -> pd.DataFrame:
    rows = [
        (size, found[0].r2, ", ".join(best_of_size(analysis, size)[0]))
        for size, found in search(analysis).by_size.items()
        if found
    ]
    return pd.DataFrame(rows, columns=["size", "fit", "features"])


def members(study: StudyState, name: str, importance: Floats, size: int) -> Names:
    """The features of a named subset. `size` is the k of the two that take one."""
    analysis = study.analysis
    if name == CURRENT:
        return study.kept_names
    if name == TOP:
        return analysis.named(np.sort(falling(importance, analysis.by_name)[:size]))
    if name == BEST:
        if found := best_of_size(analysis, size):
            return found[0]
        largest = max(search(analysis).by_size, default=0)
        raise WorkbenchError(f"The search for best subsets stops at {largest} features: lower k.")
    return tuple(feature for feature in study.subsets[name] if feature in analysis.position)


def title(study: StudyState, name: str, size: int) -> str:
    if name == BEST:
        return f"{best_label(study.analysis)} {size} by R²"
    return f"Top {size} by importance" if name == TOP else name


def score_text(analysis: Analysis, names: Names) -> str:
    explained, measure = analysis.explained(names), analysis.objective.measure
    # The legend has little room.
    measure = "explains" if measure.endswith("explained") else measure
    score = "too many terms" if explained is None else f"{measure} {explained:.3f}"
    return f"{counted(len(names), 'feature')}, {score}"


def save_subset(study: SomeStudy, name: str) -> SomeStudy:
    name = name.strip()
    if not name or name in (CURRENT, TOP, BEST, *study.subsets):
        raise WorkbenchError("Give the subset a name that no other subset has.")
    return replace(study, subsets={**study.subsets, name: study.kept_names})
