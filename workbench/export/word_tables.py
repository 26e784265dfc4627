"""A table as Word's XML. python-docx would search the whole table for each cell that it sets."""

from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from workbench.export.plain_text import printable, unbroken
from workbench.export.table_layout import PADDING, Layout
from workbench.results.document import Table

_TWIPS = 20
_STYLE_SIZE = 9.0


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="auto"/>'


_MARGINS = "".join(
    f'<w:{side} w:w="{PADDING * _TWIPS:.0f}" w:type="dxa"/>' for side in ("left", "right")
)
STYLE_XML = (
    f'<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="Table">'
    '<w:name w:val="Paper Table"/><w:basedOn w:val="TableNormal"/><w:tblPr>'
    f"<w:tblBorders>{_rule('top', 8)}{_rule('bottom', 8)}</w:tblBorders>"
    f"<w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr></w:style>"
)


def table_xml(table: Table, fitted: Layout) -> str:
    widths = [round(width * _TWIPS) for width in fitted.widths]
    size = f'<w:rPr><w:sz w:val="{2 * fitted.size:.0f}"/></w:rPr>' * (fitted.size != _STYLE_SIZE)

    def cell(place: int, text: str, style: str, rule: str, stays: bool, span: int = 1) -> str:
        is_heading = style == "TableHeading"
        properties = (
            f'<w:tcW w:w="{sum(widths[place : place + span])}" w:type="dxa"/>'
            + f'<w:gridSpan w:val="{span}"/>' * (span > 1)
            + (f"<w:tcBorders>{_rule(rule, 4)}</w:tcBorders>" if rule else "")
            + '<w:vAlign w:val="bottom"/>' * is_heading
        )
        is_text = table.columns[place].is_text
        text = (
            printable(text)
            if is_text or fitted.breaks_intervals
            else unbroken(text, int(is_heading))
        )
        paragraph = (
            f'<w:pStyle w:val="{style}"/>'
            + "<w:keepNext/>" * stays
            + '<w:jc w:val="center"/>' * (not is_text)
        )
        return (
            f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p><w:pPr>{paragraph}{size}</w:pPr>"
            f'<w:r>{size}<w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p></w:tc>'
        )

    def row(cells: list[str], repeats: bool = False) -> str:
        properties = "<w:cantSplit/>" + "<w:tblHeader/>" * repeats
        return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"

    upper, start = [], 0
    for group, span in table.groups:
        upper.append(cell(start, group, "TableHeading", "bottom" * bool(group), True, span))
        start += span
    lower = [cell(i, c.title, "TableHeading", "bottom", True) for i, c in enumerate(table.columns)]
    rows = [row(cells, repeats=True) for cells in (upper, lower) if cells]
    for place, line in enumerate(table.lines):
        stays = table.leads_on(place) or place == len(table.lines) - 1
        styles = ["TableLevel" if line.indented else "TableText", *["TableText"] * len(widths)]
        rule = "top" * line.ruled
        rows.append(row([cell(i, t, styles[i], rule, stays) for i, t in enumerate(line.cells)]))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblStyle w:val="Table"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
