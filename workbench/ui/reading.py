"""Widgets that override what the reader detected."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from workbench.tables import READING_OPTIONS, ReadingOption, Table


def reading_options_form(table: Table | None, given: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The options as they now stand. An empty box leaves the choice to the reader."""
    options = dict(given)
    columns = st.columns(2)
    shown = [o for o in READING_OPTIONS if o.type != "kinds" and _applies(o, table, given)]
    for index, option in enumerate(shown):
        # The key holds the given value, so that the widget follows a change made elsewhere.
        with columns[index % 2]:
            value = _widget(
                option,
                table,
                given.get(option.name),
                f"{key}_{option.name}_{given.get(option.name)}",
            )
        options[option.name] = value
    return {name: value for name, value in options.items() if value is not None}


def _applies(option: ReadingOption, table: Table | None, given: Mapping[str, Any]) -> bool:
    return table is None or option.type == "markers" or option.name in {*given, *table.settings}


def _widget(option: ReadingOption, table: Table | None, value: Any, key: str) -> Any:
    found = table.settings.get(option.name) if table else None
    labels: dict[Any, str] = dict(option.choices)
    if option.type == "switch":
        labels = {True: "Yes", False: "No"}
    if option.name == "sheet" and table:
        labels = {sheet: sheet for sheet in table.sheets}
    common: dict[str, Any] = {"key": key, "help": option.help or None}
    hint = (
        "Detect"
        if found is None
        else f"Found: {labels.get(found, found) if not isinstance(found, list | dict) else ''}"
    )
    if option.type == "integer":
        return st.number_input(
            option.label, option.minimum, value=value, placeholder=hint, **common
        )
    if option.type == "markers":
        if isinstance(value, Mapping):
            return value  # set column by column, beside the warning about each
        typed = st.multiselect(
            option.label,
            value or [],
            value,
            accept_new_options=True,
            placeholder="Type one",
            **common,
        )
        return typed or None
    choices = [None, *dict.fromkeys([*labels, *([] if value is None else [value])])]
    return st.selectbox(
        option.label,
        choices,
        choices.index(value),
        lambda choice: hint if choice is None else labels.get(choice, str(choice)),
        accept_new_options=option.type == "text",
        **common,
    )
