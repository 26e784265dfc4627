"""One row's prediction, in a sentence."""

import math

import pandas as pd

from workbench.messages.wording import joined, percent, sentence
from workbench.results.naming import Naming, to_precision, with_unit
from workbench.selection import StudyState


def prediction_sentence(study: StudyState, found: pd.Series) -> str:
    if math.isnan(found["prediction"]):
        return sentence(found["note"])
    naming, outcome = Naming(study), study.outcome
    scale, unit = (
        (100, "%") if outcome.event else (1, "" if outcome.status else naming.unit(study.response))
    )
    width = scale * (found["high"] - found["low"])

    def amounts(*keys: str) -> str:
        return with_unit(
            " to ".join(to_precision([scale * found[key] for key in keys], width)), unit
        )

    subject = study.family.mean_name(outcome, naming.quoted(study.response))
    text = f"For such rows, {subject} is {amounts('prediction')}"
    text += (
        " as a geometric mean"
        if (not outcome.response.scale.keeps_units)
        else " on average" * (not outcome.event)
    )
    text = text.removesuffix(" on average") if study.family.ratio else text
    if math.isnan(width):
        return f"{text}."
    level = percent(study.reporting.level)
    text += f" ({'exploratory ' * study.is_selected}{level} interval {amounts('low', 'high')})."
    if chances := [
        f"'{key.removeprefix('chance of ')}' {found[key]:.0%}"
        for key in found.index
        if key.startswith("chance of ")
    ]:
        text += f" The chances are {joined(chances, 12)}."
    if "new_low" in found:
        text += f" For one new row the interval is {amounts('new_low', 'new_high')}."
    return text
