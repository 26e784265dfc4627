"""The result as plain text."""

import textwrap
from collections.abc import Iterable, Sequence

from workbench.export.plain_text import printable
from workbench.messages.text import Stated, Text, Words
from workbench.results.document import Block, Bullets, Document, Table

_WIDTH, _GAP = 100, "  "


def aligned(rows: Iterable[Iterable[str]]) -> str:
    """Left-aligned columns, with nothing cut off."""
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(_GAP.join(map(str.ljust, row, widths)).rstrip() for row in cells)


def summary_text(document: Document) -> str:
    parts = [f"{_paragraph(document.title)}\n{_paragraph(document.subtitle)}"]
    for section in document.sections:
        body = "\n\n".join(map(_block, section.blocks))
        parts.append(f"{section.title}\n{'-' * len(section.title)}\n{body}")
    return "\n\n".join([*parts, document.closing]) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Bullets):
        return "\n".join(_paragraph(item, "- ") for item in block.items)
    return _paragraph(block)


def _table(table: Table) -> str:
    upper = [title for group, span in table.groups for title in (group, *[""] * (span - 1))]
    body = []
    for line in table.lines:
        label, *cells = (
            c if k.is_text else _keyed(c) for c, k in zip(line.cells, table.columns, strict=True)
        )
        body.append([_GAP * line.indented + label, *cells])
    rows: list[Sequence[str]] = [*[upper] * bool(upper), [c.title for c in table.columns], *body]
    parts = _paragraph(f"{table.name}. {table.title}."), aligned(rows), _paragraph(table.foot)
    return "\n".join(filter(None, parts))


def _paragraph(words: Words, bullet: str = "") -> str:
    keyed = Text(words).map(lambda span: _keyed(span.digits) if isinstance(span, Stated) else span)
    text, indent = printable(str(keyed)), " " * len(bullet)
    return textwrap.fill(
        text, _WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False
    )


def _keyed(digits: str) -> str:
    """With a keyboard's minus sign, so that other programs can read the numbers."""
    return digits.replace("−", "-")
