"""The parts of an aim's plan that are not features: the scales before them, the shapes after."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from workbench.messages.text import Text, run_on
from workbench.messages.wording import counted, numbered_rows
from workbench.models.search.leverage import HANDFUL
from workbench.models.transforms import LOG
from workbench.selection.advice import explanation
from workbench.selection.advice.forecast import MOST_INTERACTIONS
from workbench.selection.advice.preparation import LogEvidence, Preparation, preparation_for
from workbench.selection.decisions import Action, Decision, Step, recoding_of
from workbench.selection.rowset import RowSet
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.rules.recommended import Recommended, TheRest
from workbench.selection.rules.shapes import shape_reason
from workbench.selection.settings import EXPLAIN, PREDICT, RuleSettings

_NOT_NEEDED = "no longer earns its place"


class _Planned(Recommended):
    def apply(self, situation: Situation) -> Situation:
        return situation.after(self.suggest(situation))


@dataclass(frozen=True)
class Scales(_Planned):
    """Logarithms, and the merging of rare levels."""

    name, step = "recommended: scales", Step.RELEVANCE

    def found(self, situation: Situation) -> Preparation:
        constraints = situation.constraints
        plain, fixed = situation.plain, constraints.fixed
        if constraints.planned or not plain.outcome.sampling.searches_scales:
            fixed = frozenset([plain.outcome.observed.name, *plain.names])
        return preparation_for(plain, constraints, self.max_features, fixed, self.aim or EXPLAIN)

    def suggest(self, situation: Situation) -> list[Decision]:
        found, plain = self.found(situation), situation.plain
        now = recoding_of(one for one in situation.recodings if one.rule)
        scales, merges = dict(now.scales), dict(now.merges)
        stale = [(name, Action.SCALE) for name in scales if name not in found.logs]
        stale += [(n, Action.MERGE) for n in merges if merges[n] != set(found.rare.get(n, ()))]
        decisions = [self.decision(name, _NOT_NEEDED, action) for name, action in stale]
        for name, evidence in found.logs.items():
            if name not in scales:
                decision = self.decision(name, _why_logged(plain, name, evidence), Action.SCALE)
                decisions.append(replace(decision, subject=LOG.key))
        for name, levels in found.rare.items():
            if merges.get(name) != frozenset(levels):
                decisions += self._merges(plain, name, levels)
        return decisions

    def _merges(self, rowset: RowSet, name: str, levels: Mapping[str, int]) -> Iterator[Decision]:
        variable = rowset.variable(name)
        for level, count in levels.items():
            rows = rowset.design.row_numbers[variable.values == variable.levels.index(level)]
            reason = f"has only {counted(count, 'row')}"
            if count > HANDFUL:
                reason = f"is the next rarest level, with {count:,} rows"
            elif len(rows):
                reason += f" ({numbered_rows(rows.tolist())} of the file)"
            yield replace(self.decision(name, reason, Action.MERGE), subject=level)

    def method(self, situation: Situation) -> Text:
        used = {one.action for one in situation.recodings if one.rule and one.subject}
        logs = (
            "A positive, skewed column was logged where that clearly improved the model's "
            "likelihood on these rows."
        )
        merges = (
            f"Levels with {HANDFUL} rows or fewer were merged whatever their response, with "
            "the next rarest if they were still that few."
        )
        return run_on([logs * (Action.SCALE in used), merges * (Action.MERGE in used)])


def _why_logged(rowset: RowSet, name: str, evidence: LogEvidence) -> str:
    skews = f"skew {evidence.skew.before:.1f}, and {evidence.skew.after:z.1f} once logged"
    skew = f"has a long upper tail ({skews})"
    if name == rowset.outcome.observed.name:
        return f"{skew}, and the model fits its logarithm clearly better"
    before, after = evidence.explained
    return f"{skew}, and its logarithm adds {after - before:.3f} to {evidence.measure}"


@dataclass(frozen=True)
class PlannedShapes(_Planned):
    """They were found with the features, so no feature comes or goes for them."""

    name, step = "recommended: shapes", Step.RADVIZ

    def suggest(self, situation: Situation) -> list[Decision]:
        found, kept = self.target(situation), set(situation.kept)
        assert isinstance(found, explanation.Explanation)
        share = situation.rowset.family.share
        stale = (shape for shape in situation.shapes if shape not in found.all_shapes)
        return [
            *(self.about_shape(shape, _NOT_NEEDED, Action.UNSHAPE) for shape in stale),
            *(
                self.about_shape(one.shape, shape_reason(one, share), Action.SHAPE, gain=one.gain)
                for one in found.shapes
                if one.shape not in situation.shapes and kept.issuperset(one.shape)
            ),
        ]

    def method(self, situation: Situation) -> Text:
        if self.aim == PREDICT:
            return Text(
                "We kept the curves that counted in that model, and added up to "
                f"{MOST_INTERACTIONS} "
                "two-way interactions whose score test was significant after Bonferroni's "
                "correction "
                "and also with a sandwich variance."
            )
        return Text(
            f"Along with the features we searched for up to {explanation.MOST_SHAPES} curves and "
            "two-way interactions, adding one when its score test was significant after "
            "Bonferroni's correction and also with a sandwich variance, and it added at least "
            f"{explanation.CURVE_WORTH:g} to {situation.rowset.family.share}, or "
            f"{explanation.INTERACTION_WORTH:g} for an interaction."
        )


def whole_plan(rules: RuleSettings) -> tuple[Rule, ...]:
    """In the order of the wizard's steps."""
    return Scales.under(rules), *TheRest.under(rules).companions(), PlannedShapes.under(rules)
