"""The download buttons. Each file is made only when it is clicked."""

from collections.abc import Callable

import streamlit as st

from workbench.export.bundle import Downloads, warm_up
from workbench.inference.comparison import Comparison
from workbench.inference.stability import Bootstrap
from workbench.storage.study_file import STUDY_FILE, study_json
from workbench.study import Study
from workbench.ui.figures import figure_downloads
from workbench.ui.state import visit
from workbench.ui.text import problems_shown
from workbench.ui.widgets import progress_bar, remembered

_ABOUT = {
    "report.docx": "The tables, figures and paragraphs for a paper, to edit in Word",
    "tables.tex": "The same tables for LaTeX",
    "results.xlsx": "Every table of results, as numbers, and a sheet that scores a new row",
    "subset.csv": "The kept columns and the response, with their original values",
    "subset.xlsx": "The same, as a workbook",
    "coefficients.csv": "Every estimate and interval, at full precision",
    "fitted.csv": "Each row's fitted value, held-out prediction and residual",
    "summary.txt": "The model summary",
    "report.html": "Everything on one printable page",
    "reproduce.py": "Refits the model from subset.csv, with pandas and statsmodels",
    "reproduce.R": "Refits the model from subset.csv, in R",
    STUDY_FILE: "Your decisions, to open here later with the same data",
}


def downloads_of(comparison: Comparison) -> Downloads:
    return remembered(
        "downloads", comparison.study, lambda: Downloads(comparison, visit().work.setup.source)
    )


def button(
    label: str, name: str, make: Callable[[], bytes | str], key: str, primary: bool = False
) -> None:
    st.download_button(
        label,
        make,
        name,
        key=key,
        on_click="ignore",
        icon=":material/download:",
        type="primary" if primary else "secondary",
        width="stretch",
    )


def main_buttons(comparison: Comparison, primary: bool) -> None:
    downloads = downloads_of(comparison)
    files, with_data = downloads.documents(), st.session_state.get("zip_with_data", False)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        button("All (zip)", "study.zip", lambda: downloads.zipped(with_data), "zip", primary)
        button("Word", "report.docx", files["report.docx"], "word")
        button("Subset", "subset.csv", files["subset.csv"], "subset")
        button("Summary", "summary.txt", files["summary.txt"], "summary")
    if downloads.data_files:
        st.checkbox(
            f"Put my whole data file{'s' * (len(downloads.data_files) > 1)} in the zip",
            key="zip_with_data",
            help="Then the zip reopens the study by itself.",
        )


def prepare(study: Study) -> None:
    """What the zip needs, such as the stability figure, is made while the person reads the page."""
    warm_up()
    bootstrap = Bootstrap(study)
    if study.kept_names and bootstrap.is_quick:
        with problems_shown(), progress_bar("Resampling for the Stability tab…"):
            bootstrap.keep_rates()


def every_file(comparison: Comparison) -> None:
    downloads = downloads_of(comparison)
    files, figures = st.columns([62, 38], gap="medium")
    for name, make in downloads.documents().items():
        left, about = files.columns([32, 68], vertical_alignment="center")
        with left:
            button(name, name, make, f"file_{name}")
        about.caption(_ABOUT[name])
    if "subset.xlsx" not in downloads.documents():
        files.caption("The subset is too large for a workbook here. Spreadsheets open the CSV too.")
    with figures:
        with st.spinner("Preparing the figures…"):
            pictures = {one.picture.name: one.picture.figure for one in downloads.drawings}
        name = st.selectbox("A figure", list(pictures), key="picture")
        figure_downloads(pictures[name], name)


def study_only(study: Study) -> None:
    """The decisions can be saved even while there is no model."""
    sample = visit().work.setup.source.sample
    with st.container(width=260):
        button("Save my decisions", STUDY_FILE, lambda: study_json(study, sample), "study_only")
