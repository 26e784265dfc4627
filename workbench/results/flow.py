"""Rows and features at the start, what left at each step and why, and what remained."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.messages.wording import capitalised, counted, joined, shortlist
from workbench.results.naming import Naming
from workbench.results.sentences.methods import ground_of
from workbench.results.table_changes import is_late
from workbench.results.unused_rows import why_left_out
from workbench.selection import Decision, Step, StudyState
from workbench.selection.rules import rule_of
from workbench.selection.rules.recommended import Recommended

_MOST_NAMES, _MOST_REASONS = 8, 5


@dataclass(frozen=True)
class Stage:
    """What left, and how many rows and features there were afterwards."""

    title: str
    rows: int
    features: int
    left: str = ""
    reasons: tuple[str, ...] = ()


def flow_stages(comparison: Comparison) -> list[Stage]:
    study, naming = comparison.study, Naming(comparison.study)
    prepared, rows, features = study.analysis.prepared, study.observations(), len(study.features)
    # A status, an exposure and the like describe the response, and were never features.
    aside = [e for e in prepared.set_aside if e.column not in study.options.roles.values()]
    stages = _table_stages(study)
    if study.options.frequency:
        why = (f"Each counts as often as {naming.plain(study.options.frequency)} says",)
        stages.append(Stage("Observations", rows, stages[-1].features, "Lines written out", why))
    if aside:
        by_reason = defaultdict(list)
        for entry in aside:
            by_reason[entry.reason].append(naming.plain(entry.column))
        reasons = [f"{joined(names, _MOST_NAMES)}: {why}" for why, names in by_reason.items()]
        if reasons[_MOST_REASONS + 1 :]:
            rest = sum(map(len, list(by_reason.values())[_MOST_REASONS:]))
            reasons[_MOST_REASONS:] = [f"{rest:,} more, for the reasons in the data notes"]
        left = f"{counted(len(aside), 'column')} set aside"
        stages.append(Stage("Candidates", rows, features, left, tuple(reasons)))
    if locked := study.observations(prepared.locked):
        rows -= locked
        fitted = comparison.confirmed
        fate = f"The selected model was refitted on {fitted.rows:,}" if fitted else "Not yet used"
        left = (
            f"{counted(locked, 'row')} held back{' at random' * (not study.options.time)} for "
            "confirmation"
        )
        stages.append(Stage("Open to the selection", rows, features, left, (fate,)))
    if lost := rows - study.size:
        rows -= lost
        left = f"{counted(lost, 'row')} left out"
        stages.append(Stage("Analysed", rows, features, left, (why_left_out(study),)))
    dropped = defaultdict(list)
    for name, decision in study.dropped.items():
        dropped[_ground(study, decision)].append(naming.plain(name))
    for ground, names in dropped.items():
        features -= len(names)
        left = f"{counted(len(names), 'feature')} dropped"
        stages.append(Stage("", rows, features, left, (ground, joined(names, _MOST_NAMES))))
    kept = joined(list(map(naming.plain, study.kept_names)), 12) or "no feature"
    shapes = f", with {counted(len(study.shapes), 'shape')}" * bool(study.shapes)
    last = Stage(f"In the selected model: {kept}{shapes}", rows, features)
    if dropped:
        final = stages.pop()
        last = Stage(last.title, rows, features, final.left, final.reasons)
    return [*stages, last]


def _table_stages(study: StudyState) -> list[Stage]:
    """As read, and after the changes. Those that leave the rows alone share a stage."""
    table, naming = study.table, Naming(study)
    described = {study.response, *study.options.roles.values()}

    def features(columns: Iterable[str]) -> int:
        return sum(name not in described for name in columns)

    stages = [
        Stage("In the table as read", len(table.as_read.frame), features(table.as_read.kinds))
    ]
    for rows, run in groupby(table.steps, key=lambda step: step.rows):
        steps = list(run)
        while steps:
            gone = stages[-1].rows - rows
            own, steps = (steps[:1], steps[1:]) if gone else (steps, [])
            left = (
                f"{counted(gone, 'row')} left out"
                if gone > 0
                else f"{counted(len(own), 'change')} to the table"
            )
            reasons = [
                naming(step.done.capitalised()).bare
                + ", after a look at the response" * is_late(study, step)
                for step in own
            ]
            stages.append(
                Stage(
                    "",
                    rows,
                    features(own[-1].columns),
                    left,
                    tuple(shortlist(reasons, _MOST_REASONS)),
                )
            )
    return stages


def _ground(study: StudyState, decision: Decision) -> str:
    if decision.feature in study.outdated:
        return "By a rule, on an earlier version of the data"
    if not isinstance(rule_of(decision), Recommended):
        return capitalised(ground_of(decision))
    if "chance" in decision.evidence:
        return "No candidate was related to the response beyond chance"
    return {
        Step.RELEVANCE: "Weak alone, and not in the best set found",
        Step.PAIRS: "Correlated with another feature, and not in the best set found",
    }.get(decision.step, "Not in the best set found")


def flow_frame(stages: list[Stage]) -> pd.DataFrame:
    rows = [(s.left, ". ".join(s.reasons), s.title, s.rows, s.features) for s in stages]
    return pd.DataFrame(rows, columns=["what left", "why", "stage", "rows", "features"])
