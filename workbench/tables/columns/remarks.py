"""The notes on how a column's cells were read."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from workbench.messages.wording import counted, joined
from workbench.tables.answers import offer
from workbench.tables.columns.annotations import Annotated
from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import DateReading
from workbench.tables.columns.marks import OTHER_MARK
from workbench.tables.columns.numbers import Numbers
from workbench.tables.columns.raw import Cells
from workbench.tables.notes import first_of, number_text, quoted
from workbench.tables.table import Kind, Suspect

_MOST_CATEGORIES = 12
# What instruments write for a reading outside their range.
_OFF_SCALE = re.compile(
    r"(?i)[#*?<>\s]*(ovr?flw|o?ver(flow|load)?|ovr|ovl?d?|under(flow)?|sat(urated)?|tntc|tmtc|oor|"
    r"alq|[ul]loq|too (high|low|many)|hi(gh)?|lo(w)?|max|(over|under|above|below|out of|off)[ _-]?"
    r"(range|scale|limit|curve)|range\?)[#*?<>\s]*"
)


def on_numbers(numbers: Numbers, cells: Cells, context: Context) -> None:
    on_markers(numbers.markers, context)
    odd = cells.texts.take(numbers.unreadable[:200]).to_pylist()
    limits = bool(numbers.beyond_limit) or any(_OFF_SCALE.fullmatch(text.strip()) for text in odd)
    on_unreadable(numbers.unreadable, cells, "numbers", context, limits)
    if numbers.decimal == ",":
        context.note("A comma was read as the decimal mark in {columns}.")
    # In a comma-separated file, nobody wonders what 1.234 means.
    is_plain = context.notes.settings.get("separator") in (",", " ") and not numbers.grouped
    if numbers.either_way and context.marks.guessed and not is_plain:
        context.note(
            "A point or comma could mark either decimals or thousands in {columns}.",
            _reading(numbers.either_way),
            offer("Read them the other way", "decimal", OTHER_MARK[context.marks.decimal]),
        )
    elif numbers.grouped:
        context.note("Thousands marks were removed in {columns}.", _reading(numbers.grouped))
    if numbers.grouped:
        mark = next((m for m in "' " if m in numbers.grouped[0].strip("$€£ ")), None)
        usual = "." if context.marks.decimal == "," else ","
        context.notes.settings["thousands"] = usual if usual in numbers.grouped[0] else mark
    if numbers.other_mark:
        context.note(
            "Both point and comma are used as the decimal mark in {columns}.",
            _reading(numbers.other_mark),
        )
    if numbers.respelled:
        context.note(
            "Minus signs or digits written in another style were read as usual in {columns}.",
            _reading(numbers.respelled),
        )
    _on_symbols(numbers, context)


def _on_symbols(numbers: Numbers, context: Context) -> None:
    if not numbers.symbols:
        return
    signs = joined(sorted(numbers.symbols))
    if len(numbers.symbols) == 1:
        context.notes.units[context.name] = signs
    if set(numbers.symbols) == {"%"}:
        context.note("Percent signs were removed, so that 12% is 12, in {columns}.")
    else:
        context.note("Currency signs or units were removed in {columns}.", signs)
    bare = int((~np.isnan(numbers.values)).sum()) - numbers.symbols.total()
    if len(numbers.symbols) > 1 or (bare and "%" in numbers.symbols):
        mixed = signs if len(numbers.symbols) > 1 else "percentages and plain numbers"
        message = (
            f"{quoted(context.name)} mixes {mixed}. The numbers were read as written, "
            "so check that they are on one scale."
        )
        context.notes.suspects.append(Suspect(context.name, message, "scales", mixed))


def on_annotations(found: Annotated, cells: Cells, context: Context) -> None:
    texts = (
        "Stars and other marks beside numbers were dropped, and the numbers kept, in {columns}. "
        "Check what the marks mean: they often flag an estimate.",
        "Only the value was read from cells that give a value and its error, in {columns}.",
    )
    for rows, text in zip((found.flagged, found.with_errors), texts, strict=True):
        if len(rows):
            example = quoted(cells.texts[rows[0]].as_py().strip())
            where = f"{example} in row {context.row_numbers[rows[0]]}"
            context.note(text, f"{counted(len(rows), 'cell')}, such as {where}")


def on_markers(markers: Counter[str], context: Context) -> None:
    if markers:
        texts = joined([quoted(text) for text in sorted(markers)])
        context.note(
            "Markers for no value were read as missing in {columns}.",
            f"{counted(int(markers.total()), 'cell')}: {texts}",
        )


def on_unreadable(
    rows: NDArray[np.intp], cells: Cells, what: str, context: Context, limits: bool = False
) -> None:
    if not len(rows):
        return
    shown = [
        f"{quoted(cells.texts[row].as_py().strip())} in row {context.row_numbers[row]}"
        for row in rows[:6].tolist()
    ]
    advice = (
        "Leaving out values beyond a detection limit can bias a model; "
        "consider putting numbers in their place."
        if limits
        else "If they are slips, correct them in the file."
    )
    message = (
        f"{quoted(context.name)} holds {what}, but {counted(len(rows), 'cell')} could not be read "
        f"and became missing: {first_of(shown, len(rows))}. {advice}"
    )
    # A measurement with a few slips would become hundreds of categories.
    may_be_category = not limits and len(cells.words.levels) <= _MOST_CATEGORIES
    answers = (context.as_kind("Read as categories", Kind.CATEGORY),) * may_be_category
    topic, detail = f"{what} {limits} {may_be_category}", first_of(shown[:3], len(rows))
    context.notes.suspects.append(
        Suspect(
            context.name,
            message,
            topic,
            detail,
            answers,
            unreadable=len(rows),
            is_beyond_limit=limits,
        )
    )


def on_dates(reading: DateReading, context: Context) -> None:
    if reading.order:
        context.notes.settings["date_order"] = reading.order
        first, second = ("day", "month") if reading.order == "dmy" else ("month", "day")
        text = f"Dates were read with the {first} first in {{columns}}."
        if reading.either_order:
            other = "mdy" if reading.order == "dmy" else "dmy"
            swap = offer(f"Read the {second} first", "date_order", other)
            context.note(f"{text} The other order fits too.", "", swap)
        else:
            context.note(text)
    if reading.has_zones:
        context.note("Times with a time zone were converted to UTC in {columns}.")


def _reading(example: tuple[str, float]) -> str:
    return f"{quoted(example[0])} was read as {number_text(example[1])}"
