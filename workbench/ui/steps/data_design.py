"""Step 1's controls for the kind of response and the study's design. Most stay folded."""

from dataclasses import replace

import streamlit as st

from workbench.models.families import FAMILIES
from workbench.selection import Options, Step
from workbench.selection.preparation.columns import is_numeric, level_order, level_text
from workbench.selection.preparation.outcomes import levels_of
from workbench.study import Study
from workbench.tables import Table
from workbench.ui import state
from workbench.ui.drafts import Draft
from workbench.ui.notices import advised_answer
from workbench.ui.steps.requests import option, request
from workbench.ui.text import literal
from workbench.ui.widgets import bound

_IMPUTATIONS = (0, 5, 20, 50)


def needed_by_the_response(shown: Draft, table: Table) -> None:
    """Only what this kind of response asks for, so a plain number meets none of it."""
    if shown.problem and advised_answer([shown.problem]):
        return
    options, response = shown.setup.options, str(shown.setup.response)
    column, outcome = table.frame[response], shown.study and shown.study.outcome
    is_worded = column.dtype == "category"
    name = outcome.family if outcome else options.family or ("logistic" if is_worded else "linear")
    takes = FAMILIES[name].takes
    if _shows_family(shown):
        _family(options, name)
    if "exposure" in takes:
        _column(
            "Exposure",
            options,
            "exposure",
            _numbers(table, response),
            "What the count is in proportion to, such as a time or a population.",
        )
    if "status" in takes:
        names = [
            n for n, kind in table.kinds.items() if n != response and table.frame[n].nunique() <= 3
        ]
        _column(
            "Status",
            options,
            "status",
            names,
            "The column that says whether the event happened at that time.",
        )
        if options.status:
            counts = table.frame[options.status].value_counts()
            event = outcome.status.levels[1] if outcome and outcome.status else options.event
            rows = {level_text(value): count for value, count in counts.items()}
            _event(
                "The event happened where it is",
                options,
                {v: f"{v} ({n:,} rows)" for v, n in rows.items()},
                event,
            )
    elif "event" in takes and (is_worded or outcome):
        _event(
            "Model the odds of",
            options,
            {v: v for v in sorted(levels_of(column))},
            outcome.event if outcome else options.event,
        )
    if "order" in takes and is_worded:
        _order(options, levels_of(column), outcome.observed.levels if outcome else ())


def _shows_family(shown: Draft) -> bool:
    if shown.problem and advised_answer([shown.problem]):
        return False
    return bool(shown.setup.options.family or shown.problem)


def _family(options: Options, name: str) -> None:
    def change(family: str) -> None:
        exposure = options.exposure if "exposure" in FAMILIES[family].takes else None
        request(options=replace(options.for_another_response(), family=family, exposure=exposure))

    st.selectbox(
        "Kind of response",
        list(FAMILIES),
        format_func=lambda n: FAMILIES[n].title,
        **bound("family", name, change),
    )


def _event(label: str, options: Options, choices: dict[str, str], event: str | None) -> None:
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


def _order(options: Options, levels: tuple[str, ...], now: tuple[str, ...]) -> None:
    def change(order: list[str]) -> None:
        st.session_state["order_so_far"] = levels, order
        if len(order) == len(levels):
            request(options=replace(options, order=tuple(order)))

    about, so_far = st.session_state.get("order_so_far", ((), []))
    value = so_far if about == levels and len(so_far) < len(levels) else list(now)
    st.multiselect(
        "Order, from the lowest",
        levels,
        select_all=False,
        placeholder="Pick every level in turn",
        **bound("order", value, change),
    )


def _numbers(table: Table, response: str) -> list[str]:
    return [str(n) for n, column in table.frame.items() if is_numeric(column) and n != response]


def _column(label: str, options: Options, role: str, names: list[str], about: str) -> None:
    choices = list(dict.fromkeys([*filter(None, [getattr(options, role)]), *names]))
    st.selectbox(
        label, choices, index=None, placeholder="None", help=about, **option(options, role)
    )


def folded(shown: Draft, table: Table) -> None:
    options, response = shown.setup.options, str(shown.setup.response)
    st.selectbox(
        "Or impute the blanks",
        sorted({*_IMPUTATIONS, options.impute}),
        format_func=lambda count: f"{count} times" if count else "No",
        help=(
            "Multiple imputation keeps the incomplete rows, and widens the intervals by what the "
            "blanks leave unknown."
        ),
        **option(options, "impute"),
    )
    if shown.study and not _shows_family(shown):
        _family(options, shown.study.family.name)
    others = [name for name in table.kinds if name != response]
    _column(
        "Groups",
        options,
        "cluster",
        others,
        "A subject, school or site whose rows are not independent of each other.",
    )
    _column(
        "Sampling weights",
        options,
        "weights",
        _numbers(table, response),
        "How many of the population each row stands for, as in a survey.",
    )
    if shown.study and shown is state.visit().work:
        _focus(shown.study)
        _levels(shown.study)


def _focus(study: Study) -> None:
    def change(name: str | None) -> None:
        state.change_study(
            lambda now: now.focus(name) if name else now.unpin(str(now.focused), step=Step.MANUAL)
        )

    st.selectbox(
        "Variable of interest",
        study.features,
        index=None,
        placeholder="None",
        help=(
            "The one feature that you want to know about. Whatever predicts it then stays too, "
            "which makes its ordinary interval valid."
        ),
        **bound("focus", study.focused, change),
    )
    if study.focused:
        options = study.options
        st.multiselect(
            literal(f"Which columns were measured after {study.focused}?"),
            [name for name in study.features if name not in study.pinned],
            placeholder="None",
            select_all=False,
            help=(
                "They may be its consequences, so adjusting for them would bias it. They move to "
                "the columns to ignore."
            ),
            **bound(
                "later",
                [],
                lambda names: request(options=replace(options, ignore=(*options.ignore, *names))),
            ),
        )


def _levels(study: Study) -> None:
    options, design = study.options, study.analysis.design
    categories = [variable.name for variable in design.variables if variable.levels]
    if not categories:
        return
    name = st.selectbox("Levels of", categories, key="levels_of")
    levels, column = design.variable(name).levels, study.table.frame[name]

    def merge(chosen: list[str]) -> None:
        st.session_state["merge_so_far"] = name, chosen
        merged = {n: found for n, found in options.merged.items() if n != name}
        merged |= {name: tuple(chosen)} if chosen[1:] else {}
        spelt = level_order(name, column, replace(options, merged=merged, reference={}))[0]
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
