"""The result as plain text."""

import textwrap

import pandas as pd

from workbench.export.plain_text import printable
from workbench.results.outline import Results


def plain_table(table: pd.DataFrame) -> str:
    """Left-aligned columns, with nothing cut off."""
    rows = [list(table.columns), *table.to_numpy().tolist()]
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def summary_text(results: Results) -> str:
    blocks = [printable(results.title)]
    for section in results.sections:
        lines = [
            textwrap.fill(printable(sentence), 100, subsequent_indent="  ", break_on_hyphens=False)
            for sentence in section.sentences
        ]
        blocks.append("\n".join([section.title, "-" * len(section.title), *lines]))
        blocks += map(plain_table, section.tables)
    return "\n\n".join(blocks) + "\n"
