"""The one immutable value that holds the work."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from inspect import Parameter, Signature
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.inference.effects import effects_frame
from workbench.inference.estimate import finite
from workbench.inference.levels import contrasts_frame, means_frame
from workbench.inference.prediction import predict
from workbench.inference.robustness import robust_errors
from workbench.inference.term_tests import tests_frame
from workbench.inference.validation import validate
from workbench.messages.wording import listed
from workbench.models.shapes import Shape, require_possible, shape_name
from workbench.results.json_result import ComparisonResult
from workbench.runtime.notebook import Displayed
from workbench.selection.advice.forecast import why_not_predicted
from workbench.selection.analysis import Analysis
from workbench.selection.decisions import (
    Action,
    Decision,
    FirstConfirmation,
    Step,
)
from workbench.selection.options import KEYWORDS, Options
from workbench.selection.preparation.candidates import IGNORED
from workbench.selection.rowset import Names, without
from workbench.selection.rules import suggestions
from workbench.selection.rules.planned import whole_plan
from workbench.selection.rules.recommended import TheRest
from workbench.selection.rules.shapes import Shapes
from workbench.selection.rules.size import Room
from workbench.selection.rules.thresholds import Pairs, Weak
from workbench.selection.settings import (
    EXPLAIN,
    MOST_FEATURES,
    PREDICT,
    Advice,
    RuleSettings,
    require_aim,
)
from workbench.selection.state import StudyState
from workbench.tables import Table, as_table, find_column

# The evidence key of a decision that restores a set-aside column: why it had been set aside.
_ASIDE = "set_aside"


class Study(StudyState, Displayed):
    """Each method that changes a study returns a new one, as one undoable step."""

    @classmethod
    def start(cls, table: Table | pd.DataFrame, response: str, **options: Any) -> "Study":
        """A study of `response`, with every usable column as a candidate.

        The options are listed in docs/reference.md, and by `workbench select --help`.
        """
        if isinstance(table, pd.DataFrame):
            table = as_table(table)
        if not isinstance(table, Table):
            raise WorkbenchError("A study starts from a DataFrame or the result of read_table.")
        return cls.under(table, find_column(table.kinds, response), Options.of(table, options))

    @classmethod
    def under(cls, table: Table, response: str, options: Options) -> "Study":
        return cls(Analysis(table, response, options))

    def __repr__(self) -> str:
        return f"<Study of {self.response!r}: {len(self.kept_names)} of {len(self.features)} kept>"

    def drop(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """A feature, with its shapes, or one shape by the name of its term."""
        if shape := self._shape_named(name):
            return self.decide([_about(shape, Action.UNSHAPE, step, reason)])
        name = self._feature(name)
        if name in self.dropped:
            raise WorkbenchError(f"'{name}' is already dropped.")
        return self.decide([Decision(name, Action.DROP, step, str(reason or ""))])

    def restore(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """Bring back a dropped feature with its shapes, or a column that was set aside."""
        column = find_column(self.table.kinds, name)
        for entry in self.analysis.prepared.set_aside:
            if entry.column == column and entry.restorable:
                back = Decision(
                    column, Action.RESTORE, step, str(reason or ""), {_ASIDE: entry.reason}
                )
                study = self._with_column(back, present=True)
                study._feature(column)  # an ignored column may also be unusable
                return study.decide([back])
        if self._feature(column) not in self.dropped:
            raise WorkbenchError(f"'{column}' is not dropped, so there is nothing to restore.")
        back = Decision(column, Action.RESTORE, step, str(reason or ""))
        return self.decide([back, *self.shapes_lost_with(column)])

    def pin(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """No rule may drop it from now on. A dropped feature comes back."""
        name, why = self._feature(name), str(reason or "")
        if name in self.pinned:
            return self
        pin = Decision(name, Action.PIN, step, why)
        return self.decide([pin, *self._brought_back([name], "pinned", step)])

    def focus(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """Make this the variable of interest. It is pinned, and no rule drops what predicts it."""
        name = self._feature(name)
        if name == self.focused:
            return self
        pins = (
            []
            if name in self.pinned
            else [Decision(name, Action.PIN, step, "the variable of interest")]
        )
        taken = [Decision(name, Action.FOCUS, step, str(reason or "")), *pins]
        taken += self._brought_back([name], "the variable of interest", step)
        shared = replace(self, decisions=(*self.decisions, *taken)).confounders
        return self.decide(taken + self._brought_back(shared, f"predicts '{name}'", step))

    def unpin(self, name: str, *, step: Step = Step.MANUAL) -> "Study":
        name = self._feature(name)
        if name in self.options.required:
            raise _required(name)
        if name not in self.pinned:
            raise WorkbenchError(f"'{name}' is not pinned.")
        return self.decide([Decision(name, Action.UNPIN, step)])

    def curve(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """Let this feature's effect bend. A dropped feature comes back."""
        return self._add_shape((self._feature(name),), reason, step)

    def interact(self, a: str, b: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """Let the effect of each of two features depend on the other."""
        return self._add_shape(tuple(sorted(map(self._feature, (a, b)))), reason, step)

    def adopt(self, names: Sequence[str], reason: str, step: Step) -> "Study":
        """Make these the kept features, in one decision."""
        wanted = set(names)
        return self.decide(
            Decision(name, Action.RESTORE if name in wanted else Action.DROP, step, reason)
            for name in self.features
            if (name in wanted) == (name in self.dropped)
        )

    def decide(self, decisions: Iterable[Decision]) -> "Study":
        """Take decisions together, recording the evidence as it stands now."""
        taken = tuple(decisions)
        if not taken:
            return self
        then = replace(self, decisions=self.decisions + taken)
        analysis = then.analysis
        _check_pins(analysis, then.pinned, then.kept_names)
        is_comparable = self.outcome.observed.scale == then.outcome.observed.scale
        fit = {
            "r2_before": self.rowset.r2(self.terms) if is_comparable else None,
            "r2_after": then.rowset.r2(then.terms),
        }
        batch = self.decisions[-1].batch + 1 if self.decisions else 1
        recorded = tuple(
            replace(
                one,
                evidence={
                    **one.evidence,
                    "relevance": None
                    if one.feature == self.response
                    else finite(analysis.relevance_of(one.feature)),
                    **fit,
                },
                batch=batch,
                after_look=self.look is not None,
            )
            for one in taken
        )
        return replace(
            self._with_errors(taken, True), decisions=self.decisions + recorded, undone=()
        )

    def undo(self) -> "Study":
        if not self.decisions:
            return self
        last = tuple(one for one in self.decisions if one.batch == self.decisions[-1].batch)
        study = self._with_column(last[0], present=False)._with_errors(last, False)
        return replace(study, decisions=self.decisions[: -len(last)], undone=(*self.undone, last))

    def redo(self) -> "Study":
        if not self.undone:
            return self
        # Taking a decision again after the look is a decision after the look.
        again = tuple(replace(one, after_look=self.look is not None) for one in self.undone[-1])
        study = self._with_column(again[0], present=True)._with_errors(again, True)
        return replace(study, decisions=self.decisions + again, undone=self.undone[:-1])

    def apply_suggestions(
        self, min_relevance: float = 0.1, max_correlation: float = 0.5
    ) -> "Study":
        """The paper's rules: drop the weak features, then one of each strong pair."""
        rules = RuleSettings(
            min_relevance, max_correlation, Advice.THRESHOLDS, self.rules.max_features
        )
        chain = Weak(min_relevance), Pairs(max_correlation), Room()
        return replace(self, rules=rules).decide(suggestions(chain, self.situation))

    def recommend(self, max_features: int = MOST_FEATURES, shapes: bool = False) -> "Study":
        """Keep the recommended features: none, when no feature beats chance."""
        rules = replace(self.rules, advice=Advice.RECOMMENDED, max_features=max_features, aim=None)
        chain = (*TheRest.under(rules).companions(), *[Shapes(rules.max_features)] * bool(shapes))
        return replace(self, rules=rules).decide(suggestions(chain, self.situation))

    def advise(self, aim: str = EXPLAIN, max_features: int = MOST_FEATURES) -> "Study":
        """All that the wizard's primary buttons would take: scales, features, shapes and errors."""
        require_aim(aim)
        if aim == PREDICT and (why := why_not_predicted(self.options, self.focused)):
            raise WorkbenchError(why)
        rules = replace(self.rules, advice=Advice.RECOMMENDED, max_features=max_features, aim=aim)
        study, plan = replace(self, rules=rules), suggestions(whole_plan(rules), self.situation)
        return study.decide([*plan, *robust_errors(study.decide(plan))])

    def reconfigure(self, options: Options, table: Table | None = None) -> "Study":
        """The same decisions under other options, or on the same data read or changed anew."""
        if table and not set(self.table.kinds) <= set(table.kinds):
            return self._about(table.kinds)._reconfigured(options, table)
        return self._reconfigured(options, table or self.table)

    def _about(self, columns: Collection[str]) -> "Study":
        """Without the decisions on any other column."""
        gone = set(self.table.kinds).difference(columns)

        def left(decisions: tuple[Decision, ...]) -> tuple[Decision, ...]:
            return tuple(one for one in decisions if gone.isdisjoint(one.columns))

        return replace(
            self,
            decisions=left(self.decisions),
            undone=tuple(filter(None, map(left, self.undone))),
            subsets={title: without(names, gone) for title, names in self.subsets.items()},
        )

    def _reconfigured(self, options: Options, table: Table) -> "Study":
        analysis = Analysis(table, self.response, options)
        locked = analysis.table.row_numbers[analysis.prepared.locked]
        # The copies of a row with a frequency share its number, on both sides of the split.
        is_apart = not options.frequency or table.given is not self.table.given
        was_seen = is_apart and np.isin(locked, self.row_numbers).any()
        moved = options.split != self.options.split or was_seen
        _check_pins(analysis, without(self.pinned, self.options.required), analysis.names)
        for shape in self.shapes:
            if all(name in analysis.names for name in shape):
                require_possible(analysis.design, shape)
        changed = not analysis.has_same_values(self.plain)

        def dated(decisions: tuple[Decision, ...]) -> tuple[Decision, ...]:
            return tuple(
                replace(d, on_earlier_data=d.on_earlier_data or changed) for d in decisions
            )

        horizon = self.reporting.horizon
        followed = analysis.family.follow_up(analysis.outcome)
        is_followed = horizon and followed and horizon <= followed.end
        if not is_followed or analysis.family.why_no_risks(analysis.outcome):
            horizon = None
        return replace(
            self,
            plain=analysis,
            # Another family's robust errors are another choice.
            reporting=replace(
                self.reporting,
                horizon=horizon,
                robust=self.reporting.robust and analysis.family is self.family,
            ),
            decisions=dated(self.decisions),
            undone=tuple(map(dated, self.undone)),
            look=self.look and replace(self.look, reconfigured=True),
            locked_late=bool(options.holdout)
            and (self.locked_late or bool(moved and self.has_seen_response)),
        )

    def confirm(self) -> "Study":
        """Look at the confirmation rows: from now on `compare` also fits the selection on them."""
        if not self.options.holdout:
            raise WorkbenchError("There are no confirmation rows: start the study with a holdout.")
        looked = replace(self, look=self.look or FirstConfirmation(self.terms))
        comparison = looked.compare()
        if comparison.confirmed is None:
            raise WorkbenchError(comparison.why_unconfirmed)
        return looked

    def compare(self, *, level: float | None = None, hc3: bool | None = None) -> ComparisonResult:
        """The model with all features beside the model with the kept ones."""
        if hc3:
            self.family.require_hc3()
            self.outcome.sampling.require_hc3()
        reporting = replace(
            self.reporting,
            level=self.reporting.level if level is None else level,
            robust=self.reporting.robust if hc3 is None else hc3,
        )
        return ComparisonResult.of(
            self if reporting == self.reporting else replace(self, reporting=reporting)
        )

    def validate(self) -> dict[str, str | float | None]:
        """The score on held-out rows, with the rules' selection repeated inside each fold."""
        return validate(self).to_dict()

    def effects(self, by: str | None = None) -> pd.DataFrame:
        """What a usual difference in each kept feature goes with, the largest first.

        With `by`, the same at each level or quartile of that feature.
        """
        return effects_frame(self.compare(), self._kept(by))

    def tests(self) -> pd.DataFrame:
        """A test of each term, given the others that do not contain it."""
        return tests_frame(self.compare())

    def means(self, feature: str, by: str | None = None) -> pd.DataFrame:
        """The mean prediction with every row set to each level of the feature in turn."""
        return means_frame(self.compare(), self._feature(feature), self._kept(by))

    def contrasts(self, feature: str, by: str | None = None) -> pd.DataFrame:
        """Each of those means against each later one, corrected for all the pairs."""
        return contrasts_frame(self.compare(), self._feature(feature), self._kept(by))

    def _kept(self, name: str | None) -> str | None:
        if name is not None and (name := self._feature(name)) in self.dropped:
            raise WorkbenchError(f"'{name}' is dropped, so the model says nothing about it.")
        return name

    def predict(self, frame: Table | pd.DataFrame, at: float | None = None) -> pd.DataFrame:
        """For each new row, the mean response with its interval, or a note that says why not.

        With `at`, a Cox model also gives the risk of the event by that time.
        """
        return predict(self, frame, at)

    def _add_shape(self, shape: Shape, reason: str, step: Step) -> "Study":
        if shape in self.shapes:
            raise WorkbenchError(f"'{shape_name(shape)}' is already in the model.")
        require_possible(self.analysis.design, shape)
        back = self._brought_back(shape, f"needed for '{shape_name(shape)}'", step)
        return self.decide([_about(shape, Action.SHAPE, step, reason), *back])

    def _brought_back(self, names: Sequence[str], reason: str, step: Step) -> list[Decision]:
        """They bear a rule's name, so that they hold a feature no longer than their cause does."""
        rule = TheRest.under(self.rules)
        restores = (rule.decision(n, reason, Action.RESTORE) for n in names if n in self.dropped)
        return [replace(restore, step=step) for restore in restores]

    def _shape_named(self, name: str) -> Shape | None:
        """An interaction may be written with ×, : or *, in either order."""
        if name in self.table.kinds:
            return None
        for shape, term in zip(self.shapes, self.terms[len(self.kept_names) :], strict=True):
            joins = (sign.join(order) for sign in "×:*" for order in (shape, shape[::-1]))
            spellings = (term, *(joins if shape[1:] else ()))
            if _plain(str(name)) in map(_plain, spellings):
                return shape
        return None

    def _with_errors(self, batch: Sequence[Decision], robust: bool) -> "Study":
        if not any(one.action is Action.ROBUST for one in batch):
            return self
        return replace(self, reporting=replace(self.reporting, robust=robust))

    def _with_column(self, decision: Decision, present: bool) -> "Study":
        """Restoring a column that was set aside changes the candidates, and perhaps the rows."""
        if _ASIDE not in decision.evidence:
            return self
        column, options = (decision.feature,), self.options
        ignore, include = (without(n, column) for n in (options.ignore, options.include))
        if present:
            include += column
        elif decision.evidence[_ASIDE] == IGNORED:
            ignore += column
        return self.reconfigure(replace(options, ignore=ignore, include=include))

    def _feature(self, name: str) -> str:
        name = str(name)
        column = name if name in self.table.kinds else find_column(self.table.kinds, name)
        if column in self.analysis.position:
            return column
        reasons = {entry.column: entry.reason for entry in self.analysis.prepared.set_aside}
        why = f"set aside ({reasons[column]})" if column in reasons else "the response"
        raise WorkbenchError(f"'{column}' is not a feature of this study: it is {why}.")


# So that help() and a notebook's completion show the options.
Study.start.__func__.__signature__ = Signature(  # type: ignore[attr-defined]
    [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in ("cls", "table", "response")]
    + [Parameter(n, Parameter.KEYWORD_ONLY, default=getattr(Options(), n)) for n in KEYWORDS]
)


def _check_pins(analysis: Analysis, pinned: Names, kept: Names) -> None:
    """Every decision and every change of the data passes here, so nothing can lose a pin."""
    if lost := without(pinned, kept):
        if lost[0] in analysis.options.required:
            raise _required(lost[0])
        is_one = len(lost) == 1
        raise WorkbenchError(
            f"{listed(lost)} {'is' if is_one else 'are'} pinned, and must stay in the model. "
            f"Unpin {'it' if is_one else 'them'} first."
        )
    if pinned and analysis.solve(pinned) is None:
        raise WorkbenchError(f"Too many features are pinned: {analysis.too_many(pinned)}.")


def _required(name: str) -> WorkbenchError:
    return WorkbenchError(
        f"'{name}' is randomised, adjusted for or has a random slope, so it must stay in the model."
    )


def _about(shape: Shape, action: Action, step: Step, reason: str) -> Decision:
    return Decision(shape[0], action, step, str(reason or ""), subject="".join(shape[1:]))


def _plain(name: str) -> str:
    return "".join(name.split()).casefold()
