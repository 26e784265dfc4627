"""The full records of a study: every coefficient, and every decision."""

import pandas as pd

from workbench.inference.coefficient_estimates import to_report
from workbench.inference.comparison import Comparison
from workbench.messages.wording import capitalised, listed
from workbench.models.transforms import TRANSFORMS
from workbench.results.digits import DASH
from workbench.results.document import Column, Line, Table
from workbench.selection import Action, Decision, StudyState
from workbench.selection.advice.costs import costs_paid

_TITLES = ["No.", "Feature", "Decision", "Step", "Reason"]


def coefficient_frame(comparison: Comparison) -> pd.DataFrame:
    """Every term of every model, at full precision."""
    rows = []
    for name, model in comparison.models.items():
        for term in (*model.intercepts, *model.terms):
            row = {
                "model": name,
                "term": term.term,
                "feature": term.feature,
                "reference": term.reference,
                "estimate": term.estimate,
                "se": term.se,
                "ci_low": term.ci[0],
                "ci_high": term.ci[1],
                "adjusted_low": term.adjusted_ci[0],
                "adjusted_high": term.adjusted_ci[1],
                "p": term.p,
                "vif": term.vif,
                "std_estimate": term.std_estimate,
                "std_low": term.std_ci[0],
                "std_high": term.std_ci[1],
                "level": comparison.reporting.level,
                "errors": comparison.errors,
            }
            if (scale := model.family.coefficient_scale).is_ratio:
                names = (f"{scale.name.split()[0]}_{end}" for end in ("ratio", "low", "high"))
                row |= dict(zip(names, scale.of(term.estimate, *term.ci), strict=True))
            (low, high), p = to_report(comparison, model, term)
            rows.append(row | {"reported_low": low, "reported_high": high, "reported_p": p})
    return pd.DataFrame(rows)


def log_table(study: StudyState) -> Table:
    """A record keeps the file's own names."""
    measure, lines, records = study.analysis.objective.measure, [], []
    for one, cost in zip(study.decisions, costs_paid(study), strict=True):
        cells = one.feature, action_text(one), str(one.step), one.reason or "no reason given"
        change = " to ".join(DASH if v is None else f"{v:z.4f}" for v in (cost.before, cost.after))
        lines.append(
            Line((str(one.batch), *cells, f"{cost.measure} " * (cost.measure != measure) + change))
        )
        records.append((one.batch, *cells, cost.before, cost.after, cost.measure))
    note = study.family.share_note if measure == study.family.share else ""
    return Table(
        "Every decision, in the order taken",
        [Column(title, is_text=True) for title in (*_TITLES, capitalised(measure))],
        lines,
        [note] if note else (),
        pd.DataFrame(records, columns=[*_TITLES, "r2_before", "r2_after", "measure"]),
        "Log",
    )


def action_text(decision: Decision) -> str:
    what = str(decision.action)
    if decision.action is Action.KEEP_BOTH:
        what = f"keep beside '{decision.subject}'"
    elif decision.action is Action.CHUNK:
        what = f"count in the chunk '{decision.subject}'" if decision.subject else "count alone"
    elif decision.action in (Action.SHAPE, Action.UNSHAPE):
        shape = "interaction" if decision.subject else "curve"
        what = f"{what.split()[0]} the {shape} of {listed(decision.shape)}"
    elif decision.action is Action.SCALE:
        noun = TRANSFORMS[decision.subject].noun
        what = f"take the {noun}" if noun else "keep its own units"
    elif decision.action is Action.MERGE:
        what = (
            f"merge the level '{decision.subject}'" if decision.subject else "keep its levels apart"
        )
    return what + " (after the look at the confirmation rows)" * decision.after_look
