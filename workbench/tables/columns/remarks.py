"""The notes on how a column's cells were read."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import DateReading
from workbench.tables.columns.numbers import Numbers
from workbench.tables.columns.raw import Cells
from workbench.tables.notes import first_of, number_text, quoted
from workbench.tables.options import control
from workbench.wording import counted, joined


def on_numbers(numbers: Numbers, cells: Cells, context: Context) -> None:
    on_markers(numbers.markers, context)
    on_unreadable(numbers.unreadable, cells, "numbers", context, bool(numbers.beyond_limit))
    if numbers.decimal == ",":
        context.note("A comma was read as the decimal mark in {columns}.")
    # In a comma-separated file, nobody wonders what 1.234 means.
    is_plain = context.notes.settings.get("separator") in (",", " ") and not numbers.grouped
    if numbers.either_way and context.marks.guessed and not is_plain:
        context.note(
            "A point or comma could mark either decimals or thousands in {columns}. "
            f"If the other was meant, set {control('decimal')}.",
            _reading(numbers.either_way),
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
    if set(numbers.symbols) == {"%"}:
        context.note("Percent signs were removed, so that 12% is 12, in {columns}.")
    else:
        context.note("Currency signs or units were removed in {columns}.", signs)
    bare = int((~np.isnan(numbers.values)).sum()) - numbers.symbols.total()
    if len(numbers.symbols) > 1 or (bare and "%" in numbers.symbols):
        mixed = signs if len(numbers.symbols) > 1 else "percentages and plain numbers"
        context.note("The numbers may not all be on one scale in {columns}.", mixed)
        context.notes.suspect(
            context.name,
            f"{quoted(context.name)} mixes {mixed}. The numbers were read as written, "
            "so check that they are on one scale.",
        )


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
    context.note(
        f"Cells that are not {what} were read as missing in {{columns}}.",
        first_of(shown[:3], len(rows)),
    )
    advice = (
        "Leaving out values beyond a detection limit can bias a model; "
        "consider putting numbers in their place."
        if limits
        else f"Correct them in the file, or set {control('kinds')} if they are categories."
    )
    context.notes.suspect(
        context.name,
        f"{quoted(context.name)} holds {what}, but {counted(len(rows), 'cell')} could not be read "
        f"and became missing: {first_of(shown, len(rows))}. {advice}",
        unreadable=len(rows),
    )


def on_dates(reading: DateReading, context: Context) -> None:
    if reading.order:
        context.notes.settings["date_order"] = reading.order
        first = "day" if reading.order == "dmy" else "month"
        doubt = f" The other order fits too; to use it, set {control('date_order')}."
        context.note(
            f"Dates were read with the {first} first in {{columns}}." + doubt * reading.either_order
        )
    if reading.has_zones:
        context.note("Times with a time zone were converted to UTC in {columns}.")


def _reading(example: tuple[str, float]) -> str:
    return f"{quoted(example[0])} was read as {number_text(example[1])}"
