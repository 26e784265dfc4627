"""The rules that suggest decisions, by the names that decisions record."""

from collections.abc import Iterable

from workbench.selection.decisions import Decision
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.rules.planned import PlannedShapes, Scales
from workbench.selection.rules.recommended import Repeated, TheRest, WeakAlone
from workbench.selection.rules.shapes import Shapes
from workbench.selection.rules.size import Cheapest, Room
from workbench.selection.rules.thresholds import Pairs, Top, Weak

RULES_BY_NAME: dict[str, type[Rule]] = {
    rule.name: rule
    for rule in (
        WeakAlone,
        Repeated,
        TheRest,
        Weak,
        Top,
        Pairs,
        Room,
        Cheapest,
        Shapes,
        Scales,
        PlannedShapes,
    )
}


def rule_of(decision: Decision) -> Rule | None:
    return RULES_BY_NAME[decision.rule].of(decision.evidence) if decision.rule else None


def by_rule(decisions: Iterable[Decision]) -> dict[Rule, list[Decision]]:
    """In the order of their first use. The person's own decisions are left out."""
    groups: dict[Rule, list[Decision]] = {}
    for decision in decisions:
        if rule := rule_of(decision):
            groups.setdefault(rule, []).append(decision)
    return groups


def suggestions(rules: Iterable[Rule], situation: Situation) -> list[Decision]:
    """Those of each rule in turn, on what the earlier ones leave."""
    found: list[Decision] = []
    for rule in () if situation.constraints.planned else rules:
        found += rule.suggest(situation.after(found))
    return found


__all__ = ["RULES_BY_NAME", "Rule", "Situation", "by_rule", "rule_of", "suggestions"]
