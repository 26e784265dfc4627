"""Where a study stands, and what a decision would do to it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from workbench.messages.wording import counted
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.strength import signed_strength
from workbench.models.shapes import Shape
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.rowset import Names, without
from workbench.selection.state import StudyState


def largest_vif(study: StudyState) -> float:
    solution = study.analysis.solve(study.kept_names)
    return float(vifs(solution).max()) if solution and study.kept_names else math.nan


def cost_of(study: StudyState, decisions: Iterable[Decision]) -> str:
    return _change(study, study.situation.after(decisions).kept)


def cost_of_toggling(study: StudyState, name: str) -> str:
    """Of dropping a kept feature, or restoring a dropped one."""
    if name not in study.dropped:
        return _change(study, without(study.kept_names, [name]))
    back = [why.shape for why in study.shapes_lost_with(name)]
    return _change(study, study.analysis.in_table_order([*study.kept_names, name]), back)


def _change(study: StudyState, kept: Names, added: Sequence[Shape] = ()) -> str:
    rowset = study.analysis.with_shapes((*study.shapes, *added))
    shapes = (
        [term for term in rowset.design.terms if term.is_shape] if study.shapes or added else []
    )
    staying = [term.name for term in shapes if set(term.features) <= set(kept)]
    now, then = study.rowset.explained(study.terms), rowset.explained((*kept, *staying))
    lost = len(shapes) - len(staying)
    note = f", as {counted(lost, 'shape')} would go too" if lost else ""
    note = f", with the {counted(len(added), 'shape')} that it had" if added else note
    return _from_and_to(study.analysis.objective.measure, now, then) + note


def _from_and_to(measure: str, now: float | None, then: float | None) -> str:
    if then is None:
        return f"{measure} is not defined with this many terms"
    if now is None:
        return f"{measure} becomes {then:z.4f}"
    before, after = f"{now:z.4f}", f"{then:z.4f}"
    return (
        f"{measure} stays at {after}"
        if before == after
        else f"{measure} goes from {before} to {after}"
    )


@dataclass(frozen=True)
class Cost:
    """What the model explained before a decision and after it. None is "too many terms"."""

    measure: str
    before: float | None
    after: float | None


def costs_paid(study: StudyState) -> list[Cost]:
    """For each decision, by the measure that the pages show.

    A decision records only the R² of least squares. That stands where the measure is the same, and
    where the rows that it was taken on are gone.
    """
    measure, straight = study.analysis.objective.measure, study.family.straight_share

    @cache
    def explained(batch: int) -> float | None:
        then = replace(study, decisions=tuple(d for d in study.decisions if d.batch <= batch))
        return then.rowset.explained(then.terms)

    def cost(decision: Decision) -> Cost:
        if measure != straight and not decision.on_earlier_data:
            return Cost(measure, explained(decision.batch - 1), explained(decision.batch))
        recorded = (decision.evidence.get(key) for key in ("r2_before", "r2_after"))
        return Cost(straight, *(r2 if isinstance(r2, float) else None for r2 in recorded))

    return list(map(cost, study.decisions))


def partners(study: StudyState, name: str, most: int = 3) -> list[tuple[str, float]]:
    """The candidates most strongly related to this one, with their signed strengths."""
    analysis = study.analysis
    own = analysis.positions([name])
    signed = signed_strength(analysis.qr, own, np.arange(len(analysis.names)))[0]
    order = [i for i in np.argsort(-np.abs(signed), kind="stable")[: most + 1] if i != own[0]]
    return [(analysis.names[i], float(signed[i])) for i in order[:most]]


def pair_choice(study: StudyState, keep: str, drop: str, both: bool, reason: str) -> Decision:
    """The person's own answer to one pair: keep the first alone, or both."""
    strength = abs(study.analysis.strength_between(keep, drop))
    evidence: dict[str, float | str] = {"partner": keep, "strength": strength}
    if both:
        why = reason or f"both are wanted, at strength {strength:.2f}"
        return Decision(drop, Action.KEEP_BOTH, Step.PAIRS, why, evidence, subject=keep)
    why = reason or f"'{keep}' was preferred (strength {strength:.2f})"
    return Decision(drop, Action.DROP, Step.PAIRS, why, evidence)
