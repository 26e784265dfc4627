"""The selection as it was really made, in a form that can be repeated on other rows."""

from dataclasses import dataclass, replace

from workbench.models.transforms import LOG
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import RowSet, without
from workbench.selection.rules import Rule, Situation
from workbench.selection.rules.planned import PlannedShapes, Scales
from workbench.selection.rules.recommended import TheRest
from workbench.selection.rules.shapes import Shapes
from workbench.selection.rules.size import Room
from workbench.selection.rules.thresholds import Pairs, Weak
from workbench.selection.state import StudyState


@dataclass(frozen=True)
class Stage:
    rule: Rule
    # Dropped by hand before the rule was used.
    gone: frozenset[str]
    # Those of its suggestions that the person left untaken.
    spared: frozenset[str]


@dataclass(frozen=True)
class Procedure:
    stages: tuple[Stage, ...]
    constraints: Constraints

    @classmethod
    def of(cls, study: StudyState) -> "Procedure":
        situation, constraints = study.situation, study.situation.constraints
        used = {rule: drops[0].batch for rule, drops in study.rules_used.items()}
        stages: dict[Rule, Stage] = {}
        for rule, batch in used.items():
            gone = frozenset(n for n in constraints.dropped if study.dropped[n].batch < batch)
            # A companion that had nothing to suggest here may have something on other rows.
            for one in () if isinstance(rule, Shapes) else _companions(rule, study):
                untaken = frozenset(without(situation.kept, one.select(situation)))
                if one == rule or (one not in used and not untaken):
                    stages.setdefault(one, Stage(one, gone, untaken))
        ordered = _from_last_arrival(list(stages.values()), study)
        if shapes := [rule for rule in used if isinstance(rule, Shapes)]:
            ordered.append(Stage(shapes[-1], constraints.dropped, frozenset()))
        if planned := [rule for rule in used if rule.has_aim]:
            first, last = (kind(**vars(planned[-1])) for kind in (Scales, PlannedShapes))
            ordered = [*_if_followed(first, study), *ordered, *_if_followed(last, study)]
            constraints = replace(constraints, fixed=constraints.fixed | _without_logarithm(study))
        return cls(tuple(ordered), constraints)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(stage.rule for stage in self.stages)

    @property
    def has_aim(self) -> bool:
        return any(rule.has_aim for rule in self.rules)

    @property
    def by_hand(self) -> frozenset[str]:
        """The features that a decision by hand keeps or drops on every set of rows. Not pins."""
        own = self.constraints.dropped | (self.constraints.required - self.constraints.planned)
        return own.union(*(stage.spared for stage in self.stages)) - self.constraints.pinned

    def run(self, rowset: RowSet) -> Situation:
        """`rowset` is made of the study's `plain` rows, before any decision about scales."""
        situation = Situation(rowset, rowset.names, self.constraints, self.constraints.shapes)
        for stage in self.stages:
            situation = situation.keeping(without(situation.kept, stage.gone))
            held = (stage.spared | self.constraints.restored).union(*situation.shapes)
            after = stage.rule.apply(situation)
            shapes = tuple(dict.fromkeys([*situation.shapes, *after.shapes]))
            kept = [*after.kept, *held.intersection(situation.kept)]
            situation = replace(after, shapes=shapes).keeping(kept)
        return situation.keeping(without(situation.kept, self.constraints.dropped))


def _if_followed(rule: Rule, study: StudyState) -> list[Stage]:
    """It was taken, or it had nothing to offer here and may have something on other rows."""
    is_taken = any(used.name == rule.name for used in study.rules_used)
    stage = Stage(rule, frozenset(), frozenset())
    return [stage] if is_taken or not rule.suggest(study.situation) else []


def _without_logarithm(study: StudyState) -> frozenset[str]:
    """A fold that lacks a column's zeros must not log it, since the held-out rows have them."""

    def compute() -> frozenset[str]:
        columns = study.plain.outcome.observed, *map(study.plain.variable, study.features)
        return frozenset(v.name for v in columns if not (v.levels or v.can_take(LOG)))

    return study.plain.cache.get(("without logarithm",), compute)


def _companions(rule: Rule, study: StudyState) -> tuple[Rule, ...]:
    """The paper's two rules record only their own thresholds. The study has the other's."""
    if isinstance(rule, Weak):
        return rule, Pairs(study.rules.max_correlation), Room()
    if isinstance(rule, Pairs):
        return Weak(study.rules.min_relevance), rule, Room()
    return rule.companions()


def _from_last_arrival(stages: list[Stage], study: StudyState) -> list[Stage]:
    """Where the study ends at a recommended set, how it got there makes no difference."""
    for stage in reversed(stages):
        if (
            isinstance(stage.rule, TheRest)
            and stage.rule.select(study.situation) == study.kept_names
        ):
            return [stage]
    return stages
