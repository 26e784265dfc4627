"""The results that only some designs have: a variable of interest, imputation, and ratings."""

import math

import numpy as np
import pandas as pd

from workbench.models.inference.pooling import missing_information
from workbench.models.results import Coefficient, Model
from workbench.results.naming import Naming
from workbench.results.tabulation import converter, estimate_name, interval_text, term_label
from workbench.selection.effects import effects_of
from workbench.selection.fits import Fits
from workbench.wording import joined, number, percent


def _reading(term: Coefficient, model: Model) -> str:
    convert = converter(term, model.family, standardised=False)
    if math.isnan(term.estimate):
        return "–"
    return f"{number(convert(term.estimate))} ({interval_text(term.ci, convert, '.4g')})"


def _title(fits: Fits) -> str:
    return f"{estimate_name(fits.after.family, False)} ({percent(fits.reporting.level)} interval)"


def focus_table(fits: Fits) -> pd.DataFrame:
    """Empty without a variable of interest, or where that has a shape and so no one estimate."""
    name = fits.study.focused
    if name is None or any(name in shape for shape in fits.study.shapes):
        return pd.DataFrame()
    models = {
        "Alone": fits.alone(name),
        "With the chosen features": fits.after,
        "With all the features": fits.before,
        "On the confirmation rows": fits.confirmed,
    }
    rows = [
        (title, term_label(term), _reading(term, model))
        for title, model in models.items()
        for term in (model.terms if model else ())
        if model and term.feature == name
    ]
    return pd.DataFrame(rows, columns=["Model", "Term", _title(fits)])


def focus_reasons(fits: Fits, *, quotes: bool = True) -> list[str]:
    """Why each other feature stays."""
    study, naming = fits.study, Naming(fits.study, quotes=quotes)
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


def imputation_table(fits: Fits) -> pd.DataFrame:
    """Empty where nothing was imputed."""
    fit = fits.after.fit
    if fit.between is None:
        return pd.DataFrame()
    shares = np.full(len(fits.after.terms), np.nan)
    shares[fit.solution.estimated] = missing_information(
        fit, fit.to_own_units[len(fit.intercepts) :]
    )
    complete = (
        {term.term: _reading(term, fits.complete) for term in fits.complete.terms}
        if fits.complete
        else {}
    )
    rows = [
        (
            term_label(term),
            _reading(term, fits.after),
            number(share, ".0%"),
            complete.get(term.term, "–"),
        )
        for term, share in zip(fits.after.terms, shares, strict=True)
        if term.feature in fits.study.kept_names
    ]
    own = (
        f"On the {fits.complete.rows:,} complete rows" if fits.complete else "On the complete rows"
    )
    return pd.DataFrame(
        rows, columns=["Term", f"Pooled: {_title(fits)}", "Information missing", own]
    )


def rating_table(fits: Fits) -> pd.DataFrame:
    """For a rating: how the chance of each level differs, in percentage points."""
    naming = Naming(fits.study)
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
        for effect in effects_of(fits)
        if effect.chances
    )
