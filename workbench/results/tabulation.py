"""The tables of results that the app, the summary and the report share."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.inference.model import Coefficient, Interval, Model
from workbench.messages.wording import number, percent, vif_text
from workbench.models.block_test import wald_p
from workbench.models.families import Family
from workbench.models.shapes import shape_name
from workbench.results.changes import term_changes
from workbench.results.narrative import ordinary_name
from workbench.selection import Action, StudyState

ALL, SELECTED, CONFIRMED = "All features", "Selection", "Confirmation rows"


def named_models(comparison: Comparison) -> dict[str, Model]:
    models = {ALL: comparison.before, SELECTED: comparison.after, CONFIRMED: comparison.confirmed}
    return {name: model for name, model in models.items() if model}


def fit_table(comparison: Comparison) -> pd.DataFrame:
    """One column a model, as text."""

    def measures(model: Model) -> dict[str, str]:
        scores = {label: model.measures[key] for key, label in model.family.measure_labels.items()}
        return {
            "Features": f"{len(model.fit.design.by_name):,}",
            **{name: number(score, ".4f") for name, score in scores.items()},
            "AIC": number(model.aic, ",.1f"),
            "BIC": number(model.bic, ",.1f"),
            "Largest VIF": vif_text(model.largest_vif),
            "Rows": f"{model.rows:,}",
        }

    return pd.DataFrame({name: measures(model) for name, model in named_models(comparison).items()})


def converter(term: Coefficient, family: Family, standardised: bool) -> Callable[[float], float]:
    """From a term's own units to those on show: standardised or not, and ratios."""
    scale = term.shown_scale if standardised else 1.0

    def convert(value: float) -> float:
        with np.errstate(over="ignore"):
            return float(np.exp(value * scale)) if family.ratio else value * scale

    return convert


def estimate_name(family: Family, standardised: bool) -> str:
    if family.ratio:
        return f"{family.ratio} per {'standard deviation' if standardised else 'unit'}, or level"
    return "Standardised coefficient" if standardised else "Coefficient in original units"


def term_label(term: Coefficient) -> str:
    return term.term if term.reference is None else f"{term.term} vs {term.reference}"


def interval_text(interval: Interval, convert: Callable[[float], float], pattern: str) -> str:
    if math.isnan(interval[0]):
        return "–"
    return " to ".join(number(convert(end), pattern) for end in interval)


def _cells(
    term: Coefficient, comparison: Comparison, standardised: bool, kind: str
) -> dict[str, str]:
    family, level = comparison.after.family, percent(comparison.reporting.level)
    convert = converter(term, family, standardised)
    pattern = ".3f" if standardised and not family.ratio else ".4g"
    row = {
        "Term": term_label(term),
        estimate_name(family, standardised): number(convert(term.estimate), pattern),
        f"{level} interval ({kind})": interval_text(term.ci, convert, pattern),
        f"p ({kind.split(',')[0]})": _p_cell(term.p),
    }
    if not math.isnan(term.adjusted_ci[0]):
        row["Selection-adjusted interval"] = interval_text(term.adjusted_ci, convert, pattern)
    return row


def _p_cell(p: float) -> str:
    return "< 0.001" if p < 0.001 else number(p, ".3f")


def _shape_rows(model: Model, kind: str) -> list[dict[str, str]]:
    """One row and one test for each shape. A curve's includes its straight part."""
    rows = []
    for term in model.fit.design.terms:
        if term.is_shape:
            is_curve = len(term.features) == 1
            p = wald_p(model.fit, [term.name, *term.features * is_curve])
            name = f"{term.features[0]} (curve)" if is_curve else f"{term.name} (interaction)"
            rows.append({"Term": name, f"p ({kind.split(',')[0]})": _p_cell(p)})
    return rows


def shape_note(study: StudyState) -> list[str]:
    if not study.shapes:
        return []
    partnered = (
        " A feature in an interaction has its coefficient at its partner's mean or reference level."
    )
    return [
        "A shape has no single coefficient, so it gets one test: read it from the effect plots."
        + partnered * any(shape[1:] for shape in study.shapes)
    ]


