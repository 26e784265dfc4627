"""From the response's column, and those that describe it, to a model's outcome."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import counted, joined, listed
from workbench.models.arrays import Flags, Indices, Rows
from workbench.models.families import FAMILIES, Family
from workbench.models.outcome import Outcome
from workbench.models.variables import Variable
from workbench.selection.preparation.columns import is_numeric, level_text, number_variable, numbers
from workbench.selection.preparation.follow_up import marks_censoring
from workbench.selection.preparation.orders import known_order
from workbench.selection.settings import ROLES, Options
from workbench.tables import Kind, Table
from workbench.tables.events import default_event
from workbench.tables.names import find_name

_MOST_RATINGS = 25
_CENSORED = {"censored", "censor", "alive", "living", "ongoing"}


def setting(label: str, purpose: str = "", **options: object) -> Answer:
    """An answer that sets these options of the study."""
    keyword = ", ".join(f"{name}={value!r}" for name, value in options.items())
    flags = []
    for name, value in options.items():
        several = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else value
        for one in several if isinstance(several, list | tuple) else [several]:
            flags.append(
                f"--{name} " + (f'"{one}"' if re.search(r"[^\w.=-]", str(one)) else str(one))
            )
    return Answer(label, "options", options, " ".join(flags), keyword, purpose=purpose)


def family_of(table: Table, response: str, options: Options) -> Family:
    """Also refuses the options that the family does not understand."""
    column = table.frame[response]
    has_levels = isinstance(column.dtype, pd.CategoricalDtype)
    if not (has_levels or is_numeric(column)):
        holds = "dates" if table.kinds[response] is Kind.DATE else "text"
        raise WorkbenchError(
            f"The response '{response}' holds {holds}, not numbers. Choose a column of numbers, "
            "or one with two values such as yes and no."
        )
    is_yes_no = has_levels or table.kinds[response] is Kind.YES_NO
    family = FAMILIES[options.family or ("logistic" if is_yes_no else "linear")]
    if options.event is not None and "event" not in family.takes:
        raise WorkbenchError(f"'{response}' is not a yes/no response, so it has no event.")
    for option in ("exposure", "order", "status"):
        if getattr(options, option) and option not in family.takes:
            others = joined([name for name, one in FAMILIES.items() if option in one.takes])
            raise WorkbenchError(
                f"The {family.name} family takes no {option}. That is for {others}."
            )
    if "status" in family.takes and options.status is None:
        raise WorkbenchError(
            "A time to an event needs the column that says whether the event happened at "
            f"'{response}'.",
            Answer("Name it", "status", control="Status"),
        )
    if response in options.log and not family.has_spread:
        raise WorkbenchError(f"'{response}' cannot be logged: it is modelled by {family.method}.")
    columns = [response, *options.roles.values()]
    for role, name in options.roles.items():
        if columns.count(name) > 1:
            raise WorkbenchError(f"'{name}' cannot be {ROLES[role]}: it already has another role.")
    return family


def levels_of(column: pd.Series) -> tuple[str, ...]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return tuple(map(str, column.cat.categories))
    return tuple(map(level_text, np.sort(column.dropna().unique()).tolist()))


def _codes(column: pd.Series, rows: Rows) -> Indices:
    """Places in `levels_of`."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return np.asarray(column.cat.codes.to_numpy()[rows], dtype=np.intp)
    return np.asarray(pd.factorize(column, sort=True)[0][rows])


def groups_of(table: Table, name: str) -> Indices:
    """Each row's group, over the whole table."""
    codes = pd.factorize(table.frame[name], sort=True)[0]
    refuse_rows(name, "blank", codes < 0, table.row_numbers, "Every row needs its group.")
    return np.asarray(codes)


def refuse_rows(name: str, fault: str, rows: Flags, row_numbers: np.ndarray, remedy: str) -> None:
    if rows.any():
        first = ", ".join(map(str, row_numbers[rows][:5])) + (" and more" if rows.sum() > 5 else "")
        raise WorkbenchError(
            f"'{name}' is {fault} in {counted(int(rows.sum()), 'row')}: row {first} of the file. "
            f"{remedy}"
        )


def outcome_in(table: Table, response: str, options: Options, rows: Rows) -> Outcome:
    """In these rows, the response, exposure and status are not blank."""
    family, frame, row_numbers = (
        family_of(table, response, options),
        table.frame,
        table.row_numbers[rows],
    )
    outcome = Outcome(_observed(table, response, options, family, rows), family.name)
    if options.status:
        outcome = replace(outcome, status=_status(table, options.status, options.event, rows))
    for role in ("exposure", "weights"):
        if name := options.roles.get(role):
            if not is_numeric(frame[name]):
                raise WorkbenchError(
                    f"'{name}' cannot be {ROLES[role]}: it is not a column of numbers."
                )
            values, remedy = numbers(frame[name])[rows], f"As {ROLES[role]}, it must be above zero."
            for fault, bad in {
                "blank": np.isnan(values),
                "negative": values < 0,
                "zero": values == 0,
            }.items():
                refuse_rows(name, fault, bad, row_numbers, remedy)
            outcome = replace(outcome, **{role: Variable(name, values)})  # type: ignore[arg-type]
    if options.cluster:
        groups = groups_of(table, options.cluster)[rows]
        outcome = replace(outcome, clusters=Variable(options.cluster, groups))
        if outcome.group_count < 2:
            raise WorkbenchError(
                f"'{options.cluster}' has only one group in these rows, and errors need several."
            )
    for fault, bad in family.impossible(outcome).items():
        refuse_rows(response, fault, bad, row_numbers, f"That is impossible in {family.method}.")
    if not outcome.has_variation:
        observed = outcome.observed
        value = (
            observed.levels[observed.values[0]] if observed.levels else f"{observed.values[0]:g}"
        )
        raise WorkbenchError(
            f"The response '{response}' is constant ({value} in every usable row), so there is "
            "nothing to explain. Choose another column."
        )
    return outcome


