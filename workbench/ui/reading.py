"""Widgets that override what the reader detected."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from workbench.tables import READING_OPTIONS, ReadingOption, Table
from workbench.tables.options import EVERY_COLUMN

# Few files need these, so they have a control only once a notice has brought them up.
_ON_REQUEST = ("skip_rows", "skip_hidden", "block_titles", "fill_down", "split_lists", "durations")


def reading_options_form(table: Table | None, given: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The options as they now stand. An empty box leaves the choice to the reader."""
    options = dict(given)
    shown = [o for o in READING_OPTIONS if o.public and _applies(o, table, given)]
    boxes = [option for option in shown if option.type != "switch"]
    places = [
        c for _ in boxes[::2] for c in st.columns(2, gap="xsmall", vertical_alignment="bottom")
    ]
    switches = st.container(gap="xxsmall")
    for option in shown:
        value = given.get(option.name)
        with places[boxes.index(option)] if option in boxes else switches:
            # The key holds the value, so that the widget follows a change made elsewhere.
            options[option.name] = _widget(option, table, value, f"{key}_{option.name}_{value}")
    return {name: value for name, value in options.items() if value is not None}


def _applies(option: ReadingOption, table: Table | None, given: Mapping[str, Any]) -> bool:
    """Only workbooks have sheets, and only text files an encoding and a separator."""
    if option.type == "kinds" or option.name == "real":
        return False  # set beside the column or the notice concerned
    if option.name in _ON_REQUEST:
        offered = (a.option for notice in (table.notices if table else ()) for a in notice.answers)
        return option.name in {*given, *offered}
    by_format = option.name in ("sheet", "encoding", "separator")
    return table is None or not by_format or option.name in {*given, *table.settings}


def _widget(option: ReadingOption, table: Table | None, value: Any, key: str) -> Any:
    found = table.settings.get(option.name) if table else None
    labels: dict[Any, str] = dict(option.choices)
    if option.name == "sheet" and table:
        labels = {sheet: sheet for sheet in table.sheets}
    common: dict[str, Any] = {"key": key, "help": option.help or None}
    if option.type == "switch":
        usual = bool(option.default)
        chosen = st.checkbox(option.label, usual if value is None else value, **common)
        return value if chosen == (usual if value is None else value) else chosen
    hint = (
        "Detect"
        if found is None or value is not None
        else f"Found: {labels.get(str(found), found)}"
    )
    if option.type == "integer":
        return st.number_input(
            option.label, option.minimum, value=value, placeholder=hint, **common
        )
    if option.type in ("columns", "rows"):
        own = list(value or [])
        others = [*table.kinds] if table and option.type == "columns" else []
        entries = list(dict.fromkeys([*own, *others]))
        return st.multiselect(option.label, entries, own, placeholder="None", **common) or None
    if option.type == "markers":
        # Codes for single columns are set beside the warning about each, and stay as they are.
        by_column = isinstance(value, Mapping)
        general = list((value.get(EVERY_COLUMN) if by_column else value) or [])
        typed = st.multiselect(
            option.label,
            general,
            general,
            accept_new_options=True,
            placeholder="Type one",
            **common,
        )
        if typed == general:
            return value
        return {**value, EVERY_COLUMN: typed} if by_column else typed or None
    choices = [None, *dict.fromkeys([*labels, *([] if value is None else [value])])]
    return st.selectbox(
        option.label,
        choices,
        choices.index(value),
        lambda choice: hint if choice is None else labels.get(choice, str(choice)),
        accept_new_options=option.type == "text",
        **common,
    )
