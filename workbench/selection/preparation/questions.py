"""What the data suggest about the study's design, where only the person can know."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.messages.notices import Notice, Urgency
from workbench.messages.wording import counted, listed
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.variables import Variable
from workbench.selection.options import Options
from workbench.selection.preparation.answers import as_missing, setting
from workbench.selection.preparation.blank_questions import blank_questions
from workbench.selection.preparation.cells import levels_of
from workbench.selection.preparation.design_questions import design_questions
from workbench.selection.preparation.experiment_questions import trial_questions
from workbench.selection.preparation.labels import name_words, repeating_labels
from workbench.selection.preparation.orders import known_order, non_answers, order_of_words
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, ask, insist
from workbench.selection.preparation.role_questions import is_named_count, role_questions
from workbench.selection.preparation.time_questions import time_questions
from workbench.tables import Table
from workbench.tables.editions import READ_ANEW

_BASELINES = {
    "placebo",
    "control",
    "ctrl",
    "cont",
    "untreated",
    "no treatment",
    "baseline",
    "reference",
    "sham",
    "vehicle",
    "usual care",
    "wild type",
    "wildtype",
}
LABEL_OBJECTION = "looks like a label of subjects or places, which explains nothing to a reader"
_THIN = "thin references"
# What a no to each kind of question says. A key is the kind, and perhaps ": " and a column.
_DECLINED = {
    "family": "The response is a measurement",
    "follow-up": "No column is the response's follow-up time",
    "groups": "'{}' is no label of subjects or places",
    "cut": "'{}' is measured apart from the response",
    "matched": "'{}' does not mark matched sets",
    "strata": "'{}' is no survey's strata",
    "plots": "No plot within '{}' was split",
    "randomised": "'{}' was not assigned at random",
    "series": "The rows are no series in time",
    "event": "'{}' has the right value as its event",
    "entry": "'{}' is no time of entry",
    "endpoint": "'{}' was known at the start",
    "censored": "The censored rows have no time",
    "trials": "The response is not out of '{}'",
    "exposure": "The count is not in proportion to '{}'",
    "frequency": "'{}' does not count alike rows",
    "weights": "'{}' is no sampling weight",
    "copies": "'{}' does not number imputed copies",
    "skipped": "The blanks of '{}' are no skipped question",
    "limit": "Values of '{}' beyond a limit are imputed",
    "answers": "Every level of the response is a rating",
    "order": "The rating keeps its earlier order",
    "firth": "Firth's penalty is not used",
    "blanks": "Only complete rows are used",
    "reference": "'{}' keeps its reference level",
    _THIN: "Rare reference levels are kept",
}
_FEW_ROWS, _FEW_EVENTS = 5, 15


def questions_about(
    table: Table, options: Options, prepared: Prepared, relevance: Floats
) -> list[Question]:
    design, designs = prepared.design, list(design_questions(table, options, prepared))
    named = {column for question in designs for column in question.columns}
    times = list(time_questions(table, options, prepared))
    roles = list(
        role_questions(table, options, prepared, is_timed=any(q.key == "family" for q in times))
    )
    roles = [one for one in roles if named.isdisjoint(one.columns)]
    named.update(column for question in (*times, *roles) for column in question.columns)
    groups = [one for one in _groups(table, options, prepared) if one.feature not in named]
    # Labels beside matched sets mostly repeat those.
    groups = (
        []
        if any(q.key.startswith("matched") and q.key not in options.dismissed for q in designs)
        else groups
    )
    # A response is one kind of thing, so the likeliest reading silences the others.
    is_settled = any(
        one.key.startswith(("family", "trials", "exposure")) for one in (*times, *roles)
    )
    # Until it is known what a row stands for, its events cannot be counted.
    is_uncounted = any(
        q.key.startswith("frequency") and q.key not in options.dismissed for q in roles
    )
    return [
        *times,
        *roles,
        # Rows that are sorted by their groups are alike too.
        *(one for one in designs if one.key != "series" or not groups),
        *groups,
        *(one for one in _cuts(design, relevance) if one.feature not in named),
        *(() if is_settled else _family(options, design)),
        *_rating(table, options, design),
        *(() if is_uncounted else _penalty(options, design, relevance)),
        *blank_questions(table, options, prepared),
        *_references(design, options),
        *trial_questions(table, options, prepared),
    ]


def still_open(questions: list[Question], merged: Design, options: Options) -> list[Question]:
    """Merging a rare reference level answers the question about it."""
    now = {question.key: question for question in _references(merged, options)}
    return [now.get(q.key, q) for q in questions if q.key != _THIN or q.key in now]


def declined_text(key: str) -> str:
    kind, _, column = key.partition(": ")
    return _DECLINED[kind].format(column) if kind in _DECLINED else key


def _groups(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    design = prepared.design
    for key, finding in design.outcome.sampling.doubts().items():
        yield Question(key, Notice(finding, urgency=Urgency.WARNING))
    taken = {design.response.name, *options.roles.values(), *options.required, *prepared.measured}
    others = [name for name in table.kinds if name not in taken]
    # The copies of a row with a frequency are no repeats of a subject.
    rows = prepared.rows
    rows = (
        rows[np.unique(table.row_numbers[rows], return_index=True)[1]]
        if options.frequency
        else rows
    )
    for label in repeating_labels(table, others, rows)[:3]:
        name = label.column
        if options.has_groups and name not in design.position:
            continue
        finding = (
            f"'{name}' looks like a label of subjects or places, and it repeats: {design.rows:,} "
            f"rows come from {label.groups:,} of them."
        )
        answer = setting("Ignore it", ignore=[name])
        if not options.has_groups:
            finding += " Such rows are not independent, so ordinary intervals are too narrow."
            answer = replace(setting("Treat them as groups", cluster=name), advised=label.is_named)
        question = ask(
            f"groups: {name}", finding, answer, no="It is no label", urgency=Urgency.WARNING
        )
        yield replace(question, feature=name, objection=LABEL_OBJECTION * label.is_named)


def _cuts(design: Design, relevance: Floats) -> Iterator[Question]:
    response = design.outcome.observed
    for place in np.argsort(-relevance)[:10] if design.rows >= 20 else ():
        feature = design.variable(design.names[place])
        if relevance[place] < 0.3:
            return
        why = "If one was made from the other, a model that uses it only repeats that."
        if _is_cut(feature, response):
            what = (
                f"'{feature.name}' is a cut of the response: each of its values covers its own "
                f"band of '{response.name}'"
            )
        elif response.levels and _is_cut(response, feature):
            what = (
                f"The response is a cut of '{feature.name}': each outcome covers its own band of it"
            )
        elif (idle := _idle_outcome(feature, response)) is not None:
            what = (
                f"'{feature.name}' is 0, or next to it, wherever the response is "
                f"'{response.levels[idle]}', and seldom elsewhere"
            )
            why = "If it follows from the outcome, it cannot explain it."
        else:
            continue
        finding = f"{what}. {why}"
        answer = setting("Leave it out", ignore=[feature.name])
        question = ask(
            f"cut: {feature.name}",
            finding,
            answer,
            no="It is measured apart",
            urgency=Urgency.WARNING,
        )
        yield replace(question, feature=feature.name, objection="seems to restate the response")


def _is_cut(bands: Variable, whole: Variable) -> bool:
    """Bands that never overlap, and that touch. Truly distinct groups leave a gap between them."""
    if whole.levels or len(np.unique(bands.values[:2000])) > 10:
        return False
    codes = np.unique(bands.values, return_inverse=True)[1]
    if (
        codes.max() >= 10
        or np.sort(np.bincount(codes))[-2] < 3
        or len(np.unique(whole.values[:2000])) <= codes.max() + 1
    ):
        return False
    ends = np.array(
        sorted(
            (part.min(), part.max())
            for part in (whole.values[codes == c] for c in range(codes.max() + 1))
        )
    )
    gaps, steps = ends[1:, 0] - ends[:-1, 1], np.diff(np.unique(whole.values))
    return bool((gaps > 0).all() and np.median(gaps) <= 8 * np.quantile(steps, 0.75))


def _idle_outcome(feature: Variable, response: Variable) -> int | None:
    """The outcome under which an amount is about 0, as hours of work are for those with no job."""
    if len(response.levels) != 2 or feature.is_indicator or feature.values.min() < 0:
        return None
    for outcome in (0, 1):
        own, other = (feature.values[response.values == code] for code in (outcome, 1 - outcome))
        if (
            min(len(own), len(other)) >= 20
            and own.max() <= 0.05 * np.median(other)
            and np.mean(other > own.max()) > 0.8
        ):
            return outcome
    return None


def _family(options: Options, design: Design) -> Iterator[Question]:
    response = design.response
    if (
        options.family
        or options.trials
        or response.levels
        or not response.scale.keeps_units
        or response.values.min() < 0
    ):
        return
    name, values, no = response.name, response.values, "It is a measurement"
    if (values != values.round()).any() or (distinct := len(np.unique(values))) < 3:
        return
    is_skewed = np.mean((values - values.mean()) ** 3) > 0.3 * values.std() ** 3
    is_named = is_named_count(name)
    # Large counts are often served as well by a straight model.
    is_small = bool(is_skewed and values.min() == 0 and np.mean(values <= 10) > 0.25)
    if is_named or is_small:
        finding = (
            f"'{name}' looks like a count: whole numbers from {values.min():g} to "
            f"{values.max():,.0f}. A straight model can predict less than zero, and assumes the "
            "same spread everywhere."
        )
        answer = setting("Model it as a count", family="poisson")
        yield ask("family", finding, replace(answer, advised=is_small), no=no)
    elif (
        values.max() <= 10
        and distinct <= 7 + 4 * (design.rows > 200)
        and design.rows >= 5 * distinct
    ):
        finding = (
            f"'{name}' looks like a rating: {distinct} whole values from {values.min():g} to "
            f"{values.max():g}. A straight model takes its steps to be equal."
        )
        yield ask("family", finding, setting("Model it as a rating", family="ordinal"), no=no)


def _rating(table: Table, options: Options, design: Design) -> Iterator[Question]:
    name, column = design.response.name, table.frame[design.response.name]
    if (
        not (options.family and design.outcome.family.reading.takes_order)
        or column.dtype != "category"
    ):
        return
    if off := non_answers(design.outcome.observed.levels or levels_of(column)):
        finding = f"'{name}' counts {listed(off)} as a rating, though that lies on no scale."
        yes = advised(as_missing(table, name, off))
        yield insist(
            "answers",
            finding,
            yes,
            no="It is a rating",
            whether=f"whether {listed(off)} is a rating",
            so="If not, these estimates are biased",
        )
    better = order_of_words(column)
    if not (options.order or column.cat.ordered) and known_order(table, name) != better:
        finding = (
            f"An earlier release ordered '{name}' by its numbers, whatever their units. The true "
            f"order is {' < '.join(better) or 'not clear'}."
        )
        yield insist(
            "order",
            finding,
            advised(READ_ANEW),
            no="Keep the order",
            whether=f"which order '{name}' has",
            so="The wrong one can reverse every estimate",
        )


def _penalty(options: Options, design: Design, relevance: Floats) -> Iterator[Question]:
    """Step 6 asks again about the selected model, which may be parted by several features."""
    outcome = design.outcome
    is_possible = not (outcome.sampling.needs_sandwich or options.within or options.impute)
    if options.firth or "firth" not in outcome.family.options or not is_possible:
        return
    fewest, observed, why, is_parted = int(outcome.tally().min()), outcome.observed, "", False
    if fewest <= _FEW_EVENTS:
        why = (
            f"The rarest outcome occurs only {counted(fewest, 'time')}, so odds ratios will be "
            "too extreme"
        )
    for place in np.argsort(-relevance)[:3] if observed.levels[2:] else ():
        feature = design.variable(design.names[place])
        for code, level in enumerate(observed.levels):
            own, other = (
                feature.values[observed.values == code],
                feature.values[observed.values != code],
            )
            if not feature.levels and (own.max() < other.min() or own.min() > other.max()):
                is_parted = True
                why = (
                    f"'{feature.name}' parts '{level}' perfectly from the other outcomes, so "
                    "some odds ratios would be infinite"
                )
    if why:
        answer = replace(setting("Use Firth's penalty", firth=True), advised=is_parted)
        yield ask("firth", f"{why}. Firth's penalty corrects that.", answer, no="Use none")


def _references(design: Design, options: Options) -> Iterator[Question]:
    thin = {}
    for variable in design.variables:
        if not variable.levels or variable.name in options.reference:
            continue
        name, levels = variable.name, variable.levels
        counts = design.outcome.sampling.count(variable.values, len(levels))
        usual = [level for level in levels if " ".join(name_words(level)) in _BASELINES]
        if usual and levels[0] not in usual:
            finding = (
                f"The levels of '{name}' are compared with '{levels[0]}', but '{usual[0]}' looks "
                "like the baseline."
            )
            answer = setting(f"Compare with {usual[0]}", reference={name: usual[0]})
            yield ask(f"reference: {name}", finding, answer, no=f"Keep {levels[0]}")
        elif len(levels) > 2 and counts[0] < _FEW_ROWS and counts.max() >= 3 * counts[0]:
            thin[name] = levels[int(counts.argmax())]
    if thin:
        finding = (
            f"The reference level of {listed(list(thin), 3)} has fewer than "
            f"{counted(_FEW_ROWS, 'row')}, so every comparison with it is imprecise."
        )
        yield ask(
            _THIN,
            finding,
            setting("Compare with the commonest level", reference=thin),
            no="Keep it",
        )
