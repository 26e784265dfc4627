"""The guessed roles, as widgets that correct them."""

from dataclasses import replace

import streamlit as st

from workbench.sequences.attributes import MOST_CATEGORIES, usable_columns
from workbench.sequences.events import incomplete_rows
from workbench.sequences.labels import label_values
from workbench.sequences.roles import Alignment, Roles
from workbench.sequences.values import natural_key, shown
from workbench.tables import Table
from workbench.tables.events import default_event
from workbench.ui.sequences.work import Work, kept
from workbench.ui.text import literal
from workbench.ui.widgets import remembered

_ALIGNMENTS = {
    Alignment.CLOCK: "The same time for every id",
    Alignment.FROM_FIRST: "Counted from each id's first row",
    Alignment.FROM_LAST: "Counted back from each id's last row",
}


def roles_form(work: Work) -> Roles:
    table, guess = work.table, work.guess
    names = [str(name) for name in table.frame.columns]
    places = st.columns([3, 3, 3, 3, 4])
    id, time, label = (
        place.selectbox(title, names, names.index(guessed), **kept(f"{work.token}_{title}"))
        for place, title, guessed in zip(
            places,
            ("Id (who)", "Time (when)", "Label (the outcome)"),
            (guess.id, guess.time, guess.label),
            strict=False,
        )
    )
    with places[3]:
        event = _event_control(table, label, work.token)
    attention = places[4].selectbox(
        "Attention from your own model",
        [name for name in names if table.frame[name].dtype.kind in "iuf"],
        index=None,
        placeholder="None: train one here",
        help="A column of weights, zero or more. Each id's weights are scaled to sum to 1.",
        **kept(f"{work.token}_attention"),
    )
    roles = Roles(id, time, label, positive=event, attention=attention)
    usable, has_incomplete_rows = remembered(
        "sequences_usable",
        (table, roles),
        lambda: (usable_columns(table, roles)[0], bool(incomplete_rows(table, roles))),
    )
    # One list for all choices of the roles, so that what was left out stays out.
    left_out = st.multiselect(
        "Columns to leave out",
        names,
        placeholder="None: every other usable column is an attribute",
        help="Leave out anything recorded after the outcome, or derived from it.",
        **kept(f"{work.token}_left_out"),
    )
    roles = replace(roles, attributes=tuple(name for name in usable if name not in left_out))
    if has_incomplete_rows:
        skip = st.checkbox("Leave out rows with no id, time or label", **kept(f"{work.token}_skip"))
        roles = replace(roles, skip_incomplete=skip)
    with st.expander("Time steps and ordered categories", type="compact"):
        return _finer_points(table, roles, work.token)


def _event_control(table: Table, label: str, token: str) -> str | None:
    column = table.frame[label]
    values = label_values(column)[1] if column.nunique() <= MOST_CATEGORIES else []
    return st.selectbox(
        "Event",
        values,
        index=values.index(default_event(values)) if len(values) == 2 else None,
        placeholder="Choose a value",
        help="The outcome to explain. Ids with any other value of the label are the other class.",
        **kept(f"{token}_event_{label}"),
    )


def _finer_points(table: Table, roles: Roles, token: str) -> Roles:
    alignment = st.selectbox(
        "Time steps",
        list(_ALIGNMENTS),
        index=None,
        format_func=_ALIGNMENTS.__getitem__,
        placeholder="Decided from the data",
        **kept(f"{token}_alignment"),
    )
    few = remembered(
        "sequences_few_valued",
        table,
        lambda: [name for name in table.kinds if table.frame[name].nunique() <= MOST_CATEGORIES],
    )
    left, right = st.columns(2)
    unordered = left.multiselect(
        "Categories with no order",
        few,
        placeholder="Such as numbers that are only codes",
        **kept(f"{token}_unordered"),
    )
    ordered = right.multiselect(
        "Words with an order",
        [name for name in few if table.frame[name].dtype.kind not in "iufM"],
        placeholder="Such as grades, or times in words",
        **kept(f"{token}_ordered"),
    )
    orders = {}
    for name in ordered:
        order = st.multiselect(
            f"Pick every value of {literal(name)}, from first to last",
            _values(table, name),
            **kept(f"{token}_order_{name}"),
        )
        if order:
            orders[name] = tuple(order)
    return replace(roles, alignment=alignment, unordered=tuple(unordered), orders=orders)


def _values(table: Table, name: str) -> list[str]:
    distinct = table.frame[name].dropna().unique()[: MOST_CATEGORIES + 1]
    return sorted((shown(value) for value in distinct), key=natural_key)
