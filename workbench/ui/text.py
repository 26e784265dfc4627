"""Users' text stays text. Most Streamlit labels render Markdown, so names go through `literal`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from workbench.errors import NoRoom, WorkbenchError
from workbench.messages.notices import Voice

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds links, emoji, icons and arrows after Markdown has removed the backslashes, so
# these places get an invisible word joiner.
_AFTER_ESCAPES = re.compile(
    r"(?<=:)(?=//|[\w+/-]+:)|(?<=www)(?=\.)|(?<=\w@)(?=\w)|(?<=[-<>~])(?=[->=])", re.IGNORECASE
)


def literal(text: object) -> str:
    """Markdown that shows `text` as typed, on one line."""
    joined = _AFTER_ESCAPES.sub("\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", joined)


def message_of(problem: object) -> str:
    return problem.notice.text(Voice.APP) if isinstance(problem, WorkbenchError) else str(problem)


def show_problem(problem: object) -> None:
    st.error(literal(message_of(problem)), icon=":material/error:")


def show_warning(message: str) -> None:
    st.warning(literal(message), icon=":material/warning:")


def bullets(notes: Iterable[object]) -> str:
    return "\n".join(f"- {literal(note)}" for note in notes)


@contextmanager
def problems_shown() -> Iterator[None]:
    """Turn a problem with the input or the host into a message, and carry on below the block."""
    try:
        yield
    except (WorkbenchError, NoRoom) as problem:
        show_problem(problem)
