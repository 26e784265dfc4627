"""The results that only some designs have: a variable of interest, imputation, and ratings."""

import math

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.inference.model import Coefficient, Model
from workbench.messages.wording import joined, number, percent
from workbench.models.pooling import missing_information
from workbench.results.naming import Naming
from workbench.results.tabulation import converter, estimate_name, interval_text, term_label


def _reading(term: Coefficient, model: Model) -> str:
    convert = converter(term, model.family, standardised=False)
    if math.isnan(term.estimate):
        return "–"
    return f"{number(convert(term.estimate))} ({interval_text(term.ci, convert, '.4g')})"


def _title(comparison: Comparison) -> str:
    level = percent(comparison.reporting.level)
    return f"{estimate_name(comparison.after.family, False)} ({level} interval)"


def focus_table(comparison: Comparison) -> pd.DataFrame:
    """Empty without a variable of interest, or where that has a shape and so no one estimate."""
    name = comparison.study.focused
    if name is None or any(name in shape for shape in comparison.study.shapes):
        return pd.DataFrame()
    models = {
        "Alone": comparison.alone(name),
        "With the chosen features": comparison.after,
        "With all the features": comparison.before,
        "On the confirmation rows": comparison.confirmed,
    }
    rows = [
        (title, term_label(term), _reading(term, model))
        for title, model in models.items()
        for term in (model.terms if model else ())
        if model and term.feature == name
    ]
    return pd.DataFrame(rows, columns=["Model", "Term", _title(comparison)])


def focus_reasons(comparison: Comparison, *, quotes: bool = True) -> list[str]:
    """Why each other feature stays."""
    study, naming = comparison.study, Naming(comparison.study, quotes=quotes)
    if study.focused is None:
        return []
    others = [name for name in study.kept_names if name != study.focused]
    shared = [
        f"{naming.quoted(name)} (strength "
        f"{abs(study.analysis.strength_between(name, study.focused)):.2f})"
        for name in others
        if name in study.confounders
    ]
    rest = [naming.quoted(name) for name in others if name not in study.confounders]
    focus = naming.quoted(study.focused)
    found = f"Kept as possible confounders, because they predict {focus}: {joined(shared, 15)}."
    sentences = [found if shared else f"No kept feature predicts {focus}."]
    return sentences + [f"Kept for the response's sake: {joined(rest, 15)}."] * bool(rest)


def imputation_table(comparison: Comparison) -> pd.DataFrame:
    """Empty where nothing was imputed."""
    fit = comparison.after.fit
    if fit.between is None:
        return pd.DataFrame()
    shares = np.full(len(comparison.after.terms), np.nan)
    shares[fit.solution.estimated] = missing_information(
        fit, fit.to_own_units[len(fit.intercepts) :]
    )
    complete = (
        {term.term: _reading(term, comparison.complete) for term in comparison.complete.terms}
        if comparison.complete
        else {}
    )
    rows = [
        (
            term_label(term),
            _reading(term, comparison.after),
            number(share, ".0%"),
            complete.get(term.term, "–"),
        )
        for term, share in zip(comparison.after.terms, shares, strict=True)
        if term.feature in comparison.study.kept_names
    ]
    own = (
        f"On the {comparison.complete.rows:,} complete rows"
        if comparison.complete
        else "On the complete rows"
    )
    return pd.DataFrame(
        rows, columns=["Term", f"Pooled: {_title(comparison)}", "Information missing", own]
    )


def rating_table(comparison: Comparison) -> pd.DataFrame:
    """For a rating: how the chance of each level differs, in percentage points."""
    naming = Naming(comparison.study)
    return pd.DataFrame(
        {
            "Feature": naming.plain(effect.feature),
            "Difference": " against ".join(
                naming.value(effect.feature, v) for v in (effect.end, effect.start)
            ),
            **{
                f"Chance of '{level}'": "{:+.1f} ({:z.1f} to {:z.1f})".format(
                    *(100 * np.array(change))
                )
                for level, change in effect.chances.items()
            },
        }
        for effect in effects_of(comparison)
        if effect.chances
    )
