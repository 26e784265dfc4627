"""`report.docx`: real headings, captions and tables, each in a style that can be changed."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part as Package
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from workbench.export.images import Drawing
from workbench.export.plain_text import printable
from workbench.export.table_layout import INDENT, UPRIGHT, layout
from workbench.export.word_tables import STYLE_XML, table_xml
from workbench.results.document import Bullets, Document, Table

_FONT, _A4, _TALLEST = "Arial", (Cm(21), Cm(29.7)), 600.0
# Word finds a picture's SVG under this identifier.
_SVG_EXTENSION = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}"
_NO_FONT = (
    " The computer that made this file had no font for some of the names. Word 2016 and later "
    "draw them all the same; other programs may show boxes."
)


def report_docx(document: Document, drawings: Sequence[Drawing]) -> bytes:
    writer = _Writer()
    writer.document.core_properties.title = printable(document.title.bare)[:255]
    writer.paragraph(document.title.bare, "Title")
    writer.paragraph(document.subtitle.bare, "Subtitle")
    for section in document.sections:
        writer.turn(sideways=False)
        writer.paragraph(section.title, "Heading 1")
        for block in section.blocks:
            if isinstance(block, Table):
                writer.table(block)
                continue
            writer.turn(sideways=False)
            for text in block.items if isinstance(block, Bullets) else [block]:
                writer.paragraph(
                    text.bare, "List Bullet" if isinstance(block, Bullets) else "Normal"
                )
        for drawing in drawings:
            if drawing.picture.section == section.key:
                writer.figure(drawing)
    writer.paragraph(document.closing, "Table Note")
    return _undated(writer.document.save)


def _modernise(settings: Any) -> None:
    """python-docx starts from a file of Word 2010, which opens in compatibility mode."""
    settings.find(qn("w:zoom")).set(qn("w:percent"), "100")
    for one in settings.iter(qn("w:compatSetting")):
        if one.get(qn("w:name")) == "compatibilityMode":
            one.set(qn("w:val"), "15")


class _Writer:
    def __init__(self) -> None:
        self.document: Any = docx.Document()
        section, properties = self.document.sections[0], self.document.core_properties
        section.page_width, section.page_height = _A4
        section.left_margin = section.right_margin = Cm(2)
        section.top_margin = section.bottom_margin = Cm(2)
        properties.author = properties.comments = ""
        self._is_sideways, self._figures = False, 0
        _define_styles(self.document.styles)
        _modernise(self.document.settings.element)

    def paragraph(self, text: str, style: str) -> Any:
        paragraph = self.document.add_paragraph(printable(text))
        # Setting it by name would search every style each time.
        paragraph._p.style = style.replace(" ", "")
        return paragraph

    def turn(self, sideways: bool) -> None:
        if sideways != self._is_sideways:
            self._is_sideways, section = sideways, self.document.add_section()
            section.orientation = WD_ORIENT.LANDSCAPE if sideways else WD_ORIENT.PORTRAIT
            section.page_width, section.page_height = _A4[::-1] if sideways else _A4

    def table(self, table: Table) -> None:
        fitted = layout(table)
        self.turn(fitted.is_sideways)
        caption = self._caption(table.name, table.title)
        caption.paragraph_format.keep_with_next = True
        caption._p.addnext(parse_xml(table_xml(table, fitted)))
        self.paragraph(table.foot, "Table Note")

    def figure(self, drawing: Drawing) -> None:
        self.turn(sideways=False)
        self._figures += 1
        holder = self.paragraph("", "Figure")
        shape = holder.add_run().add_picture(io.BytesIO(drawing.png_as_it_comes))
        # The PNG has two pixels for each of the figure's, and python-docx takes a pixel as a point.
        scale = min(0.75 / 2, Pt(UPRIGHT) / shape.width, Pt(_TALLEST) / shape.height)
        shape.width, shape.height = int(shape.width * scale), int(shape.height * scale)
        shape._inline.docPr.set("descr", printable(drawing.picture.figure.description))
        self._attach_svg(shape, drawing.svg)
        caption = drawing.picture.caption + _NO_FONT * bool(drawing.missing_letters)
        self._caption(f"Figure {self._figures}", caption)

    def _attach_svg(self, shape: Any, svg: str) -> None:
        """Word draws the SVG in place of the PNG, and can convert it to shapes for editing."""
        main = self.document.part
        name = main.package.next_partname("/word/media/figure%d.svg")
        content = re.sub(r'(?<==")currentColor(?=")', "#000", svg).encode()
        link = main.relate_to(Package(name, "image/svg+xml", content), RELATIONSHIP_TYPE.IMAGE)
        extension = (
            f'<a:extLst {nsdecls("a", "r")}><a:ext uri="{_SVG_EXTENSION}"><svg:svgBlip '
            'xmlns:svg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" '
            f'r:embed="{link}"/></a:ext></a:extLst>'
        )
        shape._inline.xpath(".//a:blip")[0].append(parse_xml(extension))

    def _caption(self, name: str, text: str) -> Any:
        """Its number is a field, which Word renumbers when the caption moves to a manuscript."""
        kind, _, count = name.partition(" ")
        paragraph = self.paragraph(f"{kind} " if count else kind, "Caption")
        paragraph.runs[0].bold = True
        if count:
            field = (
                f'<w:fldSimple {nsdecls("w")} w:instr=" SEQ {kind} \\* ARABIC ">'
                f"<w:r><w:rPr><w:b/></w:rPr><w:t>{count}</w:t></w:r></w:fldSimple>"
            )
            paragraph._p.append(parse_xml(field))
        paragraph.add_run(f". {printable(text).rstrip('.')}.")
        return paragraph


def _define_styles(styles: Any) -> None:
    for name in ("Table Text", "Table Note", "Figure"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    for name in ("Table Level", "Table Heading"):
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Table Text"]
    # The size of the type, and the space before and after, in points.
    for name, (size, before, after) in {
        "Normal": (10, 0, 6),
        "Title": (18, 0, 6),
        "Subtitle": (11, 0, 6),
        "Heading 1": (13, 14, 4),
        "Caption": (9, 8, 6),
        "Table Text": (9, 1.5, 1.5),
        "Table Note": (8, 4, 10),
        "Figure": (10, 8, 0),
    }.items():
        style = styles[name]
        for theme_font in style.element.findall(f"{qn('w:rPr')}/{qn('w:rFonts')}"):
            theme_font.getparent().remove(theme_font)
        style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
    styles["Caption"].font.bold, styles["Table Heading"].font.bold = False, True
    styles["Table Text"].paragraph_format.line_spacing = 1.0
    styles["Table Level"].paragraph_format.left_indent = Pt(INDENT)
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["Table Note"].paragraph_format.keep_together = True
    styles.element.append(parse_xml(STYLE_XML))


def _undated(save: Callable[[io.BytesIO], None]) -> bytes:
    """A zip records when it was written, but the same study must give the same file."""
    dated, file = io.BytesIO(), io.BytesIO()
    save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return file.getvalue()
