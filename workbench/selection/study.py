"""The one immutable value that holds the work."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from workbench.caching import cached_property
from workbench.errors import WorkbenchError
from workbench.models.design import Indices
from workbench.models.results import finite
from workbench.selection import frames, suggestions
from workbench.selection.analysis import Analysis, Names
from workbench.selection.comparison import Comparison, compare
from workbench.selection.decisions import (
    Action,
    Decision,
    FirstConfirmation,
    Step,
    accepted_pairs,
    chunk_names,
    current_drops,
)
from workbench.selection.outdated import outdated_drops
from workbench.selection.preparation.candidates import IGNORED
from workbench.selection.rules.pair_search import PairSearch
from workbench.selection.settings import Options, Reporting, Rules
from workbench.tables import Table, as_table, find_column

# The evidence key of a decision that restores a set-aside column: why it had been set aside.
_ASIDE = "set_aside"


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A table, a response, options and a list of decisions. Each method returns a new study."""

    analysis: Analysis
    decisions: tuple[Decision, ...] = ()
    undone: tuple[tuple[Decision, ...], ...] = ()
    rules: Rules = field(default_factory=Rules)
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

    @classmethod
    def start(
        cls,
        table: Table | pd.DataFrame,
        response: str,
        *,
        ignore: Iterable[str] = (),
        include: Iterable[str] = (),
        log: Iterable[str] = (),
        fill_median: bool = False,
        holdout: float | None = None,
        seed: int = 0,
        event: str | None = None,
    ) -> "Study":
        if isinstance(table, pd.DataFrame):
            table = as_table(table)
        if not isinstance(table, Table):
            raise WorkbenchError("A study starts from a DataFrame or the result of read_table.")
        columns = list(table.kinds)

        def found(names: Iterable[str]) -> Names:
            several = isinstance(names, Iterable) and not isinstance(names, str)
            wanted = names if several else [] if names is None else [str(names)]
            return tuple(dict.fromkeys(find_column(columns, name) for name in wanted))

        response = find_column(columns, response)
        options = Options(
            found(ignore),
            found(include),
            found(log),
            fill_median,
            holdout or 0,
            seed,
            None if event is None else str(event),
        )
        if response in options.ignore:
            raise WorkbenchError(f"'{response}' is the response, so it cannot be ignored.")
        if both := set(options.ignore) & set(options.include):
            raise WorkbenchError(f"'{min(both)}' cannot be both ignored and included.")
        return cls(Analysis(table, response, options))

    def __repr__(self) -> str:
        return f"<Study of {self.response!r}: {len(self.kept_names)} of {len(self.features)} kept>"

    @property
    def table(self) -> Table:
        return self.analysis.table

    @property
    def options(self) -> Options:
        return self.analysis.options

    @property
    def response(self) -> str:
        return self.analysis.design.response.name

    @property
    def features(self) -> Names:
        return self.analysis.names

    @property
    def token(self) -> str:
        """Changes with the data, the response or the options, but not with a decision."""
        return self.analysis.token

    @cached_property
    def dropped(self) -> dict[str, Decision]:
        known = self.analysis.design.position
        return {name: why for name, why in current_drops(self.decisions).items() if name in known}

    @cached_property
    def withdrawn(self) -> list[str]:
        """Features that were dropped, and then taken out of the candidates altogether."""
        return [name for name in current_drops(self.decisions) if name not in self.dropped]

    @cached_property
    def outdated(self) -> list[str]:
        return outdated_drops(self.analysis, self.dropped)

    @property
    def is_selected(self) -> bool:
        return bool(self.dropped or self.withdrawn or self.preselected)

    @cached_property
    def kept_names(self) -> Names:
        return suggestions.without(self.features, self.dropped)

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

    def drop(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        name = self._feature(name)
        if name in self.dropped:
            raise WorkbenchError(f"'{name}' is already dropped.")
        return self.decide([Decision(name, Action.DROP, step, str(reason or ""))])

    def restore(self, name: str, reason: str = "", *, step: Step = Step.MANUAL) -> "Study":
        """Bring back a dropped feature, or a column that was set aside."""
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
        return self.decide([Decision(column, Action.RESTORE, step, str(reason or ""))])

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
        analysis = self.analysis
        outcome = replace(self, decisions=self.decisions + taken)
        fit = {
            "r2_before": analysis.r2(self.kept_names),
            "r2_after": analysis.r2(outcome.kept_names),
        }
        batch = self.decisions[-1].batch + 1 if self.decisions else 1
        recorded = tuple(
            replace(
                one,
                evidence={
                    "relevance": finite(analysis.relevance_of(one.feature)),
                    **fit,
                    **one.evidence,
                },
                batch=batch,
                after_look=self.look is not None,
            )
            for one in taken
        )
        return replace(self, decisions=self.decisions + recorded, undone=())

    def undo(self) -> "Study":
        if not self.decisions:
            return self
        last = tuple(one for one in self.decisions if one.batch == self.decisions[-1].batch)
        study = self._with_column(last[0], present=False)
        return replace(study, decisions=self.decisions[: -len(last)], undone=(*self.undone, last))

    def redo(self) -> "Study":
        if not self.undone:
            return self
        # Taking a decision again after the look is a decision after the look.
        again = tuple(replace(one, after_look=self.look is not None) for one in self.undone[-1])
        study = self._with_column(again[0], present=True)
        return replace(study, decisions=self.decisions + again, undone=self.undone[:-1])

    def open_pairs(self) -> PairSearch:
        accepted, limit = accepted_pairs(self.decisions), self.rules.max_correlation
        return suggestions.open_pairs(self.analysis, self.kept_names, limit, accepted)

    def apply_suggestions(
        self, min_relevance: float = 0.1, max_correlation: float = 0.5
    ) -> "Study":
        """Drop the weak features, then one of each strong pair. One undo takes it all back."""
        analysis, study = self.analysis, replace(self, rules=Rules(min_relevance, max_correlation))
        drops = suggestions.weak_drops(analysis, self.kept_names, min_relevance)
        pairs = replace(study, decisions=(*self.decisions, *drops)).open_pairs()
        drops += suggestions.pair_drops(analysis, pairs.drops, max_correlation)
        left = suggestions.without(self.kept_names, [drop.feature for drop in drops])
        return study.decide(drops + suggestions.room_drops(analysis, left))

    def reconfigure(self, options: Options, table: Table | None = None) -> "Study":
        """The same decisions under other options, or on the same data read another way."""
        old = self.options
        moved = (options.holdout, options.seed) != (old.holdout, old.seed)
        seen = bool(self.decisions or self.undone or self.look or self.explored)
        return replace(
            self,
            analysis=Analysis(table or self.table, self.response, options),
            look=self.look and replace(self.look, reconfigured=True),
            locked_late=bool(options.holdout) and (self.locked_late or (moved and seen)),
        )

    def confirm(self) -> "Study":
        """Look at the confirmation rows: from now on `compare` also fits the selection on them."""
        if not self.options.holdout:
            raise WorkbenchError("There are no confirmation rows: start the study with a holdout.")
        looked = replace(self, look=self.look or FirstConfirmation(self.kept_names))
        comparison = looked.compare()
        if comparison.confirmed is None:
            raise WorkbenchError(comparison.why_unconfirmed)
        return looked

    def compare(self, *, level: float | None = None, hc3: bool | None = None) -> Comparison:
        """The model with all features beside the model with the kept ones."""
        if hc3 and self.analysis.design.binary:
            raise WorkbenchError("HC3 errors apply to linear models, and this response is yes/no.")
        reporting = replace(
            self.reporting,
            level=self.reporting.level if level is None else level,
            robust=self.reporting.robust if hc3 is None else hc3,
        )
        return compare(self, reporting)

    def visible_rows(self) -> pd.DataFrame:
        return frames.visible_rows(self.analysis)

    def design_frame(self, features: Sequence[str], rows: Indices) -> pd.DataFrame:
        return frames.design_frame(self.analysis, features, rows)

    def feature_vectors(self) -> pd.DataFrame:
        return frames.feature_vectors(self.analysis)

    def feature_table(self) -> pd.DataFrame:
        return frames.feature_table(self.analysis, self.kept_names, self.groups)

    def _with_column(self, decision: Decision, present: bool) -> "Study":
        """Restoring a column that was set aside changes the candidates, and perhaps the rows."""
        if _ASIDE not in decision.evidence:
            return self
        column, options = (decision.feature,), self.options
        ignore, include = (
            suggestions.without(n, column) for n in (options.ignore, options.include)
        )
        if present:
            include += column
        elif decision.evidence[_ASIDE] == IGNORED:
            ignore += column
        return self.reconfigure(replace(options, ignore=ignore, include=include))

    def _feature(self, name: str) -> str:
        name = str(name)
        column = name if name in self.table.kinds else find_column(self.table.kinds, name)
        if column in self.analysis.design.position:
            return column
        reasons = {entry.column: entry.reason for entry in self.analysis.prepared.set_aside}
        why = f"set aside ({reasons[column]})" if column in reasons else "the response"
        raise WorkbenchError(f"'{column}' is not a feature of this study: it is {why}.")
