"""The response, the columns' roles and kinds, and the overrides of the reader."""

from functools import partial

import streamlit as st

from workbench.selection.options import STUDY_OPTIONS
from workbench.selection.preparation.candidates import IGNORED
from workbench.selection.preparation.cells import is_numeric
from workbench.tables import Kind, Table
from workbench.ui import state
from workbench.ui.drafts import Draft
from workbench.ui.reading import reading_options_form
from workbench.ui.steps import data_design, requests
from workbench.ui.steps.data_aim import choose_aim
from workbench.ui.steps.requests import request
from workbench.ui.widgets import bound


def choose_roles(shown: Draft, table: Table) -> None:
    setup, options, columns = shown.setup, shown.setup.options, list(table.kinds)

    option = partial(requests.option, options)
    st.selectbox(
        "Response (a guess, so check it)" if setup.guessed else "Response",
        columns,
        **bound(
            "response",
            setup.response,
            lambda name: request(
                response=name, guessed=False, options=requests.another_response(name)
            ),
        ),
    )
    data_design.needed_by_the_response(shown, table)
    if shown.study and shown is state.visit().work:
        choose_aim(shown.study)
    if options.planned:
        data_design.plan(shown, table)
    others = [name for name in columns if name != setup.response]
    st.multiselect(
        STUDY_OPTIONS["ignore"].label,
        others,
        placeholder="None",
        select_all=False,
        **option("ignore"),
    )
    st.selectbox(
        STUDY_OPTIONS["holdout"].label,
        sorted({0.0, 0.2, 0.3, 0.5, options.holdout}),
        format_func=lambda share: f"Lock away {share:.0%} of the rows" if share else "None",
        help=STUDY_OPTIONS["holdout"].help,
        **option("holdout"),
    )
    with st.expander("Logs, blanks, kinds and design"):
        numeric = [
            name
            for name, column in table.frame.items()
            if is_numeric(column) or name in options.log
        ]
        st.multiselect(
            STUDY_OPTIONS["log"].label,
            numeric,
            placeholder="None",
            select_all=False,
            **option("log"),
        )
        st.toggle(STUDY_OPTIONS["fill_median"].label, **option("fill_median"))
        data_design.folded(shown, table)
        set_aside = shown.study.analysis.prepared.set_aside if shown.study else ()
        wanted = [
            entry.column for entry in set_aside if entry.restorable and entry.reason != IGNORED
        ]
        st.multiselect(
            STUDY_OPTIONS["include"].label,
            [*options.include, *wanted],
            placeholder="None",
            select_all=False,
            **option("include"),
        )
        _choose_kind(shown, table)
        st.number_input(
            STUDY_OPTIONS["seed"].label,
            0,
            2**32 - 1,
            help=STUDY_OPTIONS["seed"].help,
            **option("seed"),
        )


def _choose_kind(shown: Draft, table: Table) -> None:
    reading = shown.setup.reading
    left, right = st.columns(2)
    column = left.selectbox(
        "Kind of", [n for n in table.kinds if n in table.as_read.kinds], key="kind_column"
    )
    if column is None:
        return

    def change(kind: str) -> None:
        request(reading={**reading, "kinds": {**reading.get("kinds", {}), column: kind}})

    right.selectbox(
        "is",
        [kind.value for kind in Kind],
        **bound("kind", table.as_read.kinds[column].value, change),
    )


def reading_options(shown: Draft) -> None:
    setup = shown.setup
    if setup.source.sample:
        return
    with st.expander("How the file is read", expanded=shown.table is None or len(shown.sheets) > 1):
        reading_options_form(shown.table, shown.sheets, setup.reading, "reading", requests.read_as)
