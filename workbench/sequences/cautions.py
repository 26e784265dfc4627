"""Reasons to doubt a result that the scores alone would not show."""

from workbench.sequences.attributes import Scale
from workbench.sequences.blanks import telling_blanks
from workbench.sequences.events import Events
from workbench.sequences.levels import CATEGORY_LEVELS
from workbench.sequences.scores import WEAK_AUC, score
from workbench.sequences.values import quoted


def table_cautions(events: Events) -> list[str]:
    return list(filter(None, [length_caution(events), blanks_caution(events)]))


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


def blanks_caution(events: Events) -> str | None:
    """Whether something is measured often depends on how the id is doing."""
    if not (blanks := telling_blanks(events)):
        return None
    name, (negative, positive) = next(iter(blanks.items()))
    which = f"'{name}' is" if len(blanks) > 1 else "it is"
    return (
        f"Being missing goes with the outcome in {quoted(list(blanks))}: {which} blank in "
        f"{positive:.0%} of the rows of an average id with {events.classes.title(True)}, against "
        f"{negative:.0%} otherwise. The ranking judges only the values, but blanks can raise the "
        "AUC. Find out why they are missing."
    )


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
