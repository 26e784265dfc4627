"""One row's prediction, in a sentence."""

import math

import pandas as pd

from workbench.messages.wording import joined, percent, sentence
from workbench.results.naming import Naming, to_precision, with_unit
from workbench.selection import StudyState


def prediction_sentence(study: StudyState, found: pd.Series) -> str:
    if pd.isna(found["prediction"]):
        return sentence(found["note"])
    naming, readout = Naming(study), study.family.readout(study.outcome)
    unit = "" if readout.scale.is_ratio else naming.unit(study.response)
    scale, unit = (100, "%") if readout.is_chance else (1, unit)
    width = scale * (found["high"] - found["low"])

    def amounts(*keys: str) -> str:
        return with_unit(
            " to ".join(to_precision([scale * found[key] for key in keys], width)), unit
        )

    if isinstance(best := found["prediction"], str):
        text = (
            f"For such rows, the likeliest outcome is '{best}', at {amounts(f'chance of {best}')}"
        )
    else:
        lead = f"For such rows, {naming(readout.subject)!s} is"
        text = f"{lead} {amounts('prediction')} {readout.average}".rstrip()
    if math.isnan(width):
        return f"{text}."
    level = percent(study.reporting.level)
    kind = "rough " if study.is_shrunken else "exploratory " * study.is_selected
    text += f" ({kind}{level} interval {amounts('low', 'high')})."
    if study.look:
        text += " This is the model on the rows that chose it, and not on the confirmation rows."
    if chances := [
        f"'{key.removeprefix('chance of ')}' {found[key]:.0%}"
        for key in found.index
        if key.startswith("chance of ")
    ]:
        text += f" The chances are {joined(chances, 12)}."
    if "risk" in found:
        risk, low, high = (f"{found[key]:.1%}" for key in ("risk", "risk_low", "risk_high"))
        text += f" The risk of the event by that time is {risk} ({low} to {high})."
    if "new_low" in found:
        text += f" For one new row the interval is {amounts('new_low', 'new_high')}."
    return text
