"""Step 1's controls for the kind of response and the study's design. Most stay folded."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from workbench.models.families import FAMILIES
from workbench.selection import Options, Step
from workbench.selection.option_kinds import Column
from workbench.selection.options import STUDY_OPTIONS
from workbench.selection.preparation.cells import level_text, levels_of
from workbench.selection.preparation.checking import family_of
from workbench.selection.preparation.codings import CategoryCoding
from workbench.study import Study
from workbench.tables import Table
from workbench.ui import state
from workbench.ui.drafts import Draft
from workbench.ui.notices import advised_answer
from workbench.ui.steps.pins import pin_list
from workbench.ui.steps.requests import option, request
from workbench.ui.widgets import bound

_IMPUTATIONS = (0, 5, 20, 50)
# Few studies need these, and the data raise the question where one does.
_FOLDED = "trials", "entry", "firth"


def needed_by_the_response(shown: Draft, table: Table) -> None:
    """Only what this kind of response asks for, so a plain number meets none of it."""
    if _has_one_way_on(shown):
        return
    options = shown.setup.options
    family = family_of(table, str(shown.setup.response), options)
    if _shows_family(shown):
        _family(options, family.name)
    for name in family.options:
        if name not in _FOLDED or options.is_set(name):
            _OWN_CONTROLS.get(name, partial(_role, name))(shown, table)


def _has_one_way_on(shown: Draft) -> bool:
    """A button settles the problem, and its message points to no control."""
    if not (shown.problem and advised_answer([shown.problem])):
        return False
    return not any(one.control and one.value is None for one in shown.problem.answers)


def _shows_family(shown: Draft) -> bool:
    if _has_one_way_on(shown):
        return False
    return bool(shown.setup.options.family or shown.problem)


def _family(options: Options, name: str) -> None:
    def change(family: str) -> None:
        request(options=options.for_family(family))

    st.selectbox(
        STUDY_OPTIONS["family"].label,
        list(FAMILIES),
        format_func=lambda n: FAMILIES[n].title,
        **bound("family", name, change),
    )


def _event(shown: Draft, table: Table) -> None:
    options, response = shown.setup.options, str(shown.setup.response)
    if options.status:
        label, counts = "The event happened where it is", table.frame[options.status].value_counts()
        choices = {level_text(v): f"{level_text(v)} ({n:,} rows)" for v, n in counts.items()}
    elif shown.study or table.frame[response].dtype == "category":
        label, choices = (
            "Model the odds of",
            {v: v for v in sorted(levels_of(table.frame[response]))},
        )
    else:
        return
    event = shown.study.outcome.event if shown.study else options.event
    chosen = bound(
        "event",
        event if event in choices else None,
        lambda value: request(options=replace(options, event=value)),
    )
    st.selectbox(
        label,
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        placeholder="Choose one",
        **chosen,
    )


def _order(shown: Draft, table: Table) -> None:
    options, column = shown.setup.options, table.frame[str(shown.setup.response)]
    if column.dtype != "category":
        return
    levels, now = levels_of(column), shown.study.outcome.observed.levels if shown.study else ()

    def change(order: list[str]) -> None:
        st.session_state["order_so_far"] = levels, order
        if len(order) == len(levels):
            request(options=replace(options, order=tuple(order)))

    about, so_far = st.session_state.get("order_so_far", ((), []))
    value = so_far if about == levels and len(so_far) < len(levels) else list(now)
    st.multiselect(
        STUDY_OPTIONS["order"].label,
        levels,
        select_all=False,
        placeholder="Pick every level in turn",
        **bound("order", value, change),
    )


def _role(name: str, shown: Draft, table: Table) -> None:
    """The control of any option that names columns."""
    options, declared = shown.setup.options, STUDY_OPTIONS[name]
    if not isinstance(declared.kind, Column):
        others = [column for column in table.kinds if column != shown.setup.response]
        look: dict[str, Any] = {
            "placeholder": "All" if name == "features" else "None",
            "select_all": False,
        }
        st.multiselect(declared.label, others, help=declared.help, **look, **option(options, name))
        return
    offered = [
        str(column)
        for column, cells in table.frame.items()
        if column != shown.setup.response and declared.kind.suits(cells)
    ]
    choices = list(dict.fromkeys([*declared.kind.columns(getattr(options, name)), *offered]))
    st.selectbox(
        declared.label,
        choices,
        index=None,
        placeholder="None",
        help=declared.help,
        **option(options, name),
    )


def _firth(shown: Draft, table: Table) -> None:
    declared = STUDY_OPTIONS["firth"]
    st.toggle(declared.label, help=declared.help, **option(shown.setup.options, "firth"))


_OWN_CONTROLS: dict[str, Callable[[Draft, Table], None]] = {
    "event": _event,
    "order": _order,
    "firth": _firth,
}


def plan(shown: Draft, table: Table) -> None:
    for name in "features", "adjust_for", "randomised":
        _role(name, shown, table)


def folded(shown: Draft, table: Table) -> None:
    options = shown.setup.options
    st.selectbox(
        "Or impute the blanks",
        sorted({*_IMPUTATIONS, options.impute}),
        format_func=lambda count: f"{count} times" if count else "No",
        help=STUDY_OPTIONS["impute"].help,
        **option(options, "impute"),
    )
    if shown.study and not _shows_family(shown):
        _family(options, shown.study.family.name)
    family = family_of(table, str(shown.setup.response), options)
    for name in _FOLDED:
        # Successes look like a measurement until their trials are named.
        is_open = name in family.options or (name == "trials" and not options.family)
        if is_open and not options.is_set(name):
            _OWN_CONTROLS.get(name, partial(_role, name))(shown, table)
    for name, declared in STUDY_OPTIONS.items():
        if declared.role and not declared.of_response:
            _role(name, shown, table)
            if name == "random" and (options.random or options.slope):
                _role("slope", shown, table)
    if not options.planned:
        plan(shown, table)
    if shown.study and shown is state.visit().work:
        pin_list(shown.study, Step.MANUAL)
        _levels(shown.study)


def _levels(study: Study) -> None:
    options = study.options
    categories = [variable.name for variable in study.variables if variable.levels]
    if not categories:
        return
    name = st.selectbox("Levels of", categories, key="levels_of")
    levels, column = study.variable(name).levels, study.table.frame[name]

    def merge(chosen: list[str]) -> None:
        st.session_state["merge_so_far"] = name, chosen
        merged = {n: found for n, found in options.merged.items() if n != name}
        merged |= {name: tuple(chosen)} if chosen[1:] else {}
        spelt = CategoryCoding.of(column, merged.get(name, ())).levels
        reference = {
            n: level for n, level in options.reference.items() if n != name or level in spelt
        }
        if merged != options.merged:
            request(options=replace(options, merged=merged, reference=reference))

    reference = bound(
        "reference",
        levels[0],
        lambda level: request(
            options=replace(options, reference={**options.reference, name: level})
        ),
    )
    st.selectbox("Compare the others with", levels, **reference)
    about, so_far = st.session_state.get("merge_so_far", (None, []))
    counts = column.iloc[study.analysis.prepared.rows].value_counts(ascending=True)
    pending = [level for level in so_far if about == name and level in counts.index][:1]
    st.multiselect(
        "Count these levels as one",
        list(counts.index),
        format_func=lambda level: f"{level} ({counts[level]:,})",
        placeholder="None",
        select_all=False,
        **bound("merged", list(options.merged.get(name, pending)), merge),
    )
