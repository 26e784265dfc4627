"""The one interface behind the pages, validation, the bootstrap, the recheck and the methods."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import ClassVar, Self

from workbench.messages.text import Text
from workbench.models.shapes import Shape
from workbench.selection.advice.recommendation import confounders
from workbench.selection.decisions import Action, Constraints, Decision, Evidence, Step
from workbench.selection.rowset import Names, RowSet, without


@dataclass(frozen=True, eq=False)
class Situation:
    """All that a rule may look at."""

    rowset: RowSet
    kept: Names
    constraints: Constraints = field(default_factory=Constraints)
    shapes: tuple[Shape, ...] = ()
    # Features that were brought back for their curve, each with any that made room for it.
    for_their_curve: tuple[tuple[str, str], ...] = ()

    def keeping(self, names: Iterable[str]) -> "Situation":
        kept = set(names)
        shapes = tuple(shape for shape in self.shapes if kept.issuperset(shape))
        return replace(self, kept=self.rowset.in_table_order(kept), shapes=shapes)

    def after(self, decisions: Iterable[Decision]) -> "Situation":
        taken = list(decisions)
        kept = without(self.kept, (d.feature for d in taken if d.action is Action.DROP))
        added = (*self.shapes, *(d.shape for d in taken if d.action is Action.SHAPE))
        back = (d.feature for d in taken if d.action is Action.RESTORE)
        return replace(self, shapes=added).keeping([*kept, *back])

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
        settings = {setting.name: evidence[setting.name] for setting in fields(cls)}
        for setting in fields(cls):
            if not isinstance(settings[setting.name], Integral if setting.type is int else Real):
                raise TypeError(setting.name)
        return cls(**settings)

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

    def decision(
        self, feature: str, reason: str, action: Action = Action.DROP, **evidence: float | str
    ) -> Decision:
        return Decision(feature, action, self.step, reason, vars(self) | evidence, rule=self.name)
