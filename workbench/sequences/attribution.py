"""The attribution table: one row for each level of each attribute, for a download."""

import pandas as pd

from workbench.sequences.attention import Attention
from workbench.sequences.cautions import table_cautions
from workbench.sequences.heat import level_heat
from workbench.sequences.ranking import rank_attributes
from workbench.sequences.slices import Cut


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
            "folds": model.folds,
            "epoch": cut.epoch or ("best of each fold" if model.folds > 1 else model.best_epoch),
            "best_epoch": model.best_epoch,
            "held_out_ids": len(model.judged),
            "held_out_auc": model.evaluation.lstm.auc,
            "simple_model_auc": model.evaluation.logistic.auc,
            "warning": " ".join([*model.cautions, *table_cautions(events)]),
        }
    return pd.concat(parts, ignore_index=True).join(ranking, on="attribute").assign(**record)
