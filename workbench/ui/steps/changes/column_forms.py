"""Forms that make a column. Each gives its change, or None while it is incomplete."""

import streamlit as st

from workbench.messages.wording import joined
from workbench.tables.changes import Change, Derive
from workbench.tables.formulas import writing
from workbench.tables.formulas.functions import FUNCTIONS
from workbench.tables.formulas.syntax import spelt
from workbench.ui.steps.changes.kit import Form, row
from workbench.ui.steps.changes.row_forms import condition
from workbench.ui.text import literal, show_warning

_DIVIDED, _MINUS = "divided by", "minus"


def ratio_or_difference(form: Form) -> Change | None:
    with row():
        first = form.one("First column", form.numbers)
        how = form.one("Operation", [_DIVIDED, _MINUS], _DIVIDED)
        second = form.one("Second column", form.numbers)
    with row():
        per = (
            st.number_input("Per", value=1.0, format="%g", **form.key("per"))
            if how == _DIVIDED
            else 1
        )
        name = form.name("ratio" if how == _DIVIDED else "difference")
    if not (first and second and how):
        return None
    return Derive(
        name,
        writing.ratio(first, second, per) if how == _DIVIDED else writing.difference(first, second),
    )


def scale_score(form: Form) -> Change | None:
    items = form.several("Items", form.numbers)
    if len(items) < 2:
        return None
    with row():
        turned = form.several("Reversed items", items)
        how = form.one("Score", ["mean", "sum"], "mean") or "mean"
        least = st.number_input(
            "Least answered", 1, len(items), len(items), **form.key(f"least{len(items)}")
        )
    ends, answers = 0.0, form.table.frame[items]
    with row():
        if turned:
            seen = float(answers.min().min()), float(answers.max().max())
            low, high = (
                st.number_input(
                    f"{end} possible answer", value=value, format="%g", **form.key(f"{end}{value}")
                )
                for end, value in zip(("Lowest", "Highest"), seen, strict=True)
            )
            ends = low + high
        name = form.name("score")
    if turned and (seen[0] < low or seen[1] > high):
        show_warning(
            f"The answers run from {seen[0]:g} to {seen[1]:g}, which is beyond that scale."
        )
    if how == "sum" and least < len(items):
        show_warning("A sum is lower where items are unanswered. A mean is not.")
    return Derive(name, writing.score(how, items, turned, ends, least))


def bands(form: Form) -> Change | None:
    with row():
        column = form.one("Column", form.numbers)
        cuts = form.text("A new band starts at", hint="40, 60").replace(",", " ").split()
        name = form.name(f"{column} band" if column else "band")
    st.caption("Bands lose information. To let an effect bend, step 5 offers a curve.")
    return Derive(name, writing.call("bands", [column], *cuts)) if column and cuts else None


def from_dates(form: Form) -> Change | None:
    if not form.dates:
        st.caption(
            "No column holds dates. To set a column's kind, open Logs, blanks, kinds and design."
        )
        return None
    wanted = {"The days between two": "days", "The year": "year", "The month": "month"}
    with row():
        part = wanted[form.one("Wanted", list(wanted), next(iter(wanted))) or "The year"]
        dates = [
            form.one(label, form.dates)
            for label in (("From", "To") if part == "days" else ("Date",))
        ]
        name = form.name(part)
    if None in dates:
        return None
    formula = writing.call(part, list(map(str, dates)))
    # December is not twelve times January.
    return Derive(name, f"label({formula})" if part == "month" else formula)


def combination(form: Form) -> Change | None:
    ways = {"The first value that is not blank": "first", "Their labels, joined": "label"}
    with row():
        columns = form.several("Columns", form.columns())
        how = form.one("Combined as", list(ways), next(iter(ways)))
    name = form.name("combined")
    return Derive(name, writing.call(ways[how], columns)) if how and columns[1:] else None


def yes_or_no(form: Form) -> Change | None:
    holds, name = (
        condition(form),
        form.name("is so", "Name of the column, which is 1 where that holds"),
    )
    return Derive(name, holds) if holds else None


def formula(form: Form) -> Change | None:
    old = form.old if isinstance(form.old, Derive) else Derive("", "")
    example = next(iter(form.numbers), "x")
    text = form.text("Formula", old.formula, f"log({spelt(example)}) / 2")
    name = form.name("new", usual=old.name)
    usages = joined([function.usage for function in FUNCTIONS.values()], len(FUNCTIONS))
    st.caption(
        literal(
            "Use + - * / ^, comparisons, and, or, not and in. Text goes in quotes, and a name with "
            f"spaces in backticks. The functions are {usages}."
        )
    )
    return Derive(name, text) if text else None
