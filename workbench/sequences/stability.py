"""How far the rankings from several seeds agree."""

from collections.abc import Mapping

import pandas as pd

from workbench.sequences.values import quoted


def stability(rankings: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """By attribute: how many seeds confirm it, and its best and worst rank. Steadiest first."""
    runs = pd.concat(
        ranking.assign(rank=range(1, len(ranking) + 1)) for ranking in rankings.values()
    )
    table = runs.groupby("attribute").agg(
        confirmed=("confirmed", "sum"), best=("rank", "min"), worst=("rank", "max")
    )
    return table.sort_values(["confirmed", "best", "worst"], ascending=[False, True, True])


def read_stability(rankings: Mapping[int, pd.DataFrame]) -> str:
    if (seeds := len(rankings)) < 2:
        return "This is one seed. Train again to see how stable the ranking is."
    counts = stability(rankings)["confirmed"]
    always, sometimes = counts.index[counts == seeds], counts.index[counts.between(1, seeds - 1)]
    every = "Both seeds" if seeds == 2 else f"All {seeds} seeds"
    if not len(sometimes):
        confirmed = f"{quoted(list(always))}, and nothing else" if len(always) else "nothing"
        return f"{every} confirm {confirmed}."
    steady = f"{every} confirm {quoted(list(always))}. " if len(always) else ""
    return f"{steady}Whether {quoted(list(sometimes))} can be confirmed depends on the seed."
