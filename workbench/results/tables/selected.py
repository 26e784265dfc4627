"""One model's coefficients with their overlap, and the measures of the models side by side."""

import math

import pandas as pd

from workbench.inference.coefficient_estimates import estimate_of, joint_p
from workbench.inference.comparison import Comparison
from workbench.inference.model import Model
from workbench.messages.text import Words
from workbench.messages.wording import vif_text
from workbench.results.changes import term_changes
from workbench.results.digits import estimate_cell, measure_cell, p_cell
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming
from workbench.results.tables.footnotes import intervals_note, scale_note, shape_notes
from workbench.results.tables.models import NUMBERS, estimate_title, numbers_of

_NUMBERS = ["feature", *NUMBERS[:3], "vif", *NUMBERS[3:]]
_FEATURE, _CHANGE = "Feature", "Change"


def coefficient_table(comparison: Comparison, model: Model, standardised: bool) -> Table:
    """Of the selected model, on the rows that chose it or on the confirmation rows."""
    study, naming = comparison.study, Naming(comparison.study)
    title = (
        model.family.coefficient_scale.title if model.fit.shrinkage else estimate_title(comparison)
    )
    changes = {one.after: one.summary for one in term_changes(comparison) if study.dropped}
    intercepts = () if standardised else model.shown_intercepts
    rows, records = list[dict[str, Words]](), []
    for term in (*intercepts, *comparison.told_terms(model)):
        one = estimate_of(comparison, model, term, standardised)
        label = (
            naming.term(one.label, unit=not standardised) if term.feature else term.term.strip("()")
        )
        row: dict[str, Words] = {_FEATURE: label, title: estimate_cell(one), "p": p_cell(one.p)}
        rows.append(row | {"VIF": _vif_cell(term.vif), _CHANGE: changes.get(term, "")})
        records.append({"feature": label, "vif": term.vif} | numbers_of(term, one))
    for shape in (term for term in model.fit.design.terms if term.is_shape):
        # A curve's test includes its straight part.
        is_curve, label = len(shape.features) == 1, " × ".join(map(naming.modelled, shape.features))
        p = joint_p(comparison, model, [*shape.features * is_curve, shape.name])
        row = {_FEATURE: label, title: "Curve" * is_curve, "p": p_cell(p)}
        vif = next((t.vif for t in model.terms if t.feature == shape.features[0]), math.nan)
        rows.append(row | {"VIF": _vif_cell(vif) * is_curve})
    wanted = _FEATURE, title, *["p"] * (not model.fit.shrinkage), "VIF", _CHANGE
    titles = [name for name in wanted if any(row.get(name) for row in rows)]
    notes = [
        _standardised_note(model) if standardised else scale_note(comparison),
        intervals_note(comparison, model, has_p=True),
        *shape_notes(study),
        "VIF, variance inflation factor: 1 means no overlap with the other features."
        * ("VIF" in titles),
        "Change compares the ordinary interval with that among all features." * (_CHANGE in titles),
    ]
    return Table(
        f"The {'planned' if study.is_as_planned else 'selected'} model in "
        f"{'standardised' if standardised else 'original'} units"
        f"{' on the confirmation rows' * (model is comparison.confirmed)}, and the overlap "
        "of its features",
        [Column(name, is_text=name in (_FEATURE, _CHANGE)) for name in titles],
        [Line([row.get(name, "") for name in titles]) for row in rows],
        list(filter(None, notes)),
        pd.DataFrame(records, columns=_NUMBERS),
    )


def _vif_cell(vif: float) -> str:
    return "" if math.isnan(vif) else vif_text(vif)


def _standardised_note(model: Model) -> str:
    response = model.family.coefficient_scale.standard_unit
    return (
        f"Estimates are per standard deviation of the feature{response}. A level or a 0/1 feature "
        "is shown whole."
    )


def fit_table(comparison: Comparison) -> Table:
    """The foot of Table 2, which needs no fit of each feature alone."""
    measures = {name: model.shown_measures for name, model in comparison.models.items()}
    sizes = (f"{len(model.fit.design.by_name):,}" for model in comparison.models.values())
    cells = [{m.label: measure_cell(m) for m in own} for own in measures.values()]
    lines = [Line([label, *(own.get(label, "") for own in cells)]) for label in cells[0]]
    records = [{"model": name} | {m.key: m.value for m in own} for name, own in measures.items()]
    columns = [Column("", is_text=True), *map(Column, measures)]
    return Table(
        "The fit of each model",
        columns,
        [Line(["Features", *sizes]), *lines],
        (),
        pd.DataFrame(records),
    )
