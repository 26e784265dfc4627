"""A report's table on a page."""

import pandas as pd
import streamlit as st

from workbench.results.document import Table
from workbench.ui.text import literal


def cells_of(table: Table) -> pd.DataFrame:
    titles = [f"{c.group}: {c.title}" if c.group else c.title for c in table.columns]
    return pd.DataFrame([line.cells for line in table.lines], columns=titles)


def show_table(table: Table | None) -> None:
    if table is None or not table.lines:
        return
    # By default it would end neatly after ten rows, and look complete.
    st.dataframe(cells_of(table), hide_index=True, height="content")
    if table.notes:
        st.caption(literal(table.foot))