def _observed(table: Table, name: str, options: Options, family: Family, rows: Rows) -> Variable:
    column = table.frame[name]
    if "order" in family.takes:
        return _rating(table, name, options.order, rows)
    if family.takes == {"event"}:
        return _yes_or_no(name, column, options.event, rows)
    if is_numeric(column):
        values = numbers(column)[rows]
    elif family.has_spread and (order := known_order(column) or _two(column)):
        values = np.array([order.index(level) + 1.0 for level in levels_of(column)])[
            _codes(column, rows)
        ]
    else:
        raise WorkbenchError(
            f"The response '{name}' holds words, and {family.method} needs numbers."
        )
    return number_variable(name, values, table.row_numbers[rows], name in options.log)


def _two(column: pd.Series) -> tuple[str, ...]:
    return levels_of(column) if len(column.cat.categories) == 2 else ()


def _yes_or_no(name: str, column: pd.Series, event: str | None, rows: Rows) -> Variable:
    levels = levels_of(column)
    if len(levels) > 2 and event is None:
        raise _too_many_outcomes(name, column, levels)
    if len(levels) < 2:
        return Variable(name, np.zeros_like(_codes(column, rows)), levels)
    event = default_event(levels) if event is None else find_name(levels, event, "outcome")
    other = levels[levels[0] == event] if len(levels) == 2 else f"not {event}"
    return Variable(
        name, (_codes(column, rows) == levels.index(event)).astype(np.int16), (other, event)
    )


def _too_many_outcomes(name: str, column: pd.Series, levels: tuple[str, ...]) -> WorkbenchError:
    choose = Answer("Model one of them against the rest", "event", control="Model the odds of")
    if not is_numeric(column) and (order := known_order(column)):
        return WorkbenchError(
            f"The response '{name}' is a rating, in the order {' < '.join(order)}.",
            replace(setting("Model it as a rating", family="ordinal"), advised=True),
            setting(f"Number it 1 to {len(order)}", family="linear"),
        )
    what = "has {:,} values" if is_numeric(column) else "is text with {:,} unordered categories"
    return WorkbenchError(
        f"The response '{name}' {what.format(len(levels))}, and a yes/no model needs two outcomes.",
        choose,
        Answer(
            "Model it as a rating",
            "order",
            flag="--family ordinal with --order",
            keyword="family='ordinal' with order=[...]",
            control="Kind of response",
        ),
    )


def _rating(table: Table, name: str, given: tuple[str, ...], rows: Rows) -> Variable:
    column = table.frame[name]
    levels, codes = levels_of(column), _codes(column, rows)
    if len(levels) > _MOST_RATINGS:
        raise WorkbenchError(
            f"'{name}' has {len(levels):,} values, and a rating may have {_MOST_RATINGS}."
        )
    order = list(given or (levels if is_numeric(column) else known_order(column)))
    if not order:
        raise WorkbenchError(
            f"The order of the levels of '{name}' is not known: {listed(levels, 10)}.",
            Answer("Give it from the lowest", "order", control="Order, from the lowest"),
        )
    places = {level.casefold(): index for index, level in enumerate(order)}
    if len(places) < len(order):
        raise WorkbenchError(f"The order of '{name}' names a level more than once.")
    ranks = np.array([places.get(level.casefold(), -1) for level in levels])
    absent = [levels[code] for code in np.unique(codes) if ranks[code] < 0]
    refuse_rows(
        name,
        listed(absent),
        ranks[codes] < 0,
        table.row_numbers[rows],
        "The order must name every level.",
    )
    seen, values = np.unique(ranks[codes], return_inverse=True)
    if len(levels) == 2:
        raise WorkbenchError(
            f"'{name}' has only two values, so it is a yes/no response.",
            setting("Model it as one", family="logistic"),
        )
    spelt = dict(zip(ranks.tolist(), levels, strict=True))
    return Variable(name, values.astype(np.int16), tuple(spelt[rank] for rank in seen.tolist()))


def _status(table: Table, name: str, event: str | None, rows: Rows) -> Variable:
    column = table.frame[name]
    levels, codes = levels_of(column), _codes(column, rows)
    if len(levels) > 2:
        rarest = int(np.bincount(codes, minlength=len(levels)).argmin())
        remedy = f"A status needs two values, and this one has {len(levels):,}: {listed(levels)}."
        refuse_rows(name, f"'{levels[rarest]}'", codes == rarest, table.row_numbers[rows], remedy)
        raise WorkbenchError(f"'{name}' cannot be the status. {remedy}")
    if event is None:
        pair = levels if len(levels) == 2 else ("0", *levels)
        event = default_event(pair[::-1] if pair[1].casefold() in _CENSORED else pair)
        event = "1" if event == "0" and len(levels) == 1 else event
        if len(levels) == 2 and marks_censoring(table, name):
            event = levels[levels[0] == event]
    elif len(levels) == 2:
        event = find_name(levels, event, "status")
    happened = np.array([level == event for level in levels])[codes]
    if not happened.any():
        raise WorkbenchError(
            f"There are no events: '{name}' is not '{event}' in any of the {len(codes):,} rows "
            "used."
        )
    other = next((level for level in levels if level != event), "censored")
    return Variable(name, happened.astype(np.int16), (other, event))
