"""The decision log, and all that is derived from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Action(StrEnum):
    DROP = "drop"
    RESTORE = "restore"
    # `subject` is the other feature of the pair.
    KEEP_BOTH = "keep both"
    # `subject` is the chunk's name; an empty one takes the feature out of its chunk.
    CHUNK = "chunk"


class Step(StrEnum):
    MANUAL = "manual"
    RELEVANCE = "relevance"
    PAIRS = "pairs"
    SIZE = "size"
    GRID = "grid"
    RADVIZ = "radviz"


Evidence = Mapping[str, float | str | None]


@dataclass(frozen=True)
class Decision:
    feature: str
    action: Action
    step: Step
    reason: str = ""
    evidence: Evidence = field(default_factory=dict)
    subject: str = ""
    # Decisions taken with one click share a number, and are undone together.
    batch: int = 0
    after_look: bool = False


@dataclass(frozen=True)
class FirstConfirmation:
    """The first look at the confirmation rows. Undo cannot take it back."""

    kept: tuple[str, ...]
    # Whether the data, the options or the rows were changed afterwards.
    reconfigured: bool = False


def current_drops(decisions: Iterable[Decision]) -> dict[str, Decision]:
    """The drops that no later decision restored, oldest first."""
    drops: dict[str, Decision] = {}
    for decision in decisions:
        if decision.action is Action.DROP:
            drops[decision.feature] = decision
        elif decision.action is Action.RESTORE:
            drops.pop(decision.feature, None)
    return drops


def accepted_pairs(decisions: Iterable[Decision]) -> frozenset[tuple[str, str]]:
    return frozenset((d.feature, d.subject) for d in decisions if d.action is Action.KEEP_BOTH)


def chunk_names(decisions: Iterable[Decision]) -> dict[str, str]:
    """The chunk of each feature that is in one."""
    latest = {d.feature: d.subject for d in decisions if d.action is Action.CHUNK}
    return {feature: chunk for feature, chunk in latest.items() if chunk}
