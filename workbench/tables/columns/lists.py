"""Cells that list the options which someone ticked, such as "1,3"."""

import re
from dataclasses import replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.tables.answers import offer
from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import share_matching
from workbench.tables.columns.markers import AMONG_NUMBERS, AMONG_WORDS
from workbench.tables.columns.raw import Cells, Raw, RawTable
from workbench.tables.columns.words import Words
from workbench.tables.names import find_column, unique_names
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import Options
from workbench.tables.table import Kind

_OPTION = r"(?:[1-9]\d?|0)"
_LIST = rf"{_OPTION}(?:(?:[,;|] ?| ){_OPTION})*"
_MOST_OPTIONS = 50


def are_lists(cells: Cells, context: Context) -> bool:
    """Whether the cells are lists of small codes, which a comma would make look like decimals."""
    opening = [text.strip() for text in cells.texts.slice(0, 30).to_pylist() if text]
    if not all(re.fullmatch(_LIST, text) or text.lower() in AMONG_NUMBERS for text in opening):
        return False
    words = cells.words.without(cells.words.among(AMONG_NUMBERS))
    if share_matching(words, f"^{_LIST}$") < 1:
        return False
    items = [[int(item) for item in re.findall(r"\d+", text)] for text in words.levels.to_pylist()]
    several = [listed for listed in items if len(listed) > 1]
    if not several or any(len(set(listed)) < len(listed) for listed in several):
        return False
    # Where no number is written so, two such cells rule out a slip.
    if share_matching(words, r"[;| ]|,.*,") * words.counts.sum() > 1.5:
        return True
    seconds = {listed[1] for listed in several}
    alone = share_matching(words, r"^\d+$")
    # Halves and quarters are decimals, and a single such cell may be a slip.
    if context.marks.given or seconds <= {5, 25, 75} or 0 in seconds:
        return False
    if (1 - alone) * words.counts.sum() < 1.5:
        return False
    rise = all(listed == sorted(listed) for listed in several)
    # An option that is ticked second is also ticked first or alone; a decimal digit need not be.
    recur = len(seconds & {listed[0] for listed in items}) >= len(seconds) / 2
    # A spreadsheet that uses decimal commas would have stored "1,2" as a number, like "1".
    is_stored = cells.stored_numbers is not None and cells.stored_numbers.any()
    if context.marks.decimal == "." or is_stored:
        return recur and (rise or alone > 0.25)
    is_csv = context.notes.settings.get("separator") == ","
    return rise and recur and alone > 0.2 and len(several) > (1 if is_csv else 2)


def ask_about_lists(words: Words, context: Context) -> None:
    texts = words.levels.to_pylist()
    example = next(text for text in texts if not text.isdigit() and re.fullmatch(_LIST, text))
    answers = [offer("Make a column for each option", "split_lists", [context.name])]
    if not any(re.search(r"[;| ]|,.*,", text) for text in texts):
        answers.append(context.as_kind("Read them as decimals", Kind.NUMBER))
    context.notes.ask(
        f"{quoted(context.name)} seems to list ticked options, as in {quoted(example)}, so it was "
        "not read as numbers. Each combination of options is one category.",
        *answers,
    )


def with_lists_split(raw: RawTable, options: Options, notes: Notes) -> RawTable:
    """Each column that the person named gives way to a yes/no column for each of its options."""
    wanted = {find_column(raw.columns, name) for name in options.split_lists}
    if not wanted:
        return raw
    columns: list[tuple[str, Raw]] = []
    for name, column in raw.columns.items():
        if name in wanted:
            parts = _indicators(name, column)
            columns += parts
            text = "As asked, each listed option became a yes/no column for {columns}."
            notes.about(name, text, counted(len(parts), "option"))
        else:
            columns.append((name, column))
    names = unique_names([name for name, _ in columns], notes)
    return replace(raw, columns={new: old[1] for new, old in zip(names, columns, strict=True)})


def _indicators(name: str, column: Raw) -> list[tuple[str, Raw]]:
    words = column.words if isinstance(column, Cells) else column
    if not isinstance(words, Words):
        raise WorkbenchError(f"{quoted(name)} holds no text, so it has no lists to split.")
    words = words.without(words.among(AMONG_WORDS | {"na", "-"}))
    ticked = [
        {item.strip() for item in re.split("[,;| ]" if re.fullmatch(_LIST, t) else "[,;|]", t)}
        for t in words.levels.to_pylist()
    ]
    choices = sorted(set().union(*ticked) - {""}, key=lambda item: (item.zfill(9), item))
    if not 0 < len(choices) <= _MOST_OPTIONS:
        raise WorkbenchError(
            f"{quoted(name)} lists {counted(len(choices), 'option')}; "
            f"from 1 to {_MOST_OPTIONS} can become columns."
        )
    return [
        (f"{name}: {choice}", words.by_row(np.array([choice in t for t in ticked], float), np.nan))
        for choice in choices
    ]
