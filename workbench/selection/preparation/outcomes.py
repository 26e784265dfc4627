"""From the response's column, and those that describe it, to a model's outcome."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import counted, joined, listed
from workbench.models.families.base import Reading
from workbench.models.families.multinomial import FEWEST_ROWS, MOST_OUTCOMES
from workbench.models.outcome import Outcome
from workbench.models.variables import Variable
from workbench.selection.option_kinds import MOST_STATUSES
from workbench.selection.options import STUDY_OPTIONS, Options
from workbench.selection.preparation.answers import as_missing, setting, without_levels
from workbench.selection.preparation.cells import Cells, is_numeric, levels_of
from workbench.selection.preparation.checking import family_of
from workbench.selection.preparation.codings import Coding, NumberCoding, ValueCoding, scale_of
from workbench.selection.preparation.follow_up import marks_censoring
from workbench.selection.preparation.orders import known_order, non_answers, order_of_words
from workbench.selection.preparation.samplings import sampling_in
from workbench.selection.preparation.spells import refuse_overlaps
from workbench.tables.events import default_event
from workbench.tables.names import find_name

_MOST_RATINGS = 25
_CENSORED = {"censored", "censor", "alive", "living", "ongoing"}


def outcome_in(cells: Cells, response: str, options: Options) -> tuple[Outcome, list[Coding]]:
    """In these rows, neither the response nor a column of its roles is blank."""
    family = family_of(cells.table, response, options)
    codings = [_RESPONSES[family.reading](cells, response, options)]
    observed, roles = codings[0].encode(cells), dict[str, Variable]()
    for role, name in options.response_roles.items():
        if role in _CODED_ROLES:
            codings.append(_CODED_ROLES[role](cells, name, options))
            roles[role] = codings[-1].encode(cells)
        else:
            roles[role] = cells.amounts(name, STUDY_OPTIONS[role].role, may_be_any=role == "entry")
    sampling = sampling_in(cells, options, family)
    outcome = Outcome(observed, sampling.family_for(family), sampling, roles)
    for fault, bad in family.impossible(outcome).items():
        cells.refuse(response, fault, bad, f"That is impossible in {family.method!s}.")
    refuse_overlaps(cells, outcome)
    if not outcome.has_variation and np.ptp(observed.values):
        others = outcome.kinds.levels[:1] if outcome.kinds else ()
        raise WorkbenchError(
            f"There is nothing to explain, since {outcome.response.title} is the same in every row"
            + ": no event comes before the last time." * bool(others)
            + "." * (not others),
            *(setting(f"Make {level} the event", event=level) for level in others),
        )
    if not outcome.has_variation:
        first = observed.values[0]
        value = observed.levels[first] if observed.levels else f"{first:g}"
        raise WorkbenchError(
            f"The response '{response}' is constant ({value} in every usable row), so there is "
            "nothing to explain. Choose another column."
        )
    return outcome, codings


def _numbers(cells: Cells, name: str, options: Options) -> Coding:
    if not cells.is_numeric(name):
        method = family_of(cells.table, name, options).method
        raise WorkbenchError(f"The response '{name}' holds words, and {method!s} needs numbers.")
    return NumberCoding(name, scale_of(name, options))


def _measurement(cells: Cells, name: str, options: Options) -> Coding:
    column = cells.column(name)
    levels = () if is_numeric(column) else levels_of(column)
    if levels and (order := known_order(cells.table, name) or levels * (len(levels) == 2)):
        return ValueCoding(name, {level: order.index(level) + 1 for level in levels})
    return _numbers(cells, name, options)


def _yes_or_no(cells: Cells, name: str, options: Options) -> Coding:
    levels, event = levels_of(cells.column(name)), options.event
    if len(levels) > 2 and event is None:
        raise _too_many_outcomes(cells, name, levels)
    if len(levels) < 2:
        return ValueCoding(name, dict.fromkeys(levels, 0), levels)
    event = default_event(levels) if event is None else find_name(levels, event, "outcome")
    other = levels[levels[0] == event] if len(levels) == 2 else f"not {event}"
    return ValueCoding(name, {level: int(level == event) for level in levels}, (other, event))


def _too_many_outcomes(cells: Cells, name: str, levels: tuple[str, ...]) -> WorkbenchError:
    column = cells.column(name)
    choose = Answer("Model one of them against the rest", "event", control="Model the odds of")
    if not is_numeric(column) and (off := non_answers(levels)) and len(levels) - len(off) > 1:
        return WorkbenchError(
            f"The response '{name}' has {len(levels)} values, of which {listed(off)} may be no "
            "answer.",
            replace(as_missing(cells.table, name, off), advised=True),
            *_as_multinomial(levels, is_clear=False),
            choose,
        )
    if (
        not is_numeric(column)
        and column.cat.ordered
        and set(_ends(order_of_words(column))) != set(_ends(levels))
    ):
        return WorkbenchError(
            f"The response '{name}' has {len(levels)} values, which the file lists as "
            f"{listed(levels, 12)}. Labels alone give no order: is that one, from low to high?",
            setting("Model it as a rating in that order", family="ordinal"),
            *_as_multinomial(levels, is_clear=False),
            choose,
        )
    if not is_numeric(column) and (order := known_order(cells.table, name)):
        return WorkbenchError(
            f"The response '{name}' is a rating, in the order {' < '.join(order)}.",
            replace(setting("Model it as a rating", family="ordinal"), advised=True),
            setting(f"Number it 1 to {len(order)}", family="linear"),
        )
    what = "has {:,} values" if is_numeric(column) else "is text with {:,} unordered categories"
    return WorkbenchError(
        f"The response '{name}' {what.format(len(levels))}, and a yes/no model needs two outcomes.",
        *_as_multinomial(levels, is_clear=not is_numeric(column) and not column.cat.ordered),
        choose,
        Answer(
            "Model it as a rating",
            "order",
            flag="--family ordinal with --order",
            keyword="family='ordinal' with order=[...]",
            control="Kind of response",
        ),
    )


def _ends(levels: tuple[str, ...]) -> tuple[str, ...]:
    return levels[:1] + levels[-1:]


def _as_multinomial(levels: tuple[str, ...], is_clear: bool) -> list[Answer]:
    answer = setting("Model the chance of each outcome", family="multinomial")
    return [replace(answer, advised=is_clear)] * (len(levels) <= MOST_OUTCOMES)


def _outcomes(cells: Cells, name: str, options: Options) -> Coding:
    levels, codes = levels_of(cells.column(name)), cells.places(name)
    counts = np.bincount(codes, cells.repeats, len(levels))
    seen = [level for level, count in zip(levels, counts, strict=True) if count]
    if len(seen) > MOST_OUTCOMES:
        rarest = listed([levels[code] for code in np.argsort(counts) if counts[code]], 4)
        raise WorkbenchError(
            f"'{name}' has {len(seen):,} outcomes, and a multinomial model may have "
            f"{MOST_OUTCOMES}. Merge some of them, or keep only the rows of some. The rarest are "
            f"{rarest}."
        )
    if len(seen) == 2:
        raise WorkbenchError(
            f"'{name}' has only two outcomes in these rows, so it is a yes/no response.",
            setting("Model it as one", family="logistic"),
        )
    rare = [levels[code] for code in np.flatnonzero((counts > 0) & (counts < FEWEST_ROWS))]
    remedy = f"An outcome needs {FEWEST_ROWS} rows. Merge it with another, or leave its rows out."
    cells.refuse(
        name, listed(rare), counts[codes] < FEWEST_ROWS, remedy, *without_levels(cells, name, rare)
    )
    if first := options.reference.get(name):
        first = find_name(seen, first, "outcome")
        seen.sort(key=lambda level: level != first)
    return ValueCoding(name, {v: seen.index(v) if v in seen else 0 for v in levels}, tuple(seen))


def _rating(cells: Cells, name: str, options: Options) -> Coding:
    column = cells.column(name)
    levels, codes = levels_of(column), cells.places(name)
    if len(levels) > _MOST_RATINGS:
        raise WorkbenchError(
            f"'{name}' has {len(levels):,} values, and a rating may have {_MOST_RATINGS}."
        )
    order = list(
        options.order or (levels if is_numeric(column) else known_order(cells.table, name))
    )
    if not order:
        raise WorkbenchError(
            f"The order of the levels of '{name}' is not known: {listed(levels, 10)}.",
            Answer("Give it from the lowest", "order", control="Order, from the lowest"),
            *_as_multinomial(levels, is_clear=False),
        )
    places = {level.casefold(): index for index, level in enumerate(order)}
    if len(places) < len(order):
        raise WorkbenchError(f"The order of '{name}' names a level more than once.")
    ranks = np.array([places.get(level.casefold(), -1) for level in levels])
    absent = [levels[code] for code in np.unique(codes) if ranks[code] < 0]
    cells.refuse(name, listed(absent), ranks[codes] < 0, "The order must name every level.")
    if len(levels) == 2:
        raise WorkbenchError(
            f"'{name}' has only two values, so it is a yes/no response.",
            setting("Model it as one", family="logistic"),
        )
    spelt = dict(zip(ranks.tolist(), levels, strict=True))
    seen = {rank: code for code, rank in enumerate(np.unique(ranks[codes]).tolist())}
    numbered = {
        level: seen.get(rank, 0) for level, rank in zip(levels, ranks.tolist(), strict=True)
    }
    return ValueCoding(name, numbered, tuple(spelt[rank] for rank in seen))


def _status(cells: Cells, name: str, options: Options) -> Coding:
    levels, codes, event = levels_of(cells.column(name)), cells.places(name), options.event
    if len(levels) > MOST_STATUSES:
        raise WorkbenchError(
            f"'{name}' cannot be the status: it has {len(levels):,} values, and a status may have "
            f"{MOST_STATUSES}."
        )
    if len(levels) > 2 and event is None:
        # In the whole table, as the person knows it, and not only in its complete rows.
        every = Cells(cells.table)
        counts = [every.count(every.places(name) == place) for place in range(len(levels))]
        parts = [f"'{one}' ({counted(n, 'row')})" for one, n in zip(levels, counts, strict=True)]
        raise WorkbenchError(
            f"The status '{name}' has {len(levels)} values: {joined(parts, MOST_STATUSES)}. Which "
            "is the event? The others will count as censored.",
            *(setting(f"Model the time until it is {level}", event=level) for level in levels),
        )
    if event is None:
        pair = levels if len(levels) == 2 else ("0", *levels)
        event = default_event(pair[::-1] if pair[1].casefold() in _CENSORED else pair)
        event = "1" if event == "0" and len(levels) == 1 else event
        if len(levels) == 2 and marks_censoring(cells.table, name):
            event = levels[levels[0] == event]
    elif len(levels) >= 2:
        event = find_name(levels, event, "status")
    happened = np.array([level == event for level in levels])[codes]
    if not happened.any():
        raise WorkbenchError(
            f"There are no events: '{name}' is not '{event}' in any of the {len(codes):,} rows "
            "used."
        )
    other = next((level for level in levels if level != event), "censored")
    other = f"not {event}" if len(levels) > 2 else other
    return ValueCoding(name, {level: int(level == event) for level in levels}, (other, event))


Learner = Callable[[Cells, str, Options], Coding]
_RESPONSES: dict[Reading, Learner] = {
    Reading.MEASUREMENT: _measurement,
    Reading.NUMBERS: _numbers,
    Reading.TWO_OUTCOMES: _yes_or_no,
    Reading.RATING: _rating,
    Reading.OUTCOMES: _outcomes,
}
# A role that is not here is a column of amounts above zero.
_CODED_ROLES: dict[str, Learner] = {"status": _status}
