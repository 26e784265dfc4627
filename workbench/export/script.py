"""`reproduce.py`: refits the final model from `subset.csv` with pandas and statsmodels alone."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pprint import pformat

import numpy as np

from workbench.export.subset import confirmation_column, subset_columns
from workbench.export.templating import render
from workbench.inference.comparison import Comparison
from workbench.models.sampling.sandwich import MOST_CORRECTED
from workbench.models.shapes import Curve, Interaction
from workbench.results.tabulation import CONFIRMED, SELECTED
from workbench.selection import StudyState
from workbench.selection.preparation.columns import is_numeric, level_order, missing_level
from workbench.selection.preparation.orders import known_order
from workbench.selection.preparation.outcomes import levels_of


def reproduce_script(comparison: Comparison) -> str:
    study, adjustment = comparison.study, comparison.adjustment
    outcome, family = study.outcome, study.family
    shapes = study.rowset.design.terms[len(study.features) :]
    marks = [confirmation_column(study)] if comparison.confirmed else []
    # Users' names reach the script only as Python literals.
    constants = {
        "RESPONSE": study.response,
        "FEATURES": study.kept,
        "COLUMNS": subset_columns(study) + marks,
        **{role.upper(): column for role, column in study.options.roles.items()},
        **_encoding(study),
        "RATINGS": list(outcome.observed.levels) if family.chances(outcome) else None,
        "SCORES": np.cumsum([(readout := family.readout(outcome)).constant, *readout.mix]).tolist()
        if family.chances(outcome)
        else None,
        "SHAPES": list(study.shapes),
        "KNOTS": {t.features[0]: t.knots.tolist() for t in shapes if isinstance(t, Curve)},
        "ORIGINS": {
            name: origin
            for term in shapes
            if isinstance(term, Interaction)
            for name, origin in zip(term.features, term.origins, strict=True)
        },
        "CONFIRMATION": marks[0] if marks else None,
        "LEVEL": comparison.reporting.level,
        "K": adjustment and adjustment.k,
        "SIGMA": (adjustment and adjustment.sigma) or None,
        **_without_estimate(comparison),
        "IMPUTED": _imputations(comparison),
    }
    used = {
        name: value
        for name, value in constants.items()
        if value not in (None, [], {}) or name == "FEATURES"
    }
    return render(
        "reproduce.py.jinja",
        constants={
            name: pformat(value, width=80, sort_dicts=False, compact=True)
            for name, value in used.items()
        },
        family=family.name,
        ratio=family.ratio.lower().replace(" ", "_"),
        is_relative=outcome.is_relative,
        is_robust=comparison.after.fit.is_robust,
        most_corrected=MOST_CORRECTED,
    )


def _encoding(study: StudyState) -> dict[str, object]:
    design, frame, options = study.analysis.design, study.table.frame, study.options
    variables = [design.variable(name) for name in study.kept_names]
    orders = {v.name: level_order(v.name, frame[v.name], options) for v in variables if v.levels}
    blanks = {name: missing_level(frame[name]) for name in orders if frame[name].hasnans}
    medians = {n: m for n, m in study.analysis.prepared.medians.items() if n in study.kept_names}
    codes = {}
    for variable in filter(None, (design.outcome.observed, design.outcome.status)):
        column = frame[variable.name]
        if variable.levels:
            # Every outcome that is not the event counts as 0.
            place = {level: index for index, level in enumerate(variable.levels)}
            codes[variable.name] = {level: place.get(level, 0) for level in levels_of(column)}
        elif not is_numeric(column):
            order = known_order(column) or levels_of(column)
            codes[variable.name] = {level: index for index, level in enumerate(order, 1)}
    return {
        "CODES": codes,
        "LEVELS": {
            name: levels[:-1] if name not in blanks else levels
            for name, (levels, _) in orders.items()
        },
        "MERGED": {name: aliases for name, (_, aliases) in orders.items() if aliases},
        "BLANKS": {**blanks, **medians},
        "LOGGED": [v.name for v in (*variables, design.response) if (not v.scale.keeps_units)],
    }


def _imputations(comparison: Comparison) -> dict[str, dict[str, list[list[float]]]]:
    models = {SELECTED: comparison.after, CONFIRMED: comparison.confirmed}
    found = {
        title: {
            v.name: v.imputed.tolist() for v in model.fit.design.variables if v.imputed is not None
        }
        for title, model in models.items()
        if model
    }
    return found if any(found.values()) else {}


def _without_estimate(comparison: Comparison) -> dict[str, dict[str, Sequence[int | str]]]:
    """For each model. Redundant terms go by position, as one may have its twin's name."""
    found: dict[str, dict[str, Sequence[int | str]]] = defaultdict(dict)
    for title, model in {SELECTED: comparison.after, CONFIRMED: comparison.confirmed}.items():
        if model:
            fitted = [term for term in (*model.intercepts, *model.terms) if not term.redundant]
            found["REDUNDANT"][title] = [i for i, term in enumerate(model.terms) if term.redundant]
            found["SEPARATED"][title] = [term.term for term in fitted if math.isnan(term.estimate)]
            found["NO_ERROR"][title] = [term.term for term in fitted if math.isnan(term.se)]
    return {name: terms for name, terms in found.items() if any(terms.values())}
