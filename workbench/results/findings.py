"""What the person should know about a study's data and its comparison."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.comparison import Comparison
from workbench.inference.correction import candidate_columns, has_rows_to_correct
from workbench.inference.left_out import with_left_out_rows
from workbench.inference.within_and_between import differing_slopes
from workbench.messages.notices import Answer, Notice, Urgency, Voice
from workbench.messages.text import Text, Words
from workbench.messages.wording import counted, joined, listed
from workbench.models.least_squares.solution import EXACT_FIT
from workbench.results.locked_values import table_on_show
from workbench.results.table_changes import change_warnings
from workbench.selection.advice import cautions
from workbench.selection.advice.preparation import Preparation
from workbench.selection.advice.reasons import reasons_for
from workbench.selection.decisions import Step
from workbench.selection.preparation.answers import any_at_all, setting
from workbench.selection.rules import by_rule
from workbench.selection.rules.planned import Scales
from workbench.selection.rules.recommended import Recommended, TheRest
from workbench.selection.rules.shapes import bent_features
from workbench.selection.rules.size import Room
from workbench.selection.state import StudyState

_MOST_LISTED = 3
_FEWEST_LEFT, _PER_CANDIDATE = 3, 10
_LOCKED, _FEWEST_TO_LOCK = 0.3, 20
_AFFORDABLE_FIT = 100_000 * 30**2


def data_notices(study: StudyState) -> list[Notice]:
    questions = [question.notice for question in study.analysis.questions]
    read = (one for one in table_on_show(study).notices if not _is_moot(one, study))
    return [
        *read,
        *questions,
        *_giveaway_question(study),
        *map(Notice, study.analysis.prepared.notes),
    ]


def _is_moot(notice: Notice, study: StudyState) -> bool:
    """The kind of a column makes no difference once it labels the groups."""
    kinds = (one.value for one in notice.answers if one.option == "kinds")
    return any(
        isinstance(one, dict) and set(one) <= set(study.options.roles.values()) for one in kinds
    )


def opening_questions(study: StudyState) -> list[Notice]:
    """For step 1. A family that misfits with every feature should change before the selection."""
    analysis = study.analysis
    notices, design = [question.notice for question in analysis.questions], analysis.prepared.design
    if design.rows * len(design.labels) ** 2 <= _AFFORDABLE_FIT:
        # Step 6 explains a fit that fails.
        with suppress(WorkbenchError):
            notices += filter(
                None, [study.family.first_misfit(lambda: analysis.fit(analysis.names))]
            )
    if study.is_shrunken:  # neither Firth's penalty nor intervals are wanted then
        notices = [
            one for one in notices if not any("firth" in answer.flag for answer in one.answers)
        ]
        notices += [
            Notice(few, urgency=Urgency.WARNING)
            for few in filter(None, [too_few_to_predict(study)])
        ]
        return notices + _giveaway_question(study)
    return notices + _giveaway_question(study) + _locking_question(study)


def too_few_to_predict(study: StudyState) -> str:
    columns, (count, what, of) = candidate_columns(study), study.family.scarcest(study.outcome)
    if not study.is_shrunken or count >= _PER_CANDIDATE * columns:
        return ""
    return (
        f"{counted(count, what)}{of} are few for {counted(columns, 'candidate column')}: the usual "
        f"rule of thumb asks for {_PER_CANDIDATE * columns:,}. Another sample would give another "
        "model, so test this one on new data before anyone relies on it."
    )


def _giveaway_question(study: StudyState) -> list[Notice]:
    """A response that was computed from other columns, as a change is from its two ends."""
    qr = study.analysis.qr
    if study.outcome.observed.levels or not has_rows_to_correct(study):
        return []
    full = study.analysis.solve(study.features)
    if full is None or full.unexplained >= EXACT_FIT or full.residual_df < _FEWEST_LEFT:
        return []
    places = np.searchsorted(qr.starts, full.columns[np.abs(full.slopes) > 1e-6], "right") - 1
    parts = study.analysis.most_relevant(study.analysis.named(np.unique(places)))
    finding = (
        f"'{study.response}' can be computed exactly from {listed(parts)}, so a model with "
        f"{'them' if parts[1:] else 'it'} explains nothing. Which column gives the response away?"
    )
    answers = (setting(f"Leave out '{name}'", ignore=[name]) for name in parts[:_MOST_LISTED])
    return [Notice(finding, tuple(answers), Urgency.WARNING)]


def _locking_question(study: StudyState) -> list[Notice]:
    """Asked only while nobody has looked, since afterwards locked rows confirm nothing."""
    options = study.options
    is_open = study.rules.aim and not (
        options.holdout or options.planned or study.has_seen_response
    )
    if not is_open or has_rows_to_correct(study) or study.row_count < _FEWEST_TO_LOCK:
        return []
    finding = (
        f"There are {candidate_columns(study):,} candidate columns for {study.row_count:,} rows, "
        "so no interval from the rows that choose the model can be trusted. Rows that are locked "
        "away now can give honest ones."
    )
    answer = Answer(f"Lock away {_LOCKED:.0%} of the rows", "holdout", _LOCKED, advised=True)
    return [Notice(finding, (answer,), Urgency.QUESTION)]


def remedy_for(comparison: Comparison) -> Notice | None:
    """Another way to fit the selected model, with the answer that takes it."""
    study, fit = comparison.study, comparison.after.fit
    found = study.rowset.cache.get(
        ("remedy", fit), lambda: fit.family.remedy(fit) if fit.rank and not fit.shrinkage else None
    )
    if found and (answer := found.answers[0]).option == "any":
        return replace(found, answers=(any_at_all(study.table, study.response, answer.label),))
    return found


def model_notes(comparison: Comparison, voice: Voice = Voice.REPORT) -> list[Text]:
    study, notes = comparison.study, list[Words](comparison.after.notes)
    if voice is not Voice.APP and (misfit := comparison.misfit):
        notes.insert(0, misfit.text(voice))
    if (
        voice is not Voice.APP
        and (remedy := remedy_for(comparison))
        and remedy.answers[0].phrase(voice)
    ):
        notes.append(remedy.text(voice))
    if comparison.before is None:
        is_large = study.analysis.solve(study.features) is None
        why = study.analysis.too_many(study.features) if is_large else "its fit does not converge"
        notes.append(f"There is no model with all features: {why}.")
    else:
        others = [note for note in comparison.before.notes if note not in notes]
        if (
            len(redundant := [n for n in others if n in comparison.before.dependences])
            > _MOST_LISTED
        ):
            terms = listed([term.term for term in comparison.before.terms if term.redundant], 4)
            summary = f"{terms} are exact combinations of other terms, so they have no estimates."
            others = [Text(summary), *(note for note in others if note not in redundant)]
        notes += [Text(note, " This concerns the model with all features.") for note in others]
    if comparison.confirmed:
        locked = study.analysis.confirmation(study.kept_names)[1]
        notes += [
            Text("Confirmation rows: ", n)
            for n in (*map(Text, locked.notes), *comparison.confirmed.notes)
        ]
    if comparison.why_unconfirmed:
        notes.append(comparison.why_unconfirmed)
    if comparison.confirmation_flaw:
        notes.append(f"{comparison.confirmation_flaw}, so they are not an independent check.")
    notes += _split_notes(comparison, voice)
    notes += filter(None, [too_few_to_predict(study)])
    if study.options.planned and study.is_selected:
        notes.append(
            "The model departs from the plan, so its intervals must allow for a selection."
        )
    if isinstance(whole := with_left_out_rows(comparison), WorkbenchError):
        notes.append(
            f"With the rows that were left out, the model cannot be fitted. {whole.notice.finding}"
        )
    return list(map(Text, (*notes, *change_warnings(study), *_selection_notes(study))))


def _split_notes(comparison: Comparison, voice: Voice) -> list[str]:
    study, fit = comparison.study, comparison.after.fit
    notes: list[str] = []
    if not study.family.has_comparable_rows:
        return notes
    for one in study.analysis.cache.get(("split slopes", fit), lambda: differing_slopes(fit)):
        if one.feature not in study.findings:
            continue
        way = "goes opposite ways" if one.is_reversed else "has clearly different slopes"
        finding = f"'{one.feature}' {way} within the groups of '{one.groups}' and between them."
        if study.options.within:
            notes.append(f"{finding} The estimate is the one within them, so say that.")
        else:
            answer = Answer("Compare only within them", "within", control="Compare only within")
            notes.append(
                Notice(f"{finding} The estimate mixes the two, and is neither.", (answer,)).text(
                    voice
                )
            )
    return notes


def nothing_found(study: StudyState) -> str:
    """Empty unless the features were dropped because none beat chance."""
    if not study.found_nothing:
        return ""
    found = TheRest.under(study.rules).target(study.situation)
    return "" if found.beats_chance else reasons_for(found).nothing_found()


def unloggable_message(study: StudyState) -> str:
    """Why a skewed column of the advised model was not offered a logarithm."""
    if not study.aim or not any(rule.has_aim for rule in study.rules_used):
        return ""
    return why_not_logged(study, Scales.under(study.rules).found(study.situation))


def why_not_logged(study: StudyState, found: Preparation) -> str:
    parts = [f"'{name}' ({counted(one.rows, 'row')})" for name, one in found.unloggable.items()]
    if not parts:
        return ""
    return (
        f"A logarithm might suit {joined(parts, 4)}, but in those rows the value is zero or "
        "negative. Adding a constant first would make the result depend on the units, so "
        "none was taken."
    )


def bent_message(names: Sequence[str]) -> str:
    adds, follows = ("add", "follow") if names[1:] else ("adds", "follows")
    return (
        f"Beside the others, {listed(names, 3)} {adds} little as a straight line, "
        f"but {follows} a curve, such as a U."
    )


def outdated_message(names: list[str]) -> str:
    them = "it" if len(names) == 1 else "them"
    return (
        f"The data changed after you dropped {listed(names, 4)}, and the rule that dropped {them} "
        f"would now keep {them}."
    )


def _selection_notes(study: StudyState) -> list[str]:
    analysis, notes, weak = study.analysis, [], set()
    for rule, drops in by_rule(study.dropped.values()).items():
        if isinstance(rule, Room):
            notes.append(f"{counted(len(drops), 'more feature')} had to go: {drops[0].reason}.")
        # The recommendation has already judged its drops beside the others.
        if rule.step is Step.RELEVANCE and not isinstance(rule, Recommended):
            weak |= {drop.feature for drop in drops}
    if study.outdated:
        notes.append(outdated_message(study.outdated))
    passed_over = [name for name, why in study.dropped.items() if why.rule]
    is_searched = study.aim or any(why.rule for why in study.shapes.values())
    if (
        passed_over
        and not is_searched
        and (bent := [n for n in bent_features(analysis) if n in passed_over])
    ):
        them = "them" if bent[1:] else "it"
        notes.append(f"{bent_message(bent)} Consider bringing {them} back with a curve.")
    pairs = [
        (name, str(why.evidence["partner"]))
        for name, why in study.dropped.items()
        if why.evidence.get("partner") in study.kept_names
    ]
    found = [
        *cautions.suspiciously_strong(analysis, study.kept_names)[:3],
        *cautions.weak_but_useful(analysis, study.features, weak - set(study.outdated))[:3],
        *cautions.doubtful_pairs(analysis, pairs)[:3],
        *(
            c
            for c in cautions.overlapping(analysis, study.kept_names, most=3 + len(study.block))
            if c.feature not in study.block and not study.is_shrunken
        ),
    ]
    return notes + [caution.message for caution in found]