def _with_units(
    table: pd.DataFrame, terms: list[Coefficient], study: StudyState, standardised: bool
) -> pd.DataFrame:
    units = [study.table.descriptions.get(term.feature, "") for term in terms]
    if any(units) and not standardised:
        table.insert(1, "Unit or label", units + [""] * (len(table) - len(units)))
    return table


def response_unit(study: StudyState) -> list[str]:
    unit = study.table.descriptions.get(study.response)
    return [f"The file gives the unit or label of '{study.response}' as '{unit}'."] if unit else []


def _intercept(model: Model, standardised: bool) -> list[Coefficient]:
    return [] if standardised or model.family.ratio else list(model.intercepts)


def reading_table(comparison: Comparison, standardised: bool) -> pd.DataFrame:
    """The selected model's coefficients, as text."""
    kind = ordinary_name(comparison)
    rows = [
        _cells(t, comparison, standardised, kind)
        for t in _intercept(comparison.after, standardised)
    ]
    changes = [
        c for c in term_changes(comparison) if (c.after.feature,) not in comparison.study.shapes
    ]
    for change in changes:
        row = _cells(change.after, comparison, standardised, kind)
        row["VIF"] = vif_text(change.after.vif)
        if (abs(change.narrowed) >= 0.05 or change.flag) and comparison.study.dropped:
            width = f"{abs(change.narrowed):.0%} {'narrower' if change.narrowed >= 0 else 'wider'}"
            row["Change"] = ", ".join(
                filter(None, [width * (abs(change.narrowed) >= 0.05), change.flag])
            )
        rows.append(row)
    terms = [*_intercept(comparison.after, standardised), *(change.after for change in changes)]
    rows += _shape_rows(comparison.after, kind)
    return _with_units(pd.DataFrame(rows).fillna(""), terms, comparison.study, standardised)


def confirmed_table(comparison: Comparison, model: Model, standardised: bool) -> pd.DataFrame:
    study = comparison.study
    straight = [
        t for t in model.terms if t.feature in study.kept_names and (t.feature,) not in study.shapes
    ]
    terms = [*_intercept(model, standardised), *straight]
    rows = [_cells(term, comparison, standardised, "confirmed") for term in terms]
    rows += _shape_rows(model, "confirmed")
    return _with_units(pd.DataFrame(rows).fillna(""), terms, comparison.study, standardised)


def coefficient_frame(comparison: Comparison) -> pd.DataFrame:
    """Every term of every model, at full precision."""
    rows = []
    for name, model in named_models(comparison).items():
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
            if ratio := model.family.ratio:
                ratios = map(converter(term, model.family, False), (term.estimate, *term.ci))
                names = (f"{ratio.split()[0].lower()}_{end}" for end in ("ratio", "low", "high"))
                row |= dict(zip(names, ratios, strict=True))
            rows.append(row)
    return pd.DataFrame(rows)


def log_table(study: StudyState) -> pd.DataFrame:
    """Every decision in order, as text."""
    rows = []
    for decision in study.decisions:
        what = str(decision.action)
        if decision.action is Action.KEEP_BOTH:
            what = f"keep beside '{decision.subject}'"
        elif decision.action is Action.CHUNK:
            what = f"count in the chunk '{decision.subject}'" if decision.subject else "count alone"
        elif decision.action in (Action.SHAPE, Action.UNSHAPE):
            what = f"{what.split()[0]} '{shape_name(decision.shape)}'"
        if decision.after_look:
            what += " (after the look at the confirmation rows)"
        fits = (decision.evidence.get(key) for key in ("r2_before", "r2_after"))
        change = " to ".join(f"{fit:.4f}" if isinstance(fit, float) else "–" for fit in fits)
        reason = decision.reason or "no reason given"
        rows.append(
            (str(decision.batch), decision.feature, what, str(decision.step), reason, change)
        )
    return pd.DataFrame(rows, columns=["No.", "Feature", "Decision", "Step", "Reason", "R²"])
