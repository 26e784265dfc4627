"""How the fit grows with the number of features."""

import pandas as pd

from charts.figure import Figure
from charts.size_curve import AS_GOOD, RECOMMENDED, SHAPED, YOURS, size_curve
from workbench.messages.wording import capitalised
from workbench.selection import StudyState
from workbench.selection.advice.reasons import reasons_for
from workbench.selection.review import subsets
from workbench.selection.rowset import Names
from workbench.selection.rules.recommended import TheRest

_COLUMNS = ["size", "fit", "features", "kind"]


def _row(names: Names, fit: float | None, kind: str) -> tuple[int, float | None, str, str]:
    return len(names), fit, ", ".join(names[:20]), kind


def best_subsets_figure(study: StudyState) -> Figure:
    """Among all the candidates, by R²."""
    analysis, kept = study.analysis, study.kept_names
    yours = pd.DataFrame([_row(kept, analysis.r2(kept), YOURS)], columns=_COLUMNS).dropna()
    return size_curve(subsets.best_by_size(analysis), yours, f"{subsets.best_label(analysis)} R²")


def advice_figure(study: StudyState, height: int = 190) -> Figure:
    """Under the person's own decisions, with the recommended set and its near equals."""
    analysis, found = study.analysis, TheRest.under(study.rules).target(study.situation)
    reasons = reasons_for(found)

    def best() -> pd.DataFrame:
        sets = [*found.best_by_size, *filter(None, [found.names])]
        rows = pd.DataFrame([_row(s, analysis.explained(s), "") for s in sets], columns=_COLUMNS)
        return rows.dropna().sort_values(["size", "fit"]).drop_duplicates("size", keep="last")

    marks = [_row(study.kept_names, analysis.explained(study.kept_names), YOURS)]
    if study.rules.recommends:
        marks += [
            (len(found.names), one.explained, f"{one.other} in place of {one.member}", AS_GOOD)
            for one in reasons.alternatives
        ]
        kind = RECOMMENDED if found.model_rows is found.rowset else SHAPED
        marks.append(_row(found.names, reasons.explained, kind))
    label = capitalised(reasons.measure)
    curve = analysis.cache.get(("size curve", found), best)
    return size_curve(curve, pd.DataFrame(marks, columns=_COLUMNS).dropna(), label, height)
