"""What a study holds, and all that follows from its decisions. `Study` adds the verbs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.models.arrays import Indices
from workbench.models.families import Family
from workbench.models.least_squares.collinearity import vifs
from workbench.models.outcome import Outcome
from workbench.models.shapes import Shape
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.selection import frames
from workbench.selection.advice.explanation import explanation
from workbench.selection.advice.forecast import why_not_predicted
from workbench.selection.advice.recommendation import confounders
from workbench.selection.analysis import Analysis
from workbench.selection.decisions import (
    Action,
    Constraints,
    Decision,
    FirstConfirmation,
    chunk_names,
    current_drops,
    current_recodings,
    current_shapes,
    recoding_of,
)
from workbench.selection.options import Options
from workbench.selection.preparation.cells import Cells
from workbench.selection.rowset import Names, RowSet, without
from workbench.selection.rules import Rule, Situation, by_rule
from workbench.selection.rules.shapes import Shapes
from workbench.selection.settings import EXPLAIN, PREDICT, VIF_LIMIT, Reporting, RuleSettings
from workbench.tables import Table


@dataclass(frozen=True, eq=False, repr=False)
class StudyState:
    """A table, a response, options and a list of decisions."""

    # Under the options alone. See `analysis`.
    plain: Analysis
    decisions: tuple[Decision, ...] = ()
    undone: tuple[tuple[Decision, ...], ...] = ()
    rules: RuleSettings = field(default_factory=RuleSettings)
    reporting: Reporting = field(default_factory=Reporting)
    look: FirstConfirmation | None = None
    # The confirmation rows were chosen after the person had already seen the response in them.
    locked_late: bool = False
    # The person has looked at how the features relate to the response in the open rows.
    explored: bool = False
    # The table holds only features that were picked, elsewhere, by looking at the response.
    preselected: bool = False
    subsets: Mapping[str, Names] = field(default_factory=dict)
    groups: Mapping[str, str] = field(default_factory=dict)
    # How the person wants columns named in sentences, tables and figures.
    display_names: Mapping[str, str] = field(default_factory=dict)
    # How the person arranged each figure, as JSON values, so that the report shows the same.
    views: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def analysis(self) -> Analysis:
        """With the scales and the merged levels that the decisions give."""
        return self.plain.under(recoding_of(self.decisions))

    @cached_property
    def recodings(self) -> list[Decision]:
        return current_recodings(self.decisions)

    @property
    def has_searched_scales(self) -> bool:
        return any(
            one.rule and one.subject and one.action is Action.SCALE for one in self.recodings
        )

    @property
    def aim(self) -> str | None:
        return self.rules.aim if self.rules.recommends else None

    @property
    def is_shrunken(self) -> bool:
        """A design that cannot be shrunken is refused with the aim, or else keeps its fit."""
        return self.aim == PREDICT and not why_not_predicted(self.options, self.focused)

    @property
    def table(self) -> Table:
        return self.analysis.table

    @property
    def options(self) -> Options:
        return self.analysis.options

    @property
    def response(self) -> str:
        return self.analysis.outcome.response.name

    @property
    def outcome(self) -> Outcome:
        return self.analysis.outcome

    @property
    def family(self) -> Family:
        return self.analysis.family

    @property
    def row_count(self) -> int:
        """Of the rows that the selection sees."""
        return self.analysis.row_count

    @property
    def size(self) -> int:
        """The same as people count them: by any frequencies."""
        return self.outcome.sampling.size

    def observations(self, rows: Indices | slice = slice(None)) -> int:
        """In these rows of the table."""
        return Cells(self.table, rows).count()

    @property
    def row_numbers(self) -> NDArray[np.int64]:
        return self.analysis.design.row_numbers

    @property
    def variables(self) -> list[Variable]:
        return self.analysis.design.variables

    def variable(self, name: str) -> Variable:
        return self.analysis.variable(name)

    @property
    def features(self) -> Names:
        return self.analysis.names

    @property
    def token(self) -> str:
        """Changes with the data, the response, the options and the scales, and nothing else."""
        return self.analysis.token

    @cached_property
    def dropped(self) -> dict[str, Decision]:
        known = self.analysis.position
        return {name: why for name, why in current_drops(self.decisions).items() if name in known}

    @cached_property
    def withdrawn(self) -> list[str]:
        """Features that were dropped, and then taken out of the candidates altogether."""
        return [name for name in current_drops(self.decisions) if name not in self.dropped]

    @cached_property
    def outdated(self) -> list[str]:
        """Drops that a rule made, and would not make on the data as they are now."""
        return self.analysis.most_relevant(
            drop.feature
            for rule, drops in by_rule(self.dropped.values()).items()
            for drop, holds in zip(drops, rule.holds(self.situation, drops), strict=True)
            if not holds
        )

    @cached_property
    def situation(self) -> Situation:
        constraints = Constraints.of(self.decisions, self.analysis.position)
        unsuitable = self.analysis.unsuitable_beside(constraints.focus)
        constraints = replace(
            constraints,
            unsuitable=tuple(unsuitable.items()),
            pinned=constraints.pinned.union(n for n in self.options.required if n in self.features),
            planned=frozenset(self.features if self.options.planned else ()),
        )
        last = {d.feature: d for d in self.decisions if d.action is Action.RESTORE}
        exchanges = tuple(
            (name, str(why.evidence.get("in_place_of")))
            for name, why in last.items()
            if why.rule == Shapes.name and (name,) in self.shapes
        )
        return Situation(
            self.analysis,
            self.kept_names,
            constraints,
            tuple(self.shapes),
            exchanges,
            self.plain,
            tuple(self.recodings),
        )

    @cached_property
    def shapes(self) -> dict[Shape, Decision]:
        known = self.analysis.position
        found = current_shapes(self.decisions).items()
        return {shape: why for shape, why in found if all(name in known for name in shape)}

    @property
    def rowset(self) -> RowSet:
        """What fits `terms`: the analysis, with the study's shapes."""
        return self.analysis.with_shapes(tuple(self.shapes))

    @property
    def terms(self) -> Names:
        return self.rowset.and_shapes(self.kept_names)

    @cached_property
    def rules_used(self) -> dict[Rule, list[Decision]]:
        """The rules behind the scales, drops and shapes that stand, in the order of first use."""
        standing = (
            *(one for one in self.recodings if one.subject),
            *self.dropped.values(),
            *self.shapes.values(),
        )
        return by_rule(sorted(standing, key=lambda decision: decision.batch))

    def shapes_lost_with(self, name: str) -> list[Decision]:
        """Those that went when this feature was dropped, and that could come back with it."""
        before = self.decisions[: self.decisions.index(self.dropped[name])]
        return [
            why
            for shape, why in current_shapes(before).items()
            if name in shape and set(shape) <= {name, *self.kept_names}
        ]

    def is_straight(self, name: str) -> bool:
        """Whether this is a kept feature with an estimate of its own: no curve, and no block."""
        return (
            name in self.analysis.position
            and name not in self.dropped
            and (name,) not in self.shapes
            and name not in self.block
        )

    def is_open(self, decision: Decision) -> bool:
        """Whether this suggestion has yet to be taken."""
        if decision.action in (Action.SHAPE, Action.UNSHAPE):
            return (decision.shape in self.shapes) == (decision.action is Action.UNSHAPE)
        if decision.action in (Action.SCALE, Action.MERGE):
            standing = ((one.feature, one.subject) for one in self.recodings)
            return (decision.feature, decision.subject) not in standing
        if decision.action is Action.ROBUST:
            return not self.reporting.robust
        return (decision.feature in self.dropped) == (decision.action is Action.RESTORE)

    @cached_property
    def block(self) -> Names:
        """Kept features that matter only together, and so have one effect between them."""
        constraints, most = self.situation.constraints, self.rules.max_features
        if (
            self.aim != EXPLAIN
            or self.options.planned
            or not explanation(self.analysis, constraints, most).together
        ):
            return ()
        solution = self.analysis.solve(self.kept_names)
        if solution is None or len(solution.redundant):
            return ()
        apart = set(self.pinned).union(*self.shapes)
        members = tuple(
            name
            for name, vif in zip(self.kept_names, vifs(solution), strict=True)
            if vif > VIF_LIMIT and name not in apart and not self.variable(name).levels
        )
        return members if members[1:] else ()

    @property
    def focused(self) -> str | None:
        """The variable of interest."""
        return self.situation.constraints.focus

    @property
    def confounders(self) -> Names:
        return confounders(self.analysis, self.situation.constraints)

    @property
    def pinned(self) -> Names:
        """Every decision is checked against these, and most studies have none."""
        if not self.options.required and all(d.action is not Action.PIN for d in self.decisions):
            return ()
        return self.analysis.in_table_order(self.situation.constraints.pinned)

    @property
    def found_nothing(self) -> bool:
        """Whether features were dropped because none of them beat chance, and that still holds."""
        outdated = set(self.outdated)
        drops = self.dropped.values()
        return not outdated and not self.shapes and any("chance" in drop.evidence for drop in drops)

    @property
    def has_seen_response(self) -> bool:
        """A pin can be set before any look at the data. Every other decision follows one."""
        taken = (*self.decisions, *(one for batch in self.undone for one in batch))
        chosen = any(one.action not in (Action.PIN, Action.UNPIN, Action.FOCUS) for one in taken)
        return chosen or self.look is not None or self.explored

    @property
    def is_selected(self) -> bool:
        return bool(self.dropped or self.withdrawn or self.preselected or self.rules_used)

    @property
    def is_as_planned(self) -> bool:
        return self.options.planned and not self.is_selected

    @property
    def findings(self) -> Names:
        """The kept features whose effects are told."""
        return without(self.kept_names, self.options.adjust_for)

    @property
    def leading(self) -> str | None:
        """The feature that is told first."""
        return self.focused or self.options.randomised

    @cached_property
    def kept_names(self) -> Names:
        return without(self.features, self.dropped)

    @property
    def kept(self) -> list[str]:
        return list(self.kept_names)

    @property
    def chunks(self) -> dict[str, list[str]]:
        """The named chunks, with their kept members."""
        named, chunks = chunk_names(self.decisions), dict[str, list[str]]()
        for name in self.kept_names:
            if name in named:
                chunks.setdefault(named[name], []).append(name)
        return chunks

    @property
    def chunk_count(self) -> int:
        return len(self.kept_names) - sum(len(members) - 1 for members in self.chunks.values())

    def visible_rows(self) -> pd.DataFrame:
        return frames.visible_rows(self.analysis)

    def design_frame(self, features: Sequence[str], rows: Indices) -> pd.DataFrame:
        return frames.design_frame(self.analysis, features, rows)

    def feature_vectors(self) -> pd.DataFrame:
        return frames.feature_vectors(self.analysis)

    def feature_table(self) -> pd.DataFrame:
        return frames.feature_table(self.analysis, self.kept_names, self.groups)


SomeStudy = TypeVar("SomeStudy", bound=StudyState)
