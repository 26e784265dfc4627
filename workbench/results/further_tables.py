"""The tables after Table 2. `Paper` numbers those that apply."""

import math

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.model import Coefficient
from workbench.messages.wording import number, percent, vif_text
from workbench.models.pooling import missing_information
from workbench.results.digits import DASH, Digits
from workbench.results.estimates import Shown, estimate_title, step_label
from workbench.results.naming import Naming
from workbench.results.paper_table import Column, Line, PaperTable

_FEATURE = Column("Feature", is_text=True)


def _is_straight(comparison: Comparison, term: Coefficient) -> bool:
    study = comparison.study
    return term.feature in study.kept_names and (term.feature,) not in study.shapes


def _label(naming: Naming, term: Coefficient) -> str:
    contrast = f": {term.level} against {term.reference}" * (term.level is not None)
    return naming.modelled(term.feature) + contrast


def _title(comparison: Comparison) -> str:
    return f"{estimate_title(comparison.after.family)} ({percent(comparison.reporting.level)} CI)"


def _which_intervals(is_exploratory: bool) -> str:
    return f"The intervals are ordinary ones{', and exploratory' * is_exploratory}."


def standardised_table(comparison: Comparison) -> PaperTable:
    study, naming = comparison.study, Naming(comparison.study)
    lines, records = [], []
    for term in comparison.after.terms:
        if _is_straight(comparison, term):
            label, shown = _label(naming, term), Shown.of(term, study, standardised=True)
            lines.append(Line((label, shown.text, vif_text(term.vif))))
            records.append((label, shown.estimate, *shown.ci, term.vif))
    response = "" if comparison.after.family.ratio else ", in standard deviations of the response"
    return PaperTable(
        "",
        "The selected model in standardised units, and the overlap of its features",
        (_FEATURE, Column(_title(comparison)), Column("VIF")),
        tuple(lines),
        (
            f"Estimates are per standard deviation of the feature{response}. A level or a 0/1 "
            "feature is shown whole.",
            _which_intervals(study.is_selected),
            "VIF, variance inflation factor: 1 means no overlap with the other features.",
        ),
        pd.DataFrame(records, columns=["feature", "estimate", "low", "high", "vif"]),
    )


def imputation_table(comparison: Comparison) -> PaperTable | None:
    study, naming = comparison.study, Naming(comparison.study)
    fit, complete = comparison.after.fit, comparison.complete
    if fit.between is None:
        return None
    shares = np.full(len(comparison.after.terms), np.nan)
    slopes = fit.to_own_units[len(fit.intercepts) :]
    shares[fit.solution.estimated] = missing_information(fit, slopes)
    others = {term.term: Shown.of(term, study) for term in (complete.terms if complete else ())}
    lines, records = [], []
    for term, share in zip(comparison.after.terms, shares.tolist(), strict=True):
        if _is_straight(comparison, term):
            label = _label(naming, term) + step_label(study, term.feature)
            pooled, other = Shown.of(term, study), others.get(term.term)
            cells = pooled.text, number(share, ".0%"), other.text if other else DASH
            lines.append(Line((label, *cells)))
            unimputed = (other.estimate, *other.ci) if other else (math.nan,) * 3
            records.append((label, pooled.estimate, *pooled.ci, share, *unimputed))
    title, ends = _title(comparison), ["estimate", "low", "high"]
    columns = (
        Column(title, "With imputation"),
        Column("Information missing", "With imputation"),
        Column(title, f"Complete rows (n = {complete.rows:,})" if complete else "Complete rows"),
    )
    fields = ["feature", *ends, "information_missing", *(f"complete_{end}" for end in ends)]
    return PaperTable(
        "",
        "The selected model with imputation, and on the complete rows alone",
        (_FEATURE, *columns),
        tuple(lines),
        (
            "Information missing is the share of an estimate's variance that the blanks cause.",
            _which_intervals(study.is_selected),
        ),
        pd.DataFrame(records, columns=fields),
    )


def rating_table(comparison: Comparison) -> PaperTable | None:
    study, naming = comparison.study, Naming(comparison.study, quotes=False)
    effects = [effect for effect in effects_of(comparison) if effect.chances]
    if not effects:
        return None
    lines, records = [], []
    for effect in effects:
        end, start = (naming.value(effect.feature, value) for value in (effect.end, effect.start))
        label, cells = f"{naming.plain(effect.feature)}: {end} against {start}", []
        for level, change in effect.chances.items():
            size, low, high = (100 * value for value in change)
            cells.append(Digits((low, high), is_ratio=False).estimate(size, (low, high)))
            records.append((label, level, size, low, high))
        lines.append(Line((label, *cells)))
    response, level = naming.plain(study.response), percent(comparison.reporting.level)
    return PaperTable(
        "",
        f"Differences in the chance of each level of {response}",
        (_FEATURE, *(Column(rating, response) for rating in effects[0].chances)),
        tuple(lines),
        (
            f"Values are percentage points ({level} CI), averaged over the rows.",
            "They come from the confirmation rows."
            if comparison.is_confirmed
            else _which_intervals(study.is_selected),
        ),
        pd.DataFrame(records, columns=["feature", "level", "difference", "low", "high"]),
    )
