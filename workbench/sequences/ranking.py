"""Ranks attributes by how differently the two classes' attention falls on their levels."""

from enum import StrEnum

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Floats
from workbench.sequences.attention import Slice
from workbench.sequences.heat import level_heat
from workbench.sequences.readings import read_levels
from workbench.sequences.values import quoted

_SHUFFLES = 200
# A rise in loss under this share of the largest is too small to call the attribute needed.
_NEGLIGIBLE = 0.05


class Verdict(StrEnum):
    BOTH = "both checks agree"
    ATTENTION_ONLY = "stands out, but shuffling does no clear harm"
    LOSS_ONLY = "shuffling does harm, but it does not stand out"
    NEITHER = "no evidence from either"


def rank_attributes(view: Slice, permutation: pd.DataFrame | None = None) -> pd.DataFrame:
    """One row per attribute, indexed by name, with the largest gap beyond chance first.

    `gap` is the total variation distance between the classes' heat over the levels, in percent.
    `chance` is its mean with the labels shuffled: larger for a fixed or many-levelled attribute.
    """
    names = list(view.levels)
    heats = [level_heat(view, name) for name in names]
    gap = np.array([np.abs(_lean(*heat)).sum() / 2 for heat in heats])
    shuffled = _shuffled_gaps(view)
    chance, spread = shuffled.mean(axis=0), shuffled.std(axis=0) + 1e-4
    # One bar for all attributes together, so that only 1 table of pure noise in 20 has a standout.
    bar = np.quantile(((shuffled - chance) / spread).max(axis=1), 0.95)
    stands_out = gap > chance + max(bar, 1.0) * spread
    classes = view.events.classes
    readings = [
        read_levels(view.levels[name], _lean(*heat), classes) if clear else "No clear difference."
        for name, heat, clear in zip(names, heats, stands_out, strict=True)
    ]
    table = pd.DataFrame(
        {"gap": gap, "chance": chance, "stands_out": stands_out, "reading": readings}, index=names
    )
    table = table.iloc[np.lexsort((names, np.round(chance - gap, 4)))]
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table if permutation is None else with_verdicts(table.join(permutation))


def _lean(negative: Floats, positive: Floats) -> Floats:
    """The difference by level, once each class's heat is scaled to 100%.

    A slice can hold more of one class's attention, which says nothing about any one attribute.
    """
    totals = [side.sum(axis=-1, keepdims=True) for side in (negative, positive)]
    with np.errstate(invalid="ignore"):
        return np.asarray(100 * np.nan_to_num(positive / totals[1] - negative / totals[0]))


def _shuffled_gaps(view: Slice) -> Floats:
    """Shuffle by attribute. Each id keeps its attention, and only the labels move."""
    labels = np.tile(np.repeat(np.array([0, 1], np.float32), view.class_sizes), (_SHUFFLES, 1))
    np.random.default_rng(0).permuted(labels, axis=1, out=labels)
    member = np.searchsorted(view.ids, view.sequence)
    gaps = []
    for name, levels in view.levels.items():
        size = len(levels.labels)
        by_id = np.bincount(member * size + view.codes(name), view.share, len(view.ids) * size)
        total = by_id.reshape(-1, size).sum(axis=0)
        positive = (labels @ by_id.reshape(-1, size).astype(np.float32)).astype(float)
        # Where the positive class has it all, the subtraction would leave only rounding error.
        negative = np.where(positive < total * (1 - 1e-5), total - positive, 0)
        gaps.append(np.abs(_lean(negative, positive)).sum(axis=1) / 2)
    return np.column_stack(gaps)


def with_verdicts(table: pd.DataFrame) -> pd.DataFrame:
    rise, stands_out = table["loss_rise"], table["stands_out"]
    needed = (table["loss_rise_low"] > 0) & (rise >= _NEGLIGIBLE * rise.max())
    verdict = np.select(
        [stands_out & needed, stands_out, needed],
        [Verdict.BOTH.value, Verdict.ATTENTION_ONLY.value, Verdict.LOSS_ONLY.value],
        Verdict.NEITHER.value,
    )
    loss_rank = rise.rank(ascending=False, method="min").astype(int)
    return table.assign(loss_rank=loss_rank, needed=needed, verdict=verdict)


def disagreeing(ranking: pd.DataFrame) -> pd.Series:
    if "verdict" not in ranking:
        return pd.Series(False, index=ranking.index)
    return ranking["verdict"].isin([Verdict.ATTENTION_ONLY.value, Verdict.LOSS_ONLY.value])


def read_disagreements(ranking: pd.DataFrame) -> list[str]:
    explanations = {
        Verdict.ATTENTION_ONLY: "clear gap, but shuffling does no clear harm. Another attribute "
        "may carry the same information.",
        Verdict.LOSS_ONLY: "no clear gap, but shuffling does harm. It may matter through its "
        "order or together with another attribute.",
    }
    return [
        f"≠ {quoted(names)}: {explanation}"
        for verdict, explanation in explanations.items()
        if (names := list(ranking.index[ranking["verdict"] == verdict.value]))
    ] or ["The two checks agree on every attribute."]
