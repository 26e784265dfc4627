"""Where a study stands, and what a decision would do to it."""

import math
from collections.abc import Iterable

import numpy as np

from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.strength import signed_strength
from workbench.selection.analysis import Names
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.study import Study
from workbench.selection.suggestions import without


def largest_vif(study: Study) -> float:
    solution = study.analysis.solve(study.kept_names)
    return float(vifs(solution).max()) if solution and study.kept_names else math.nan


def cost_of(study: Study, drops: Iterable[Decision]) -> str:
    return _change(study, without(study.kept_names, [drop.feature for drop in drops]))


def cost_of_toggling(study: Study, name: str) -> str:
    """Of dropping a kept feature, or restoring a dropped one."""
    if name in study.dropped:
        return _change(study, study.analysis.in_table_order([*study.kept_names, name]))
    return _change(study, without(study.kept_names, [name]))


def _change(study: Study, kept: Names) -> str:
    now, then = study.analysis.r2(study.kept_names), study.analysis.r2(kept)
    if then is None:
        return "R² is not defined with this many terms"
    if now is None:
        return f"R² becomes {then:.4f}"
    before, after = f"{now:.4f}", f"{then:.4f}"
    return f"R² stays at {after}" if before == after else f"R² goes from {before} to {after}"


def partners(study: Study, name: str, most: int = 3) -> list[tuple[str, float]]:
    """The candidates most strongly related to this one, with their signed strengths."""
    analysis = study.analysis
    own = analysis.design.positions([name])
    signed = signed_strength(analysis.qr, own, np.arange(len(analysis.names)))[0]
    order = [i for i in np.argsort(-np.abs(signed), kind="stable")[: most + 1] if i != own[0]]
    return [(analysis.names[i], float(signed[i])) for i in order[:most]]


def pair_choice(study: Study, keep: str, drop: str, both: bool, reason: str) -> Decision:
    """The person's own answer to one pair: keep the first alone, or both."""
    strength = abs(study.analysis.strength_between(keep, drop))
    evidence: dict[str, float | str] = {"partner": keep, "strength": strength}
    if both:
        why = reason or f"both are wanted, at strength {strength:.2f}"
        return Decision(drop, Action.KEEP_BOTH, Step.PAIRS, why, evidence, subject=keep)
    why = reason or f"'{keep}' was preferred (strength {strength:.2f})"
    return Decision(drop, Action.DROP, Step.PAIRS, why, evidence)
