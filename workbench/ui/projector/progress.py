"""A progress bar that appears only if the work reports to it."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from workbench.projector.arrays import Progress


@contextmanager
def progress_bar(text: str) -> Iterator[Progress]:
    """Each report also lets Streamlit end the work when the visitor has moved on."""
    place = st.empty()
    try:
        yield lambda share: place.progress(share, text)
    finally:
        place.empty()
