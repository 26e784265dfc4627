"""`report.html`, one offline and printable file, and its tables for other pages."""

import base64
from collections.abc import Sequence

from workbench.export.images import Drawing
from workbench.export.templating import render
from workbench.results.document import Document, Table


def report_html(document: Document, drawings: Sequence[Drawing], fingerprint: str) -> str:
    keys = [section.key for section in document.sections]
    ordered = sorted(drawings, key=lambda drawing: keys.index(drawing.picture.section))
    return render(
        "report.html.jinja",
        document=document,
        figures=[(drawing.picture, image_address(drawing.svg)) for drawing in ordered],
        table_html=table_html,
        fingerprint=fingerprint,
    )


def image_address(svg: str) -> str:
    """As an image, a figure can neither run anything nor clash with another over its ids."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def table_html(table: Table) -> str:
    """It carries its own styles, so that they go with it into a document."""
    return render("table.html.jinja", table=table)
