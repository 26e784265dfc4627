"""The page's CSV downloads."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from workbench.export.spreadsheet import csv_bytes


def offer_csv(label: str, file_name: str, table: Callable[[], pd.DataFrame]) -> None:
    """`table` is called on the click, when it can no longer see the session's state."""
    st.download_button(
        f"{label} (CSV)",
        lambda: csv_bytes(table()),
        file_name,
        "text/csv",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )
