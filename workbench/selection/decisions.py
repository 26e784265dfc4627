"""The decision log, and all that is derived from it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from workbench.models.recoding import Recoding
from workbench.models.shapes import Shape
from workbench.models.transforms import TRANSFORMS


class Action(StrEnum):
    DROP = "drop"
    RESTORE = "restore"
    # `subject` is the other feature of the pair.
    KEEP_BOTH = "keep both"
    # `subject` is the chunk's name; an empty one takes the feature out of its chunk.
    CHUNK = "chunk"
    PIN = "pin"
    UNPIN = "unpin"
    # Makes a pinned feature the variable of interest, until it is unpinned or another is named.
    FOCUS = "focus"
    # A curve of the feature or, where `subject` names another, their interaction.
    SHAPE = "add shape"
    UNSHAPE = "remove shape"
    # `subject` is the key of a transform, which is empty for the column's own units. Only this
    # action and the last may be about the response.
    SCALE = "set scale"
    # `subject` is a level that joins the merged ones; an empty one leaves every level apart.
    MERGE = "merge level"
    ROBUST = "use robust errors"


class Step(StrEnum):
    MANUAL = "manual"
    RELEVANCE = "relevance"
    PAIRS = "pairs"
    SIZE = "size"
    GRID = "grid"
    RADVIZ = "radviz"
    MODEL = "model"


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
    # The name of the rule whose suggestion it was. Empty for the person's own decision.
    rule: str = ""
    # Whether the data have changed since it was taken.
    on_earlier_data: bool = False

    @property
    def columns(self) -> Shape:
        """Those that it is about."""
        is_pair = self.action in (Action.KEEP_BOTH, Action.SHAPE, Action.UNSHAPE)
        return self.shape if is_pair else (self.feature,)

    @property
    def shape(self) -> Shape:
        return tuple(sorted([self.feature, self.subject])) if self.subject else (self.feature,)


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


def current_shapes(decisions: Iterable[Decision]) -> dict[Shape, Decision]:
    """A shape goes when one of its features goes, and does not come back with it."""
    shapes: dict[Shape, Decision] = {}
    for decision in decisions:
        if decision.action is Action.SHAPE:
            shapes[decision.shape] = decision
        elif decision.action is Action.UNSHAPE:
            shapes.pop(decision.shape, None)
        elif decision.action is Action.DROP and shapes:
            shapes = {shape: why for shape, why in shapes.items() if decision.feature not in shape}
    return shapes


def current_recodings(decisions: Iterable[Decision]) -> list[Decision]:
    """The decisions about scales and levels that no later one replaced."""
    standing: dict[str, list[Decision]] = {}
    for one in decisions:
        if one.action in (Action.SCALE, Action.MERGE):
            is_added = one.action is Action.MERGE and one.subject
            earlier = standing.get(one.feature, []) if is_added else []
            standing[one.feature] = [*(d for d in earlier if d.subject), one]
    return [one for own in standing.values() for one in own]


def recoding_of(decisions: Iterable[Decision]) -> Recoding:
    scales, merges = {}, dict[str, list[str]]()
    for one in current_recodings(decisions):
        if one.subject and one.action is Action.SCALE:
            scales[one.feature] = TRANSFORMS[one.subject]
        elif one.subject:
            merges.setdefault(one.feature, []).append(one.subject)
    return Recoding.of(scales, merges)


@dataclass(frozen=True)
class Constraints:
    """The person's own decisions, which the recommendation never suggests undoing."""

    dropped: frozenset[str] = frozenset()
    restored: frozenset[str] = frozenset()
    pinned: frozenset[str] = frozenset()
    accepted_pairs: frozenset[tuple[str, str]] = frozenset()
    # Members of named chunks. Dropping one would not leave a chunk fewer.
    chunked: frozenset[str] = frozenset()
    shapes: tuple[Shape, ...] = ()
    refused_shapes: frozenset[Shape] = frozenset()
    focus: str | None = None
    # Features that are recommended only at the person's wish, each with the reason.
    unsuitable: tuple[tuple[str, str], ...] = ()
    # Columns, the response among them, whose scale and levels no rule may change.
    fixed: frozenset[str] = frozenset()
    # The features of a model that was fixed beforehand. Only the person may drop one.
    planned: frozenset[str] = frozenset()

    @classmethod
    def of(cls, decisions: Sequence[Decision], features: Collection[str]) -> "Constraints":
        known = [decision for decision in decisions if decision.feature in features]

        def latest(wanted: Action, opposite: Action) -> frozenset[str]:
            last = {d.feature: d for d in known if d.action in (wanted, opposite)}
            return frozenset(n for n, d in last.items() if d.action is wanted and not d.rule)

        gone, shapes = current_drops(known), current_shapes(known)
        chunks = {name: chunk for name, chunk in chunk_names(known).items() if name not in gone}
        focus = None
        for decision in known:
            if decision.action is Action.FOCUS:
                focus = decision.feature
            elif decision.action is Action.UNPIN and decision.feature == focus:
                focus = None
        sizes = Counter(chunks.values())
        both = (d for d in known if d.action is Action.KEEP_BOTH and d.subject in features)
        return cls(
            latest(Action.DROP, Action.RESTORE),
            latest(Action.RESTORE, Action.DROP),
            latest(Action.PIN, Action.UNPIN),
            frozenset((d.feature, d.subject) for d in both),
            frozenset(name for name, chunk in chunks.items() if sizes[chunk] > 1),
            tuple(s for s, why in shapes.items() if not why.rule and all(n in features for n in s)),
            frozenset(
                d.shape for d in known if d.action is Action.UNSHAPE and not d.rule
            ).difference(shapes),
            focus,
            fixed=frozenset(one.feature for one in current_recodings(decisions) if not one.rule),
        )

    @property
    def excluded(self) -> frozenset[str]:
        return self.dropped | (frozenset(dict(self.unsuitable)) - self.required)

    @property
    def required(self) -> frozenset[str]:
        pairs = (pair for pair in self.accepted_pairs if self.dropped.isdisjoint(pair))
        return self.pinned.union(self.planned - self.dropped, self.restored, *pairs, *self.shapes)


def chunk_names(decisions: Iterable[Decision]) -> dict[str, str]:
    """The chunk of each feature that is in one."""
    latest = {d.feature: d.subject for d in decisions if d.action is Action.CHUNK}
    return {feature: chunk for feature, chunk in latest.items() if chunk}
