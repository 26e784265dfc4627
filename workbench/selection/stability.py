"""How often each feature survives the automatic rules when the rows are resampled."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.strength import relevance
from workbench.selection.analysis import TIE_DIGITS, Analysis, falling
from workbench.selection.rules.pair_search import search_pairs
from workbench.selection.settings import Rules


def _work(analysis: Analysis) -> int:
    return analysis.design.rows * (int(analysis.design.widths.sum()) + 10) ** 2


def resample_count(analysis: Analysis) -> int:
    return 200 if _work(analysis) < 2e8 else 50


def is_quick(analysis: Analysis) -> bool:
    """Whether the resamples take about a second or two, so that nobody needs to be asked."""
    return _work(analysis) < 2e7


def keep_rates(
    analysis: Analysis, rules: Rules, progress: Callable[[float], object] = lambda share: None
) -> pd.Series:
    """The share of seeded bootstrap resamples in which the rules keep each feature."""

    def compute() -> pd.Series:
        design, count = analysis.design, resample_count(analysis)
        random = np.random.RandomState(analysis.options.seed)
        survived = np.zeros(len(analysis.names))
        for done in range(1, count + 1):
            qr = DesignQR.of(design, np.sort(random.randint(design.rows, size=design.rows)))
            scores = relevance(qr)
            ranked = falling(scores, analysis.by_name)
            ranked = ranked[scores[ranked].round(TIE_DIGITS) >= rules.min_relevance]
            pairs = search_pairs(qr, ranked, rules.max_correlation)
            survived[ranked] += 1
            survived[[pair.drop for pair in pairs.drops]] -= 1
            if done % (count // 10) == 0:
                progress(done / count)
        return pd.Series(survived / count, index=list(analysis.names))

    return analysis.cache.get(("stability", rules), compute)


def known_keep_rates(analysis: Analysis, rules: Rules) -> pd.Series | None:
    """`keep_rates` where it is quick, and otherwise nothing."""
    return keep_rates(analysis, rules) if is_quick(analysis) else None


def describe(analysis: Analysis, rules: Rules) -> str:
    return (
        f"How often the automatic rules (relevance at least {rules.min_relevance:g}, pairs at most "
        f"{rules.max_correlation:g}) keep each feature in {resample_count(analysis)} seeded "
        "bootstrap resamples. Your own choices are not resampled."
    )
