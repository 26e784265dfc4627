"""An upload box that hands each file over once, and then forgets it."""

import io
from collections.abc import Callable
from typing import Any

import streamlit as st

from workbench.runtime.limits import MAX_FILE_MB
from workbench.ui import upload_parser
from workbench.ui.internals import or_stock_behaviour
from workbench.ui.text import show_problem

upload_parser.install()


def upload(
    label: str, key: str, take: Callable[[str, bytes], None], help: str | None = None
) -> None:
    """`take` gets the file's name and bytes, before the next run."""
    count_key, refusal_key = f"upload_{key}_count", f"upload_{key}_refusal"
    widget_key = f"upload_{key}_{st.session_state.setdefault(count_key, 0)}"

    def hand_over() -> None:
        file = st.session_state[widget_key]
        if not isinstance(file, io.BytesIO):  # nothing, or one that was already handed over
            return
        # A new, empty box also accepts the same file again.
        st.session_state[count_key] += 1
        if (content := file.getvalue()).startswith(upload_parser.REFUSED):
            st.session_state[refusal_key] = content.removeprefix(upload_parser.REFUSED).decode()
        else:
            take(file.name, content)
        _forget(file)

    st.file_uploader(
        label, key=widget_key, on_change=hand_over, help=help, max_upload_size=MAX_FILE_MB.value
    )
    if refusal := st.session_state.pop(refusal_key, None):
        show_problem(refusal)


def _forget(file: Any) -> None:
    with or_stock_behaviour("every upload is held until its visitor leaves"):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
