"""Times to an event, as they are really recorded."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np

from workbench.messages.notices import Answer, Urgency
from workbench.messages.wording import counted
from workbench.models.design import Design
from workbench.models.recoding import unused_name
from workbench.models.survival_curves import FollowUp
from workbench.selection.options import Options
from workbench.selection.preparation.answers import changing, setting
from workbench.selection.preparation.cells import Cells, levels_of
from workbench.selection.preparation.follow_up import (
    doubtful_event,
    ends_the_study,
    is_ambiguous,
    is_status,
    status_beside,
    time_beside,
)
from workbench.selection.preparation.labels import name_words
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, ask, insist
from workbench.tables.changes import Derive
from workbench.tables.formulas.writing import call
from workbench.tables.table import Kind, Table

_ENTRIES = ("start", "tstart", "entry", "enter", "begin", "trunc", "enrol", "recruit")
_ENDS = ("last", "end", "exit", "follow", "fu", "death", "died", "event", "censor", "stop")
_ROWS_EXAMINED, _MOST_COLUMNS = 20_000, 300
_UNLIKELY_ORDER = 8
_BIASED = "If so, these estimates are biased"


def time_questions(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    design = prepared.design
    if followed := design.outcome.family.follow_up(design.outcome):
        cells = Cells(table, prepared.rows[:_ROWS_EXAMINED])
        yield from _event(table, options, design, followed)
        yield from _lost_censored(table, options, prepared)
        if len(table.kinds) <= _MOST_COLUMNS:
            yield from _entry(cells, options, design)
            yield from _other_end_points(cells, design)
    elif not (options.family or options.trials):
        yield from _follow_up(table, design) if design.response.levels else _censored(table, design)


def _censored(table: Table, design: Design) -> Iterator[Question]:
    response, name = design.response, design.response.name
    if (
        not response.scale.keeps_units
        or response.values.min() < 0
        or not (status := status_beside(table, name))
    ):
        return
    finding = (
        f"'{name}' may be a time to an event, with '{status}' saying whether it happened. "
        "If so, some times are cut short, and least squares would be biased."
    )
    is_clear, no = (
        is_status(table, status, name) or ends_the_study(table, status, name),
        "It is a measurement",
    )
    answers = _survival_answers(table, status, is_clear)
    question = ask("family", finding, *answers, no=no)
    if is_clear:
        question = insist(
            "family",
            finding,
            *answers,
            no=no,
            whether=f"whether '{name}' is a time to an event",
            so=_BIASED,
        )
    yield replace(question, columns=(status,))


def _follow_up(table: Table, design: Design) -> Iterator[Question]:
    name = design.response.name
    timed = (n for n in design.names[:_MOST_COLUMNS] if table.kinds[n] is Kind.NUMBER)
    time = time_beside(table, name) or next(
        (n for n in timed if ends_the_study(table, name, n)), None
    )
    if time in design.position:
        finding = (
            f"'{name}' may say whether an event happened, and '{time}' how long each row was "
            f"followed. If so, the event ends the follow-up, and '{time}' cannot explain it."
        )
        answers = _survival_answers(table, name, False, response=time)
        yield replace(
            ask("follow-up", finding, *answers, no="It is no follow-up time"), columns=(time,)
        )
    elif dates := _two_dates(table, name):
        finding = (
            f"The rows seem to have been followed for unequal times, from '{dates[0]}' to "
            f"'{dates[1]}'. A yes/no model of '{name}' ignores that."
        )
        days = Derive(unused_name("days followed", list(table.kinds)), call("days", dates))
        yes = changing(
            "Model the time to the event", days, response=days.name, family="cox", status=name
        )
        yield insist(
            "follow-up",
            finding,
            advised(yes),
            no="It is no follow-up time",
            whether="whether the dates bound a follow-up",
            so=_BIASED,
        )


def _two_dates(table: Table, status: str) -> tuple[str, str] | None:
    """The latest start, and the latest end, of a span whose length varies."""
    first, dates = (
        table.frame.iloc[:_ROWS_EXAMINED],
        [n for n, kind in table.kinds.items() if kind is Kind.DATE],
    )
    dates = [name for name in dates if first[name].dtype.kind == "M"][:8]
    dates = [n for n in dates if not {"birth", "dob", "born", "birthdate"} & set(name_words(n))]
    spans = {}
    for start, end in permutations(dates, 2):
        days = (first[end] - first[start]).dt.total_seconds()
        is_named = is_status(table, status) or any(
            word.startswith(_ENDS) for word in name_words(end)
        )
        if (
            is_named
            and days.notna().mean() > 0.9
            and days.min() >= 0
            and days.std() > 0.2 * days.mean()
        ):
            spans[start, end] = first[end].median(), first[start].median()
    return max(spans, key=spans.__getitem__, default=None)


def _survival_answers(table: Table, status: str, is_clear: bool, **response: str) -> list[Answer]:
    options = {**response, "family": "cox", "status": status}
    if is_ambiguous(table, status):
        return [
            setting(f"Model the time until it is {level}", "", **options, event=level)
            for level in reversed(levels_of(table.frame[status]))
        ]
    return [replace(setting("Model the time to the event", "", **options), advised=is_clear)]


def _event(
    table: Table, options: Options, design: Design, followed: FollowUp
) -> Iterator[Question]:
    status, event = str(options.status), str(design.outcome.event)
    if options.event is not None:
        return
    likelier = _event_by_times(table, followed, status, event) or doubtful_event(
        table, status, event
    )
    if likelier is None:
        return
    finding = f"Which value of '{status}' means that the event happened? '{event}' was taken, " + (
        "which is only a guess." if likelier == event else f"but it looks like '{likelier}'."
    )
    levels = sorted(levels_of(table.frame[status]), key=lambda level: level != likelier)
    first, second = (
        setting(f"The event is {level}", f"make {level} the event", event=level) for level in levels
    )
    question = insist(
        f"event: {status}",
        finding,
        no="",
        whether=f"which value of '{status}' is the event",
        so="The wrong one makes the censored rows the events",
    )
    answers = replace(first, advised=likelier != event), second
    yield replace(question, notice=replace(question.notice, answers=answers))


def _event_by_times(table: Table, followed: FollowUp, status: str, event: str) -> str | None:
    """The other value, where the supposed events pile up at the very end of the follow-up."""
    times, events = followed.times, followed.events
    others, last = set(levels_of(table.frame[status])) - {event}, times == followed.end
    is_piled = last.sum() >= max(5, 0.2 * events.sum()) and events[last].all()
    return others.pop() if is_piled and len(others) == 1 and len(np.unique(times)) > 8 else None


def _lost_censored(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    """As when the times of the dead and of the living stand in two columns."""
    name, status, cells = prepared.design.response.name, str(options.status), Cells(table)
    if not (is_blank := cells.blank(name)).any():
        return
    codes, event = (
        cells.places(status),
        levels_of(table.frame[status]).index(str(prepared.design.outcome.event)),
    )
    is_censored = (codes >= 0) & (codes != event)
    lost = is_censored & is_blank
    if lost.sum() < max(5, 0.5 * is_censored.sum()) or is_blank[codes == event].mean() > 0.2:
        return
    finding = (
        f"'{name}' is blank in {lost.sum():,} of the "
        f"{counted(int(is_censored.sum()), 'censored row')}, "
        "so those were left out, which biases every estimate."
    )
    others = [n for n in table.kinds if table.kinds[n] is Kind.NUMBER and n not in (name, status)]
    filled = {n: ~cells.blank(n) for n in others[:_MOST_COLUMNS]}
    likely = [
        n
        for n, has in filled.items()
        if has[lost].mean() > 0.9
        and (has[~is_blank].mean() < 0.5 or any(w.startswith(_ENDS) for w in name_words(n)))
    ]
    answers = []
    if likely:
        finding += f" '{likely[0]}' seems to hold their times."
        both = Derive(
            unused_name("time followed", list(table.kinds)), call("first", [name, likely[0]])
        )
        more = {"family": "cox", "status": status, "event": prepared.design.outcome.event}
        answers = [advised(changing("Use both columns", both, response=both.name, **more))]
    yield insist(
        "censored",
        finding,
        *answers,
        no="They have no time",
        whether="where the censored rows' times are",
        so="Without them, these estimates are biased",
    )


def _entry(cells: Cells, options: Options, design: Design) -> Iterator[Question]:
    """An ignored column counts too, since ignoring it does not make its rows start at 0."""
    time = design.response.name
    stops, taken = cells.numbers(time), {time, *options.roles.values()}
    for name in () if options.entry else cells.table.kinds:
        if name in taken or not cells.is_numeric(name):
            continue
        starts, words = cells.numbers(name), name_words(name)
        if (
            np.mean(starts < stops) < 0.95
            or (starts > stops).any()
            or not np.nanmax(starts) > 0.25 * np.median(stops)
        ):
            continue
        is_chained = np.mean((starts[1:] == stops[:-1]) & (starts[1:] > 1)) > 0.15
        is_named = any(word.startswith(_ENTRIES) for word in words) or (
            "age" in words and "age" in name_words(time)
        )
        is_named |= name.casefold() in ("t0", "_t0", "time1", "time0")
        # Were it unrelated to the time, this many rows would have it later.
        by_chance = np.searchsorted(np.sort(stops), starts[~np.isnan(starts)]).sum() / len(stops)
        if not (is_chained or is_named or by_chance >= _UNLIKELY_ORDER):
            continue
        finding = (
            f"'{name}' is always before '{time}'. Is it the time from which each row was at risk? "
            "Counting the rows as at risk from 0 could then reverse a hazard ratio."
        )
        yes = setting("Start each row there", entry=name)
        question = insist(
            f"entry: {name}",
            finding,
            advised(yes),
            no="It is no time of entry",
            whether=f"whether '{name}' is a time of entry",
            so=_BIASED,
        )
        yield replace(question, columns=(name,))
        return


def _other_end_points(cells: Cells, design: Design) -> Iterator[Question]:
    """Two times that end together wherever the follow-up ends."""
    time = design.response.name
    stops = cells.numbers(time)
    for name in design.by_name:
        if design.variable(name).levels or design.variable(name).is_indicator:
            continue
        gaps = cells.numbers(name) - stops
        if (
            np.mean(gaps == 0) < 0.1
            or min(np.mean(gaps > 0), np.mean(gaps < 0)) > 0.02
            or len(np.unique(stops[gaps == 0])) < 3
        ):
            continue
        status = status_beside(cells.table, name)
        columns = [name, *([status] if status in design.position and status else [])]
        for column in columns:
            finding = (
                f"'{name}' looks like another end point: it equals '{time}' in "
                f"{np.mean(gaps == 0):.0%} of the rows, and is otherwise on one side of it. What "
                "happens later cannot explain what came before."
                if column == name
                else f"'{column}' seems to say how '{name}' ended, which came later."
            )
            yes = advised(setting("Leave it out", ignore=columns[columns.index(column) :]))
            question = ask(
                f"endpoint: {column}",
                finding,
                yes,
                no="It was known at the start",
                urgency=Urgency.WARNING,
            )
            yield replace(
                question,
                feature=column,
                objection="seems to be another end point",
                columns=(column,),
            )
