"""Ranks attributes by how clearly their values differ between the classes."""

from enum import StrEnum

import numpy as np
import pandas as pd

from workbench.models.blas import one_thread
from workbench.sequences.arrays import Floats
from workbench.sequences.blanks import telling_blanks
from workbench.sequences.contrasts import differences
from workbench.sequences.readings import read_differences
from workbench.sequences.slices import Slice
from workbench.sequences.values import quoted

# The signs of all flips are held at once, so a table of very many ids gets fewer.
_SIGNS, _FEWEST_FLIPS, _MOST_FLIPS = 2_000_000, 200, 1000
# With a handful of ids, chance has so few outcomes that its 95% point can be near 0.
_LOWEST_BAR = 2.0


class Verdict(StrEnum):
    BOTH = "both checks agree"
    DIFFERENCE_ONLY = "stands out, but shuffling does no clear harm"
    LOSS_ONLY = "shuffling does harm, but it does not stand out"
    NEITHER = "no evidence from either"


def rank_attributes(view: Slice, permutation: pd.DataFrame | None = None) -> pd.DataFrame:
    """One row per attribute, indexed by name: the confirmed ones first, then by `evidence`.

    `gap` is the total variation distance between the classes' heat over the levels, in percent,
    and `chance` what it would be if they were alike. `evidence` is the clearest difference in
    heat, level or trend, in standard errors. An attribute stands out when that passes `bar`.
    """
    names = list(view.levels)
    with one_thread():
        table = _against_chance(view)
    blanks, classes = telling_blanks(view.events), view.events.classes
    readings = []
    for name, clear in zip(names, table["stands_out"], strict=True):
        reading = read_differences(view, name) if clear else "No clear difference."
        if name in blanks:
            outcome = classes.title(blanks[name][1] > blanks[name][0])
            values = reading if clear else "Its values show no clear difference."
            reading = f"{values} Being missing goes with {outcome}."
        readings.append(reading)
    table = table.assign(blanks_differ=table.index.isin(blanks), reading=readings)
    order = [np.array(names), -table["evidence"].round(6).to_numpy()]
    if permutation is not None:
        table = with_verdicts(table.join(permutation))
        order.append(~table["confirmed"].to_numpy())
    table = table.iloc[np.lexsort(order)]
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table


def _against_chance(view: Slice) -> pd.DataFrame:
    ids = len(view.ids)
    flips = int(np.clip(_SIGNS // ids, _FEWEST_FLIPS, _MOST_FLIPS))
    signs = np.random.default_rng(0).choice(np.array([-1, 1], np.float32), (1 + flips, ids))
    # The first row is the data as they are.
    signs[0] = 1

    def sizes(parts: Floats) -> Floats:
        return np.asarray(np.abs(signs @ parts.astype(np.float32)), float)

    observed_gaps, chances, evidence = [], [], []
    for name in view.levels:
        one = differences(view, name)
        observed_gaps.append(50 * np.abs(one.heat.difference).sum())
        gaps = 50 * sizes(one.heat.parts).sum(axis=1)
        chances.append(gaps[1:].mean())
        by_heat = (gaps - chances[-1]) / (gaps[1:].std() + 1e-4)
        others = [sizes(contrast.parts / contrast.error) for contrast in (one.level, one.trend)]
        evidence.append(np.column_stack([by_heat, *others]).max(axis=1))
    observed, *flipped = np.transpose(evidence)
    # One bar for all attributes together, so that only 1 table of pure noise in 20 has a standout.
    bar = max(float(np.quantile(np.max(flipped, axis=1), 0.95)), _LOWEST_BAR)
    return pd.DataFrame(
        {
            "gap": observed_gaps,
            "chance": chances,
            "evidence": observed,
            "bar": bar,
            "stands_out": observed > bar,
        },
        index=list(view.levels),
    )


def with_verdicts(table: pd.DataFrame) -> pd.DataFrame:
    stands_out, needed = table["stands_out"], table["needed"]
    verdict = np.select(
        [stands_out & needed, stands_out, needed],
        [Verdict.BOTH.value, Verdict.DIFFERENCE_ONLY.value, Verdict.LOSS_ONLY.value],
        Verdict.NEITHER.value,
    )
    loss_rank = table["loss_rise"].rank(ascending=False, method="min").astype(int)
    return table.assign(loss_rank=loss_rank, confirmed=stands_out & needed, verdict=verdict)


def disagreeing(ranking: pd.DataFrame) -> pd.Series:
    if "verdict" not in ranking:
        return pd.Series(False, index=ranking.index)
    return ranking["stands_out"] != ranking["needed"]


def read_disagreements(ranking: pd.DataFrame) -> list[str]:
    explanations = {
        Verdict.DIFFERENCE_ONLY: "the classes differ, but shuffling does no clear harm. Other "
        "attributes may carry the same information.",
        Verdict.LOSS_ONLY: "shuffling does harm, but the classes do not clearly differ. That can "
        "be chance, or an effect of order or of a combination.",
    }
    return [
        f"≠ {quoted(names)}: {explanation}"
        for verdict, explanation in explanations.items()
        if (names := list(ranking.index[ranking["verdict"] == verdict.value]))
    ] or ["The two checks agree on every attribute."]
