"""`reproduce.py`: refits the final model from `subset.csv` with pandas and statsmodels alone."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pprint import pformat

from workbench.export.subset import confirmation_column
from workbench.export.templating import render
from workbench.models.shapes import Curve, Interaction
from workbench.results.tabulation import CONFIRMED, SELECTED
from workbench.selection.comparison import Comparison
from workbench.selection.preparation.columns import missing_level


def reproduce_script(comparison: Comparison) -> str:
    study, adjustment = comparison.study, comparison.adjustment
    analysis, frame = study.analysis, study.table.frame
    design = analysis.design
    variables = [design.variable(name) for name in study.kept_names]
    gappy = {
        v.name: missing_level(frame[v.name])
        for v in variables
        if v.levels and frame[v.name].hasnans
    }
    levels = {
        v.name: [*map(str, frame[v.name].cat.categories), *filter(None, [gappy.get(v.name)])]
        for v in variables
        if v.levels
    }
    medians = {n: m for n, m in analysis.prepared.medians.items() if n in study.kept_names}
    shapes = study.fitter.design.terms[len(study.features) :]
    # Users' names reach the script only as Python literals.
    constants = {
        "RESPONSE": study.response,
        "EVENT": design.outcome.event,
        "FEATURES": study.kept,
        "LEVELS": levels,
        "BLANKS": {**gappy, **medians},
        "LOGGED": [v.name for v in (*variables, design.response) if v.logged],
        "KNOTS": {t.features[0]: t.knots.tolist() for t in shapes if isinstance(t, Curve)},
        "ORIGINS": {
            name: origin
            for term in shapes
            if isinstance(term, Interaction)
            for name, origin in zip(term.features, term.origins, strict=True)
        },
        "SHAPES": list(study.shapes),
        "CONFIRMATION": confirmation_column(study) if comparison.confirmed else None,
        "LEVEL": comparison.reporting.level,
        "K": adjustment and adjustment.k,
        "SIGMA": adjustment and adjustment.sigma,
        **_without_estimate(comparison),
    }
    return render(
        "reproduce.py.jinja",
        **{name: pformat(value, width=80, sort_dicts=False) for name, value in constants.items()},
        uses={name for name, value in constants.items() if value not in (None, [], {})},
        family=design.outcome.family,
        ratio=analysis.family.ratio.lower().replace(" ", "_"),
        logged_response=design.response.logged,
        hc3=comparison.uses_hc3,
    )


def _without_estimate(comparison: Comparison) -> dict[str, dict[str, Sequence[int | str]]]:
    """For each model. Redundant terms go by position, as one may have its twin's name."""
    found: dict[str, dict[str, Sequence[int | str]]] = defaultdict(dict)
    for title, model in {SELECTED: comparison.after, CONFIRMED: comparison.confirmed}.items():
        if model:
            fitted = [term for term in (*model.intercepts, *model.terms) if not term.redundant]
            found["REDUNDANT"][title] = [i for i, term in enumerate(model.terms) if term.redundant]
            unsure = [term.term for term in fitted if math.isnan(term.se)]
            found["ONE_ROW" if comparison.uses_hc3 else "SEPARATED"][title] = unsure
    return {name: terms for name, terms in found.items() if any(terms.values())}
