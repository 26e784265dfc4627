"""Whether the Radviz picture and the regression tell the same story."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbench.models.least_squares.collinearity import drop_costs, joint_p_values
from workbench.selection.analysis import Analysis
from workbench.selection.fitter import Names
from workbench.wording import listed

# Cosines with the gradient: within 45 degrees of its line, and more than 70 away from it.
_ALONG, _ACROSS = 0.7, 0.35
_WEAK_PLANE, _WEAK_SHARE = 0.1, 0.4


@dataclass(frozen=True)
class Agreement:
    headline: str
    disagreements: tuple[str, ...] = ()


def compare_with_regression(
    analysis: Analysis, kept: Names, alignment: Mapping[str, float], plane_r2: float
) -> Agreement:
    solution = analysis.solve(kept)
    found = f"The plane explains R² = {plane_r2:.2f}"
    if solution is None:
        return Agreement(f"{found}. Too many features are kept for a regression to compare with.")
    found += f", against {solution.r2:.2f} for the regression"
    if plane_r2 < max(_WEAK_PLANE, _WEAK_SHARE * solution.r2):
        return Agreement(f"The picture says little here, so trust the numbers. {found}.")
    p = dict(zip(kept, joint_p_values(solution), strict=True))
    costs = dict(zip(kept, drop_costs(solution), strict=True))
    along = [name for name in alignment if abs(alignment[name]) > _ALONG]
    across = [name for name in alignment if abs(alignment[name]) < _ACROSS]
    disagreements = []
    if hidden := [n for n in across if p[n] < 0.01 and costs[n] > 0.1 * max(costs.values())]:
        disagreements.append(f"Across the arrow, yet needed by the regression: {listed(hidden)}.")
    if flattered := [name for name in along if p[name] > 0.05]:
        disagreements.append(
            f"Along the arrow, yet adding little beside the others: {listed(flattered)}."
        )
    verdict = "partly disagree; trust the regression" if disagreements else "agree"
    return Agreement(f"The picture and the regression {verdict}. {found}.", tuple(disagreements))
