"""Where the table comes from: the synthetic sample, or the person's file."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sample_data import churn
from workbench.errors import NoRoom, WorkbenchError
from workbench.messages.notices import Answer, Voice
from workbench.sequences import limits
from workbench.tables import Table, answered, as_table, read_table
from workbench.ui import capacity, state
from workbench.ui.reading import reading_options_form
from workbench.ui.sequences.work import Work, new_token, works
from workbench.ui.text import bullets
from workbench.ui.uploads import upload

SAMPLE, FILE = "Sample", "Your file"


@dataclass(eq=False)
class Upload:
    """Held in memory only, so that it can be read again with other options."""

    name: str
    data: bytes
    token: str = field(default_factory=new_token)
    given: dict[str, Any] = field(default_factory=dict)
    table: Table | None = None
    problem: str | None = None

    def read_again(self, given: dict[str, Any]) -> None:
        self.given, self.table, self.problem = given, None, None

    def answer(self, answer: Answer) -> None:
        self.read_again(answered(self.given, answer))

    def read(self) -> None:
        """A file that cannot be used leaves the work on the last one in place."""
        try:
            with st.spinner("Reading the file…"):
                table = read_table(self.data, name=self.name, **self.given)
                limits.ROWS.check(len(table.frame), "rows")
                capacity.claim(
                    state.visit(), "sequences", capacity.footprint(self.data, table.frame.size)
                )
                self.table = table
                works()[FILE] = Work.of(table)
                # Roles that were corrected outlive a second reading of the same columns.
                works()[FILE].token = f"{self.token}_{hash(tuple(table.kinds))}"
        except WorkbenchError as problem:
            self.problem = f"{self.name}: {problem.notice.text(Voice.APP)}"
        except NoRoom as problem:
            self.problem = f"{self.name}: {problem}"
            del st.session_state["sequences_upload"]  # no option helps, so its memory is freed


@st.cache_resource(max_entries=1, show_spinner=False)
def _sample() -> Table:
    return as_table(churn.churn(), churn.TITLE)


def sample_work() -> Work:
    if SAMPLE not in works():
        works()[SAMPLE] = Work.of(_sample())
    return works()[SAMPLE]


def _take(name: str, data: bytes) -> None:
    st.session_state["sequences_upload"] = Upload(name, data)


def latest_upload() -> Upload | None:
    """The last file given, read if it has not been yet."""
    latest: Upload | None = st.session_state.get("sequences_upload")
    if latest and latest.table is None and latest.problem is None:
        latest.read()
    return latest


def file_controls(latest: Upload | None) -> None:
    left, right = st.columns([4, 1], vertical_alignment="bottom")
    with left:
        upload("A long table, with one row for each id and time", "sequences", _take)
    if latest is None:
        return
    with right, st.popover("Reading options", width="stretch"):
        given = reading_options_form(latest.table, latest.given, f"sequences_{latest.token}")
    if given != latest.given:
        latest.read_again(given)
        st.rerun()


def show_example_layout() -> None:
    st.markdown(
        "Rows can come in any order, ids can have different numbers of rows, and values can be "
        "missing. The label is the same in every row of an id."
    )
    st.table(
        {
            "patient": ["A", "A", "A", "B", "B"],
            "visit": ["1", "2", "3", "1", "2"],
            "pressure": ["128", "141", "150", "119", "121"],
            "pain": ["mild", "mild", "severe", "none", "mild"],
            "relapsed": ["yes", "yes", "yes", "no", "no"],
        },
        width="content",
    )


def show_notes(notes: list[str]) -> None:
    if notes:
        st.caption(bullets(notes))
