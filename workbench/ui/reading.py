"""Widgets that override what the reader detected."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from workbench.tables import READING_OPTIONS, ReadingOption, Table
from workbench.tables.options import EVERY_COLUMN
from workbench.ui.widgets import bound

# Few files need these, so they have a control only once a notice has brought them up.
_ON_REQUEST = ("skip_rows", "skip_hidden", "block_titles", "fill_down", "split_lists", "durations")


def reading_options_form(
    table: Table | None,
    sheets: Sequence[str],
    given: Mapping[str, Any],
    key: str,
    on_change: Callable[[dict[str, Any]], None],
) -> None:
    """`on_change` gets all the options. An empty box leaves the choice to the reader."""
    shown = [o for o in READING_OPTIONS if o.public and _applies(o, table, sheets, given)]
    boxes = [option for option in shown if option.type != "switch"]
    places = [
        c for _ in boxes[::2] for c in st.columns(2, gap="xsmall", vertical_alignment="bottom")
    ]
    switches = st.container(gap="xxsmall")
    for option in shown:

        def change(value: Any, name: str = option.name) -> None:
            on_change({k: v for k, v in {**given, name: value}.items() if v is not None})

        if option.name == "sheet":
            option = replace(option, choices=tuple((sheet, sheet) for sheet in sheets))
        with switches if option.type == "switch" else places.pop(0):
            found = table.settings.get(option.name) if table else None
            columns = [*table.as_read.kinds] if table and option.type == "columns" else []
            own = partial(bound, f"{key}_{option.name}")
            _widget(option, given.get(option.name), found, columns, own, change)


def _applies(
    option: ReadingOption, table: Table | None, sheets: Sequence[str], given: Mapping[str, Any]
) -> bool:
    """Only workbooks have sheets, and only text files an encoding and a separator."""
    if option.type == "kinds" or option.name == "real":
        return False  # set beside the column or the notice concerned
    if option.name in _ON_REQUEST:
        offered = (a.option for notice in (table.notices if table else ()) for a in notice.answers)
        return option.name in {*given, *offered}
    if option.name in given or option.name not in ("sheet", "encoding", "separator"):
        return True
    return option.name in table.settings if table else (option.name == "sheet") == bool(sheets)


def _widget(
    option: ReadingOption,
    value: Any,
    found: object,
    columns: list[str],
    showing: Callable[[Any, Callable[[Any], None]], dict[str, Any]],
    change: Callable[[Any], None],
) -> None:
    label, help, labels = option.label, option.help or None, dict(option.choices)
    is_found = found is not None and value is None
    hint = f"Found: {labels.get(str(found), found)}" if is_found else "Detect"
    if option.type == "switch":
        st.checkbox(
            label, help=help, **showing(bool(option.default) if value is None else value, change)
        )
    elif option.type == "integer":
        number = showing(value, change)
        st.number_input(label, option.minimum, value=None, placeholder=hint, help=help, **number)
    elif option.type in ("columns", "rows"):
        own = list(value or [])
        chosen = showing(own, lambda names: change(names or None))
        entries = list(dict.fromkeys([*own, *columns]))
        st.multiselect(label, entries, placeholder="None", help=help, **chosen)
    elif option.type == "markers":
        # Codes for single columns are set beside the warning about each, and stay as they are.
        by_column = dict(value) if isinstance(value, Mapping) else {EVERY_COLUMN: value}
        general = list(by_column.pop(EVERY_COLUMN, None) or [])

        def change_general(typed: list[str]) -> None:
            change(
                by_column | {EVERY_COLUMN: typed}
                if by_column and typed
                else by_column or typed or None
            )

        typed = showing(general, change_general)
        st.multiselect(
            label, general, accept_new_options=True, placeholder="Type one", help=help, **typed
        )
    else:
        st.selectbox(
            label,
            list(dict.fromkeys(["", *labels, value or ""])),
            format_func=lambda choice: labels.get(choice, str(choice)) or hint,
            help=help,
            accept_new_options=option.type == "text" and option.name != "sheet",
            **showing(value or "", lambda choice: change(choice or None)),
        )
