"""The columns at a glance. Plain HTML appears most of a second sooner than Streamlit's grid."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

from workbench.inference.estimate import finite

_HEADINGS = ("Column", "Kind", "Values", "Missing", "Mean", "Role")


def column_table(
    profile: pd.DataFrame, roles: Mapping[str, str], descriptions: Mapping[str, str]
) -> str:
    head = "".join(f'<th scope="col">{heading}</th>' for heading in _HEADINGS)
    body = "".join(
        _row(column, roles.get(column["name"], ""), descriptions.get(column["name"], ""))
        for column in profile.to_dict("records")
    )
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return (
        f'<div class="column-table" tabindex="0" role="region" aria-label="Columns">{table}</div>'
    )


def _row(column: Mapping[Any, Any], role: str, description: str) -> str:
    counts, mean, share = column["histogram"] or [], finite(column["mean"]), column["missing_share"]
    bars = "".join(f'<span style="height:{100 * n / max(*counts, 1):.0f}%"></span>' for n in counts)
    cells = (
        escape(column["kind"]),
        f'<div class="bars">{bars}</div>',
        "" if not share else "&lt; 0.1%" if share < 0.001 else f"{share:.1%}",
        "" if mean is None else f"{mean:,.0f}" if 1e4 < abs(mean) < 1e12 else f"{mean:.4g}",
        "<strong>response</strong>" if role == "response" else escape(role),
    )
    name = f'<th scope="row">{escape(column["name"])}<small>{escape(description)}</small></th>'
    return f"<tr>{name}{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
