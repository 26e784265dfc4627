"""Brings the JSON of an older study file up to date, one version at a time."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from workbench.selection import Action, Decision
from workbench.selection.decisions import current_drops
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.preparation.cells import levels_of
from workbench.selection.rules.size import Cheapest, Room
from workbench.selection.rules.thresholds import Pairs, Top, Weak
from workbench.study import Study
from workbench.tables import Kind, Table
from workbench.tables.events import default_event

Document = dict[str, Any]
# Version 1 did not record the size that its cheapest drops aimed for. The data tell it.
_UNKNOWN_SIZE = 0


def _from_1(document: Document) -> None:
    document["data"]["reading"]["edition"] = 1
    document |= {"display_names": {}, "views": {}}
    document["rules"] |= {"advice": "thresholds", "max_features": 9}
    for decision in (*document["decisions"], *(d for batch in document["undone"] for d in batch)):
        rule = _rule_behind(decision)
        if rule == Cheapest.name:
            decision["evidence"]["size"] = _UNKNOWN_SIZE
        # Nothing says whether the data had changed, and version 1 always rechecked these rules.
        rechecked = rule in (Weak.name, Top.name, Pairs.name)
        decision |= {"rule": rule, "on_earlier_data": rechecked}


def _rule_behind(decision: Document) -> str:
    """Version 1 named no rule, but each left its own evidence or wording."""
    step, evidence = decision["step"], decision["evidence"]
    if decision["action"] != "drop":
        return ""
    if "threshold" in evidence:
        return Weak.name if step == "relevance" else Pairs.name
    if "top" in evidence:
        return Top.name if step == "relevance" else Room.name
    return Cheapest.name if step == "size" else ""


def _from_2(document: Document) -> None:
    document["data"]["reading"].setdefault("edition", 2)
    document["rules"]["aim"], document["changes"] = None, []
    document["reporting"] |= dict.fromkeys(["contrasts", "by", "horizon", "cut_off"]) | {
        "black_box": False
    }
    # The wish for robust errors had no effect on counts then, and it has now.
    if document["options"]["family"] in ("poisson", "negative_binomial"):
        document["reporting"]["robust"] = False


# For each old version, what makes it the next one.
_STEPS: dict[int, Callable[[Document], None]] = {1: _from_1, 2: _from_2}


def migrate(document: Document, version: int) -> None:
    """From that version to the latest. An option that it did not have yet gets its default."""
    newer = (name for name, option in STUDY_OPTIONS.items() if option.since > version)
    document["options"] |= json.loads(json.dumps({n: getattr(Options(), n) for n in newer}))
    for old, step in _STEPS.items():
        if old >= version:
            step(document)


def event_as_saved(table: Table, response: str, event: str | None) -> str | None:
    """A study of version 1 that names no event keeps the one that it was made with."""
    if event is None and table.options.get("edition") == 1:
        levels = () if table.kinds[response] is Kind.NUMBER else levels_of(table.frame[response])
        if len(levels) == 2 and default_event(levels, released=True) != default_event(levels):
            return default_event(levels, released=True)
    return event


def with_known_sizes(study: Study) -> Study:
    history = [*study.decisions, *(one for batch in reversed(study.undone) for one in batch)]

    def known(decision: Decision) -> Decision:
        if decision.action is not Action.DROP or decision.evidence.get("size") != _UNKNOWN_SIZE:
            return decision
        gone = current_drops(one for one in history if one.batch <= decision.batch)
        size = sum(name not in gone for name in study.features)
        return replace(decision, evidence={**decision.evidence, "size": size})

    undone = tuple(tuple(map(known, batch)) for batch in study.undone)
    return replace(study, decisions=tuple(map(known, study.decisions)), undone=undone)
