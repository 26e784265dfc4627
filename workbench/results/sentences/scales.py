"""A suggestion about scales and rare levels, in sentences."""

from collections.abc import Sequence

from workbench.messages.wording import joined, listed
from workbench.selection import Action, Decision, StudyState


def offer_sentences(study: StudyState, decisions: Sequence[Decision]) -> list[str]:
    logged = [one.feature for one in decisions if one.action is Action.SCALE]
    features, sentences = [name for name in logged if name != study.response], []
    if study.response in logged:
        sentences.append(
            f"'{study.response}' has a long upper tail, and the model fits its logarithm "
            "clearly better. Effects will be told in percent."
        )
    if features:
        sentences.append(
            f"{listed(features, 4)} {'fit' if features[1:] else 'fits'} the response better as a "
            "logarithm. Such effects will be told for each doubling."
        )
    if merged := list(
        dict.fromkeys(one.feature for one in decisions if one.action is Action.MERGE)
    ):
        sentences.append(
            f"{listed(merged, 4)} {'have' if merged[1:] else 'has'} levels with too few rows for "
            "an estimate of their own. They would count as one level, 'other'."
        )
    return sentences


def column_reason(decisions: Sequence[Decision], column: str) -> str:
    own = [one for one in decisions if one.feature == column]
    if own[0].action is Action.SCALE:
        return f"'{column}' {own[0].reason}."
    levels = [f"'{one.subject}' {one.reason}" for one in own]
    return f"In '{column}', {joined(levels, 8)}."


def offer_label(decisions: Sequence[Decision]) -> str:
    logs = sum(one.action is Action.SCALE for one in decisions)
    parts = [f"take {logs} logarithms" if logs > 1 else "take the logarithm"] * bool(logs)
    return " and ".join(parts + ["merge rare levels"] * (logs < len(decisions))).capitalize()
