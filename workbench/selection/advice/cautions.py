"""Warnings that the simple rules would miss: what was found, why it matters, what to do."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from workbench.messages.wording import listed, p_text, vif_text
from workbench.models.least_squares.collinearity import explainers, joint_p_values, vifs
from workbench.selection.analysis import Analysis
from workbench.selection.rowset import Names
from workbench.selection.settings import VIF_LIMIT

_JOINT_P = 0.01
_TOO_STRONG = 0.95
_FEW_ROWS = 5


@dataclass(frozen=True)
class Caution:
    feature: str
    message: str


def weak_but_useful(analysis: Analysis, model: Names, weak: Collection[str]) -> list[Caution]:
    """The features among `weak` that matter beside the others in `model`."""
    solution = analysis.solve(model)
    if solution is None or not weak:
        return []
    weak = set(weak)
    found = [(p, name) for name, p in zip(model, joint_p_values(solution), strict=True)]
    return [
        Caution(
            name,
            f"'{name}' is weak alone (relevance {analysis.relevance_of(name):.2f}) but matters "
            f"beside the others ({p_text(p)}). Consider keeping it.",
        )
        for p, name in sorted(pair for pair in found if pair[1] in weak and pair[0] < _JOINT_P)
    ]


def suspiciously_strong(analysis: Analysis, kept: Names) -> list[Caution]:
    strong = set(analysis.named(np.flatnonzero(analysis.relevance > _TOO_STRONG)))
    return [
        Caution(
            name,
            f"'{name}' follows the response very closely (relevance "
            f"{analysis.relevance_of(name):.3f}) and may be the response in disguise. If it was "
            "computed from the response, or is known only afterwards, drop it.",
        )
        for name in analysis.most_relevant([name for name in kept if name in strong])
    ]


def doubtful_pairs(analysis: Analysis, pairs: Iterable[tuple[str, str]]) -> list[Caution]:
    """Pairs of categories in which levels with very few rows can make a strength by chance."""

    def is_thin(name: str) -> bool:
        variable = analysis.variable(name)
        count = analysis.outcome.sampling.count
        return bool(variable.levels) and count(variable.values, 0).min() < _FEW_ROWS

    return [
        Caution(
            name,
            f"'{name}' and '{partner}' both have levels with very few rows, which alone can make "
            "their strength high. Check that they really say the same thing.",
        )
        for name, partner in pairs
        if is_thin(name) and is_thin(partner)
    ]


def overlapping(analysis: Analysis, kept: Names, most: int = 5) -> list[Caution]:
    """High VIFs, the largest first. A total beside its parts passes every pair test."""
    solution = analysis.solve(kept)
    if solution is None:
        return []
    vif = dict(zip(kept, vifs(solution).round(6), strict=True))
    high = [name for name in reversed(analysis.most_relevant(kept)) if vif[name] > VIF_LIMIT]
    cautions = []
    for name in sorted(high, key=lambda name: -vif[name])[:most]:
        others = listed(analysis.named(explainers(solution, analysis.position[name])))
        message = (
            f"'{name}' overlaps heavily with {others} (VIF {vif_text(vif[name])}), "
            "which widens its interval."
            if np.isfinite(vif[name])
            else f"'{name}' is exactly dependent on {others}, so their parts cannot be told apart."
        )
        cautions.append(Caution(name, message))
    return cautions
