"""Reasons to doubt a result that the scores alone would not show."""

from workbench.sequences.attributes import Scale
from workbench.sequences.events import Events
from workbench.sequences.levels import CATEGORY_LEVELS
from workbench.sequences.scores import WEAK_AUC, score
from workbench.sequences.training import Model
from workbench.sequences.values import quoted

_SUSPICIOUS_AUC = 0.995


def length_caution(events: Events) -> str | None:
    """Records often end because of the outcome, and a model can read that instead of the values."""
    if min(events.positive.sum(), (~events.positive).sum()) < 10:
        return None
    found = score(events.lengths.astype(float), events.positive)
    low, high = found.auc_interval
    if (auc := max(found.auc, 1 - found.auc)) < WEAK_AUC or low <= 0.5 <= high:
        return None
    return (
        f"Ids with {events.classes.title(found.auc < 0.5)} have fewer rows, "
        f"and that alone tells the classes apart (AUC {auc:.2f}). If the outcome ends the record, "
        "a model can score well without the attributes. Consider one period that all ids complete."
    )


def model_cautions(model: Model) -> list[str]:
    evaluation, cautions = model.evaluation, []
    if evaluation.weakness:
        cautions.append(evaluation.weakness)
    elif evaluation.lead_interval[1] < 0:
        cautions.append(
            "Plain logistic regression does clearly better than this model, so the attention "
            "misses part of the picture. The wizard may serve you better."
        )
    elif evaluation.lstm.auc >= _SUSPICIOUS_AUC:
        cautions.append(
            "The model is almost never wrong. Check that no attribute is the outcome in disguise."
        )
    if model.cut_short:
        cautions.append(
            f"Training ended early: {model.cut_short}. This is the best epoch up to then "
            f"({model.best_epoch} of {len(model.curve)}), and a longer run may differ."
        )
    return cautions


def pooling_notes(events: Events) -> list[str]:
    many = [
        attribute.name
        for attribute in events.attributes.values()
        if attribute.scale is not Scale.NUMERIC and len(attribute.categories) > CATEGORY_LEVELS
    ]
    note = (
        f"The figures show at most {CATEGORY_LEVELS} levels of {quoted(many)}, pooling rare "
        "categories or neighbouring ranks. The model sees them all."
    )
    return [note] if many else []
