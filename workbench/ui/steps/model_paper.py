"""The tables and paragraphs for a paper, and the names that they use."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from workbench.export.html import table_html
from workbench.figures.flow import flow_figure
from workbench.inference.comparison import Comparison
from workbench.results.document import Table
from workbench.results.naming import Naming
from workbench.selection import StudyState
from workbench.study import Study
from workbench.ui.figures import figure_downloads, show_figure
from workbench.ui.state import change_study
from workbench.ui.steps import model_downloads
from workbench.ui.steps.frame import aside, say
from workbench.ui.text import bullets, literal
from workbench.ui.widgets import bound

_SCRIPT = Path(__file__).with_name("copy_table.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("copy_table.css").read_text(encoding="utf-8")
_MOST_NAMES, _ACROSS = 45, 3


def show(comparison: Comparison) -> None:
    downloads = model_downloads.downloads_of(comparison)
    report, files = downloads.report, downloads.documents()
    with st.container(horizontal=True, gap="xsmall", width=520):
        for name in ("report.docx", "tables.tex", "results.xlsx"):
            model_downloads.button(name, name, files[name], f"paper_{name}")
    with st.expander("Names to show in place of the file's"):
        _names(comparison.study)
    with st.spinner("Writing the paragraphs…"):
        (methods, references), results = report.methods, report.results_paragraph
    st.subheader("Methods", anchor=False)
    say(methods.bare)
    st.subheader("Results", anchor=False)
    say(results.bare)
    with st.spinner("Fitting each feature alone…"):
        tables = report.tables
    for table in tables:
        _table(table)
    figure, caption = flow_figure(comparison)
    show_figure(figure, "flow", width="content")
    aside(caption)
    figure_downloads(figure, "flow")
    if references:
        st.subheader("References", anchor=False)
        st.markdown(bullets(references))


def _table(table: Table) -> None:
    component = st.components.v2.component("workbench_copy_table", js=_SCRIPT, css=_STYLE)
    component(
        key=table.name.replace(" ", "_"), data={"html": table_html(table), "name": table.name}
    )


def _names(study: StudyState) -> None:
    """The response and the kept features first, as they matter most."""
    used = study.response, *study.options.roles.values(), *study.kept_names, *study.dropped
    columns = list(dict.fromkeys(used))[:_MOST_NAMES]
    if len(used) > _MOST_NAMES:
        aside(f"The first {_MOST_NAMES} columns can be renamed here, the kept features first.")
    usual = Naming(replace(study, display_names={}))
    for start in range(0, len(columns), _ACROSS):
        for column, place in zip(columns[start:], st.columns(_ACROSS), strict=False):

            def rename(text: str, column: str = column) -> None:
                change_study(lambda now: _renamed(now, column, text))

            key = f"display_name_{study.table.frame.columns.get_loc(column)}"
            place.text_input(
                literal(column),
                placeholder=usual.plain(column),
                **bound(key, study.display_names.get(column, ""), rename),
            )


def _renamed(study: Study, column: str, text: str) -> Study:
    names = {**study.display_names, column: text.strip()}
    return replace(study, display_names={name: shown for name, shown in names.items() if shown})
