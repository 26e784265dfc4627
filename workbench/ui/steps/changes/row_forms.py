"""Forms that choose rows. Each gives its change, or None while it is incomplete."""

from dataclasses import replace

import streamlit as st

from workbench.tables.changes import Change, LeaveOut, Where
from workbench.tables.formulas import writing
from workbench.tables.formulas.syntax import quoted_text, spelt
from workbench.tables.notes import number_text
from workbench.ui.steps.changes.kit import MOST_LEVELS, Form, row

_AMONG = {"is one of": True, "is none of": False}
_SIGNS = {"is at least": ">=", "is above": ">", "is at most": "<=", "is below": "<"}
_EQUALS = {"is": "==", "is not": "!="}
_BLANKS = {"is not blank": "not ", "is blank": ""}


def condition(form: Form) -> str | None:
    with row():
        column = form.one("Where", form.columns())
        if column is None:
            return None
        cells = form.table.frame[column]
        is_date, is_number = cells.dtype.kind == "M", column in form.numbers
        is_listed = not is_date and cells.nunique() <= (20 if is_number else MOST_LEVELS)
        tests = [
            *(_AMONG if is_listed else ()),
            *(_SIGNS if is_date or is_number else ()),
            *(() if is_listed else _EQUALS),
            *_BLANKS,
        ]
        test = form.one("Test", tests, tests[0], of=column)
        if test in _BLANKS:
            return _BLANKS[test] + writing.call("blank", [column])
        if test in _AMONG:
            levels = form.several("Values", form.levels(column), of=column)
            return writing.among(column, levels, is_number, _AMONG[test]) if levels else None
        if is_number:
            number = st.number_input("Value", value=None, format="%g", **form.key("number"))
            value = None if number is None else number_text(number)
        else:
            text = form.text("Value", hint="2024-01-31" * is_date)
            value = quoted_text(text) if text else None
    return f"{spelt(column)} {(_SIGNS | _EQUALS)[test]} {value}" if test and value else None


def some_rows(form: Form) -> Change | None:
    holds = condition(form)
    return Where(holds) if holds else None


def typed_condition(form: Form) -> Change | None:
    old = form.old.condition if isinstance(form.old, Where) else ""
    text = form.text("Condition", old, 'age >= 18 and site in ("north", "east")')
    return Where(text) if text else None


def left_out_rows(form: Form) -> Change | None:
    """Only for editing: the rows are first chosen where a picture or a check flags them."""
    assert isinstance(form.old, LeaveOut)
    numbers = list(map(str, form.old.rows))
    rows, reason = form.several("Rows", numbers, numbers), form.text("Why", form.old.reason)
    return replace(form.old, rows=tuple(map(int, rows)), reason=reason)
