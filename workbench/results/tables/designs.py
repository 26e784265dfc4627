"""The tables that only some studies have: a variable of interest, imputation, and the like."""

import math

import pandas as pd

from workbench.inference.coefficient_estimates import estimate_of
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.estimate import Estimate
from workbench.inference.left_out import with_left_out_rows
from workbench.messages.text import Name, Text
from workbench.messages.wording import number, percent
from workbench.models.pooling import missing_information
from workbench.results.digits import DASH, estimate_cell, in_units
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming
from workbench.results.tables.footnotes import intervals_note
from workbench.results.tables.models import estimate_title

_FEATURE = Column("Feature", is_text=True)
_ENDS = ["estimate", "low", "high"]


def focus_table(comparison: Comparison) -> Table | None:
    """Table 2 for the variable of interest alone, unless a shape leaves it no one estimate."""
    study, name = comparison.study, comparison.study.focused
    if name is None or any(name in shape for shape in study.shapes):
        return None
    models = {
        "Alone": comparison.alone(name),
        "With the chosen features": comparison.after,
        "With all the features": comparison.before,
        "On the confirmation rows": comparison.confirmed,
    }
    found = [
        (title, estimate_of(comparison, model, term))
        for title, model in models.items()
        if model
        for term in model.terms
        if term.feature == name
    ]
    naming = Naming(study)
    return Table(
        Text(Name(name), " in each model"),
        (Column("Model", is_text=True), _FEATURE, Column(estimate_title(comparison))),
        [Line((title, naming.term(one.label), estimate_cell(one))) for title, one in found],
        (),
        pd.DataFrame(
            [(t, one.value, *one.reported) for t, one in found], columns=["model", *_ENDS]
        ),
    )


def imputation_table(comparison: Comparison) -> Table | None:
    model, complete, naming = comparison.after, comparison.complete, Naming(comparison.study)
    if model.fit.between is None or model.fit.shrinkage:
        return None
    shares = iter(missing_information(model.fit, model.fit.slope_weights).tolist())
    others = (
        {t.term: estimate_of(comparison, complete, t) for t in complete.terms} if complete else {}
    )
    lines, records = [], []
    for term in model.terms:
        share = math.nan if term.redundant else next(shares)
        if comparison.study.is_straight(term.feature):
            pooled, other = estimate_of(comparison, model, term), others.get(term.term)
            label, beside = naming.term(pooled.label), estimate_cell(other) if other else DASH
            lines.append(Line((label, estimate_cell(pooled), number(share, ".0%"), beside)))
            unimputed = (other.value, *other.reported) if other else (math.nan,) * 3
            records.append((label, pooled.value, *pooled.reported, share, *unimputed))
    title = estimate_title(comparison)
    columns = (
        Column(title, "With imputation"),
        Column("Information missing", "With imputation"),
        Column(title, f"Complete rows (n = {complete.rows:,})" if complete else "Complete rows"),
    )
    fields = ["feature", *_ENDS, "information_missing", *(f"complete_{end}" for end in _ENDS)]
    return Table(
        "The selected model with imputation, and on the complete rows alone",
        (_FEATURE, *columns),
        lines,
        (
            "Information missing is the share of an estimate's variance that the blanks cause.",
            intervals_note(comparison, model),
            *["On the complete rows they are ordinary ones."] * bool(comparison.widening),
        ),
        pd.DataFrame(records, columns=fields),
    )


def chances_table(comparison: Comparison) -> Table | None:
    """Where the model predicts a chance for each of the response's levels."""
    study, naming = comparison.study, Naming(comparison.study)
    effects = [effect for effect in effects_of(comparison) if effect.chances]
    if not effects:
        return None
    lines, records = [], []
    for effect in effects:
        end, start = (naming.value(effect.feature, v).bare for v in (effect.end, effect.start))
        label = f"{naming.plain(effect.feature)}: {end} against {start}"
        lines.append(Line((label, *map(estimate_cell, effect.chances.values()))))
        records += [
            (label, level, one.scale.factor * one.value, *in_units(one, one.reported))
            for level, one in effect.chances.items()
        ]
    return Table(
        Text("Differences in the chance of each level of ", Name(study.response)),
        (_FEATURE, *(Column(level, naming.plain(study.response)) for level in effects[0].chances)),
        lines,
        (
            "Values are percentage points"
            + f" ({percent(comparison.reporting.level)} CI)" * (not study.is_shrunken)
            + ", averaged over the rows.",
            intervals_note(comparison, comparison.reported),
        ),
        pd.DataFrame(records, columns=["feature", "level", "difference", "low", "high"]),
    )


def left_out_table(comparison: Comparison) -> Table | None:
    whole, naming = with_left_out_rows(comparison), Naming(comparison.study)
    if not isinstance(whole, Comparison):
        return None
    sides = {"Without them": comparison, "With them": whole}
    by_term: dict[str, dict[str, Estimate]] = {}
    for side, own in sides.items():
        for term in own.told_terms(own.after):
            by_term.setdefault(term.term, {})[side] = estimate_of(own, own.after, term)
    lines, records = [], []
    for found in by_term.values():
        label = naming.term(next(iter(found.values())).label)
        lines.append(
            Line((label, *(estimate_cell(found[s]) if s in found else DASH for s in sides)))
        )
        records += [(label, side, one.value, *one.reported) for side, one in found.items()]
    title = estimate_title(comparison)
    return Table(
        "The selected model without the rows that were left out, and with them",
        (
            _FEATURE,
            *(Column(title, f"{side} (n = {own.after.rows:,})") for side, own in sides.items()),
        ),
        lines,
        (
            "The selection was not repeated with those rows.",
            intervals_note(comparison, comparison.after),
            *["A feature with a curve has no one estimate, and is not shown."]
            * any(not shape[1:] for shape in comparison.study.shapes),
        ),
        pd.DataFrame(records, columns=["feature", "rows", *_ENDS]),
    )
