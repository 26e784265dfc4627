"""What the selection did to each coefficient."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from workbench.inference.coefficient_estimates import estimate_of
from workbench.inference.comparison import Comparison
from workbench.inference.model import Coefficient
from workbench.messages.wording import counted
from workbench.results.digits import value_of

# A move counts when it exceeds both this many standard errors and this share of the estimate.
_MOVED_ERRORS = 2.0
_MOVED_SHARE = 0.25
# The least change in an interval's width that is worth a word.
NOTICEABLE = 0.05


@dataclass(frozen=True)
class Change:
    after: Coefficient
    before: Coefficient | None
    confirmed: Coefficient | None
    # The share of its width that the ordinary interval lost; negative when it grew.
    narrowed: float = math.nan
    flag: str = ""
    warning: str = ""

    @property
    def summary(self) -> str:
        width = f"{abs(self.narrowed):.0%} {'narrower' if self.narrowed >= 0 else 'wider'}"
        return ", ".join(filter(None, [width * (abs(self.narrowed) >= NOTICEABLE), self.flag]))


def term_changes(comparison: Comparison) -> list[Change]:
    """One for each own column of a kept feature. Shapes had no part in the model before."""
    before, confirmed = (
        {(term.feature, term.term): term for term in model.terms} if model else {}
        for model in (comparison.before, comparison.confirmed)
    )
    # In an exact fit the intervals, and the estimates that should be zero, are rounding error.
    exact = comparison.before is not None and comparison.before.is_exact
    changes, shaped = [], {name for shape in comparison.study.shapes for name in shape}
    own = [term for term in comparison.after.terms if term.feature in comparison.study.kept_names]
    for term, culprit in zip(own, _culprits(comparison, len(own)), strict=True):
        key = term.feature, term.term
        old, check = before.get(key), confirmed.get(key)
        if check and check.reference != term.reference:
            check = None  # measured against another level, so not the same coefficient
        if (
            term.feature in shaped
            or term.feature in comparison.study.block
            or old is None
            or not old.ci[1] > old.ci[0]
            or math.isnan(term.se)
            or exact
        ):
            changes.append(Change(term, old, check))
            continue
        narrowed = 1 - (term.ci[1] - term.ci[0]) / (old.ci[1] - old.ci[0])
        changes.append(
            Change(term, old, check, narrowed, *_warning(comparison, old, term, culprit))
        )
    return changes


def move_warnings(comparison: Comparison) -> list[str]:
    """One for each feature: a category's levels mostly move together."""
    moved = (change for change in term_changes(comparison) if change.warning)
    warnings = []
    for name, group in groupby(moved, key=lambda change: change.after.feature):
        first, *rest = group
        likewise = f" {counted(len(rest), 'more level')} of '{name}' moved too." * bool(rest)
        warnings.append(first.warning + likewise)
    return warnings


def _warning(
    comparison: Comparison, old: Coefficient, new: Coefficient, culprit: str
) -> tuple[str, str]:
    move = abs(new.estimate - old.estimate)
    if old.estimate * new.estimate < 0:
        flag = "sign flipped"
    elif move > _MOVED_ERRORS * new.se and move > _MOVED_SHARE * abs(old.estimate):
        flag = "moved a lot"
    else:
        return "", ""
    # Hausman's test. A move that the wide interval before allowed for is only a gain in precision.
    if move < _MOVED_ERRORS * math.sqrt(max(old.se**2 - new.se**2, 0.0)):
        return flag, ""
    assert comparison.before is not None
    scale = comparison.after.family.coefficient_scale
    then, now = (
        value_of(estimate_of(comparison, model, term, standardised=True))
        for model, term in ((comparison.before, old), (comparison.after, new))
    )
    found = (
        f"'{new.term}': {flag} ({f'{scale.name} ' * scale.is_ratio}{then} to {now}, standardised)"
    )
    if all(term.ci[0] <= 0 <= term.ci[1] for term in (old, new)):
        none = "1" if scale.is_ratio else "zero"
        return flag, f"{found}, but both intervals include {none}, so neither sign was clear."
    if not culprit:
        return flag, f"{found}, since features were dropped or shapes were added."
    return flag, (
        f"{found}, mostly from dropping '{culprit}'. If that is a confounder, restore it."
    )


def _culprits(comparison: Comparison, count: int) -> list[str]:
    """For each kept term, the dropped feature whose part it took over most.

    By the omitted-variable formula, that part is the dropped term's slope times its
    regression on the kept term.
    """
    study, before = comparison.study, comparison.before
    analysis, kept = study.analysis, study.analysis.solve(study.kept_names)
    names = [""] * count
    if before is None or kept is None or not study.dropped or study.shapes or before.fit.blocks[1:]:
        return names
    qr = analysis.qr
    dropped = analysis.positions(analysis.in_table_order(list(study.dropped)))
    terms = qr.columns(dropped)
    gone = [before.terms[term] for term in terms]
    slopes = (
        np.array([0.0 if term.redundant else term.estimate for term in gone]) * qr.deviations[terms]
    )
    # A term that separates the outcomes has an infinite slope.
    slopes[np.isnan(slopes)] = 1e6
    overlap = qr.unit[:, kept.columns].T @ qr.unit[:, terms]
    parts = kept.inverse @ (kept.inverse.T @ overlap) * slopes
    widths = qr.widths[dropped]
    by_feature = np.add.reduceat(parts, np.cumsum(widths) - widths, axis=1)
    places = np.searchsorted(qr.columns(kept.features), kept.columns)
    for place, largest in zip(places, np.abs(by_feature).argmax(axis=1), strict=True):
        names[place] = analysis.names[dropped[largest]]
    return names
