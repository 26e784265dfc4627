"""The one interface behind the pages, validation, the bootstrap, the recheck and the methods."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import ClassVar, Self

from workbench.messages.text import Text
from workbench.models.shapes import Shape
from workbench.selection.advice.recommendation import confounders
from workbench.selection.decisions import (
    Action,
    Constraints,
    Decision,
    Evidence,
    Step,
    current_recodings,
    recoding_of,
)
from workbench.selection.rowset import Names, RowSet, without

_KINDS: dict[object, type] = {int: Integral, float: Real, str: str}


@dataclass(frozen=True, eq=False)
class Situation:
    """All that a rule may look at."""

    rowset: RowSet
    kept: Names
    constraints: Constraints = field(default_factory=Constraints)
    shapes: tuple[Shape, ...] = ()
    # Features that were brought back for their curve, each with any that made room for it.
    for_their_curve: tuple[tuple[str, str], ...] = ()
    # The rows before any decision about scales and levels, and those decisions.
    before_recoding: RowSet | None = None
    recodings: tuple[Decision, ...] = ()

    @property
    def plain(self) -> RowSet:
        return self.before_recoding or self.rowset

    def keeping(self, names: Iterable[str]) -> "Situation":
        kept = set(names)
        shapes = tuple(shape for shape in self.shapes if kept.issuperset(shape))
        return replace(self, kept=self.rowset.in_table_order(kept), shapes=shapes)

    def after(self, decisions: Iterable[Decision]) -> "Situation":
        taken = list(decisions)
        kept = without(self.kept, (d.feature for d in taken if d.action is Action.DROP))
        added = (*self.shapes, *(d.shape for d in taken if d.action is Action.SHAPE))
        gone = {d.shape for d in taken if d.action is Action.UNSHAPE}
        back = (d.feature for d in taken if d.action is Action.RESTORE)
        now = replace(self._recoded(taken), shapes=tuple(s for s in added if s not in gone))
        return now.keeping([*kept, *back])

    def _recoded(self, decisions: list[Decision]) -> "Situation":
        if not current_recodings(decisions):
            return self
        standing = tuple(current_recodings([*self.recodings, *decisions]))
        rowset = self.plain.recoded(recoding_of(standing).possible_in(self.plain.design))
        return replace(self, rowset=rowset, before_recoding=self.plain, recodings=standing)

    @property
    def protected(self) -> frozenset[str]:
        """No rule drops a pinned feature, one with the person's own shape, or a confounder."""
        shared = confounders(self.rowset, self.constraints)
        return self.constraints.pinned.union(shared, *self.constraints.shapes)

    def droppable(self, names: Iterable[str]) -> Names:
        return without(names, self.protected)


@dataclass(frozen=True)
class Rule(ABC):
    """A rule's fields are its settings. Each decision that it suggests records them."""

    name: ClassVar[str]
    step: ClassVar[Step]

    @classmethod
    def of(cls, evidence: Evidence) -> Self:
        """A setting with a default is newer than some of the decisions that were saved."""
        settings = {one.name: evidence.get(one.name, one.default) for one in fields(cls)}
        for one in fields(cls):
            if not isinstance(settings[one.name], _KINDS[one.type]):
                raise TypeError(one.name)
        return cls(**settings)

    @property
    def has_aim(self) -> bool:
        """Whether it is a part of an aim's plan."""
        return False

    @abstractmethod
    def suggest(self, situation: Situation) -> list[Decision]:
        """Its decisions, with their reasons."""

    def select(self, situation: Situation) -> Names:
        """The features that are kept once its suggestions are taken."""
        return situation.after(self.suggest(situation)).kept

    def apply(self, situation: Situation) -> Situation:
        return situation.keeping(self.select(situation))

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        """For each of its drops, whether it would make it on the data as they are now."""
        if not any(drop.on_earlier_data for drop in drops):
            return [True] * len(drops)
        kept = set(self.select(situation.keeping([*situation.kept, *(d.feature for d in drops)])))
        return [not drop.on_earlier_data or drop.feature not in kept for drop in drops]

    @abstractmethod
    def describe(self) -> str:
        """The end of "We dropped 'a' and 'b' ..." in the methods paragraph."""

    def method(self, situation: Situation) -> Text:
        """Whole sentences for the methods paragraph, where `describe` is not enough."""
        return Text()

    def companions(self) -> tuple["Rule", ...]:
        """The rules that it belongs with, in their order. It is one of them."""
        return (self,)

    def about_shape(self, shape: Shape, reason: str, action: Action, **evidence: float) -> Decision:
        return replace(
            self.decision(shape[0], reason, action, **evidence), subject="".join(shape[1:])
        )

    def decision(
        self, feature: str, reason: str, action: Action = Action.DROP, **evidence: float | str
    ) -> Decision:
        return Decision(feature, action, self.step, reason, vars(self) | evidence, rule=self.name)
