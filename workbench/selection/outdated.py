"""Drops that a rule made, and would not make on the data as they are now."""

from collections.abc import Mapping

from workbench.selection.analysis import TIE_DIGITS, Analysis
from workbench.selection.decisions import Decision, Step
from workbench.wording import listed


def outdated_drops(analysis: Analysis, dropped: Mapping[str, Decision]) -> list[str]:
    """The most relevant first."""
    return analysis.most_relevant([d.feature for d in dropped.values() if not _holds(analysis, d)])


def outdated_message(names: list[str]) -> str:
    them = "it" if len(names) == 1 else "them"
    return (
        f"The data changed after you dropped {listed(names, 4)}, and the rule that dropped {them} "
        f"would now keep {them}."
    )


def _holds(analysis: Analysis, drop: Decision) -> bool:
    threshold, top = drop.evidence.get("threshold"), drop.evidence.get("top")
    partner, place = str(drop.evidence.get("partner")), analysis.design.position
    if drop.step is Step.RELEVANCE and isinstance(top, int | float):
        return bool(analysis.rank[place[drop.feature]] >= top)
    if not isinstance(threshold, int | float):
        return True
    if drop.step is Step.RELEVANCE:
        return round(analysis.relevance_of(drop.feature), TIE_DIGITS) < threshold
    return (
        partner in place
        and analysis.rank[place[partner]] < analysis.rank[place[drop.feature]]
        and round(abs(analysis.strength_between(partner, drop.feature)), TIE_DIGITS) > threshold
    )
