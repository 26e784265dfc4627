"""Where the table comes from: the synthetic sample, or the person's file."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from sample_data import churn
from workbench.errors import NoRoom, WorkbenchError
from workbench.messages.notices import Answer, Voice
from workbench.sequences import limits
from workbench.tables import Table, answered, as_table, fingerprint, read_table
from workbench.tables.answers import for_sheet
from workbench.tables.reading import sheets_of
from workbench.ui import capacity, state
from workbench.ui.answers import reading_answers, show_answers
from workbench.ui.reading import reading_options_form
from workbench.ui.sequences.work import Work, new_token, works
from workbench.ui.text import bullets, show_problem, show_warning
from workbench.ui.uploads import upload

SAMPLE, FILE = "Sample", "Your file"
# The last upload or reading that was asked for, and the one that the work is on.
_LATEST, _IN_USE = "sequences_upload", "sequences_upload_in_use"


@dataclass(eq=False)
class Upload:
    """Held in memory only, so that it can be read again with other options."""

    name: str
    data: bytes
    token: str = field(default_factory=new_token)
    given: dict[str, Any] = field(default_factory=dict)
    table: Table | None = None
    sheets: tuple[str, ...] = ()
    problem: str | None = None

    def read_again(self, given: dict[str, Any]) -> None:
        if given.get("sheet") != self.given.get("sheet"):
            given = for_sheet(given, given.get("sheet"))
        st.session_state[_LATEST] = Upload(self.name, self.data, self.token, given)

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
                work, self.sheets = works().get(FILE), table.sheets
                if work and work.trained and fingerprint(work.table) == fingerprint(table):
                    work.table, st.session_state[_IN_USE] = table, self
                self.table = table
                if not (work and work.trained):
                    self.accept()
        except WorkbenchError as problem:
            self.problem = f"{self.name}: {problem.notice.text(Voice.APP)}"
            self.sheets = sheets_of(self.data, self.name)
        except NoRoom as problem:
            self.problem = f"{self.name}: {problem}"
            _go_back()  # no option helps, so its memory is freed

    def accept(self) -> None:
        assert self.table is not None
        # Roles that were corrected outlive a second reading of the same columns.
        token = f"{self.token}_{hash(tuple(self.table.kinds))}"
        works()[FILE], st.session_state[_IN_USE] = replace(Work.of(self.table), token=token), self


def _go_back() -> None:
    st.session_state[_LATEST] = st.session_state.get(_IN_USE)


def show_obstacle(latest: Upload) -> None:
    """Why the page still shows the earlier table."""
    work = works().get(FILE)
    if latest.problem:
        show_problem(latest.problem)
    if work is None or latest.table is work.table:
        return
    if latest.table:
        show_warning(
            f"This changes the data, and so discards the model trained on '{work.table.name}'."
        )
    with st.container(horizontal=True):
        if latest.table:
            st.button("Discard and continue", type="primary", on_click=latest.accept)
        st.button("Keep my earlier work", on_click=_go_back)


@st.cache_resource(max_entries=1, show_spinner=False)
def _sample() -> Table:
    return as_table(churn.churn(), churn.TITLE)


def sample_work() -> Work:
    if SAMPLE not in works():
        works()[SAMPLE] = Work.of(_sample())
    return works()[SAMPLE]


def _take(name: str, data: bytes) -> None:
    st.session_state[_LATEST] = Upload(name, data)


def latest_upload() -> Upload | None:
    """The last file given, read if it has not been yet."""
    latest: Upload | None = st.session_state.get(_LATEST)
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
        key = "sequences_reading"
        reading_options_form(latest.table, latest.sheets, latest.given, key, latest.read_again)
    show_answers(list(reading_answers(latest.given)), latest.read_again, bool(latest.problem))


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
