"""The attribution table: one row for each level of each attribute, for a download."""

import pandas as pd

from workbench.sequences.attention import Attention, Cut
from workbench.sequences.heat import level_heat
from workbench.sequences.ranking import rank_attributes


def attribution_table(attention: Attention, cut: Cut) -> pd.DataFrame:
    """Heat and gaps are in percent. The last columns record what the numbers were made from."""
    view, model, events = attention.slice(cut), attention.model, attention.events
    ranking = rank_attributes(view, model.permutation if model else None)
    parts = []
    for name in ranking.index:
        negative, positive = 100 * level_heat(view, name)
        levels = {
            "attribute": name,
            "level": view.levels[name].labels,
            "heat_positive": positive,
            "heat_negative": negative,
            "heat_difference": positive - negative,
        }
        parts.append(pd.DataFrame(levels))
    column = events.roles.attention
    source = "even (no model)" if column is None else f"column {column}"
    record: dict[str, str | float] = {
        "positive_class": events.classes.title(True),
        "attention_source": "LSTM" if model else source,
        "attention_from": cut.attention[0],
        "attention_to": cut.attention[1],
        "times": events.timeline.span(view.first_step, view.last_step),
        "ids": len(view.ids),
    }
    if model:
        record |= {
            "seed": model.seed,
            "epoch": cut.epoch or model.best_epoch,
            "best_epoch": model.best_epoch,
            "held_out_auc": model.test_auc,
            "warning": model.evaluation.weakness or "",
        }
    return pd.concat(parts, ignore_index=True).join(ranking, on="attribute").assign(**record)
