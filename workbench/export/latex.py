"""`tables.tex`: a document that compiles as it is, with booktabs tables that can be lifted out."""

import re
import unicodedata
from collections.abc import Sequence

from workbench.export.plain_text import pieces, printable
from workbench.export.table_layout import INDENT, PADDING, layout
from workbench.results.document import Table
from workbench.version import PROGRAM

_ESCAPES = {
    **{sign: f"\\{sign}" for sign in "#$%&{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "_": r"\_\allowbreak{}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "−": "$-$",
    "∞": r"$\infty$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "×": r"$\times$",
    "²": r"\textsuperscript{2}",
    "–": "--{}",
}
# What pdfLaTeX can set, beside those.
_WESTERN = re.compile(r"[ -~¡-ÿ‘’“”—…€]")
_LONGEST_WORD = 14
_TEXT_FONTS = "Times New Roman", "Liberation Serif", "FreeSerif", "Noto Serif", "DejaVu Serif"
_CJK_FONTS = (
    "Noto Serif CJK SC",
    "Noto Sans CJK SC",
    "Songti SC",
    "SimSun",
    "WenQuanYi Micro Hei",
    "FandolSong-Regular.otf",
)


def tables_tex(tables: Sequence[Table]) -> str:
    body = "\n\n".join(map(table_tex, tables))
    lines = [
        f"% Made with {PROGRAM}. Each table needs the packages array, booktabs and longtable,",
        "% and one that is set sideways needs pdflscape. Compile twice.",
        r"\documentclass[a4paper]{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{array,booktabs,longtable,pdflscape,iftex}",
        *_fonts(body),
        r"\begin{document}",
        body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _fonts(body: str) -> list[str]:
    if all(_WESTERN.match(letter) for letter in set(body) - {"\n"}):
        return [r"\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{lmodern}\fi"]
    lines = [
        "% The names need XeLaTeX or LuaLaTeX, and a font that has their letters.",
        r"\ifPDFTeX\errmessage{The names in these tables need xelatex or lualatex}\fi",
        r"\usepackage{fontspec}",
        r"\tracinglostchars=2",
        _first_font(r"\setmainfont", _TEXT_FONTS, ""),
    ]
    if r"\cjkfont" in body:
        lines.append(_first_font(r"\newfontfamily\cjkfont", _CJK_FONTS, r"\let\cjkfont\relax"))
    return lines


def _first_font(command: str, fonts: Sequence[str], otherwise: str) -> str:
    tries = "".join(f"\\IfFontExistsTF{{{font}}}{{{command}{{{font}}}}}{{%\n" for font in fonts)
    return tries + otherwise + "}" * len(fonts)


def escaped(text: str) -> str:
    """Shows `text` as typed. Nothing in it can be a command, and a long word can break."""
    text, parts, run = unicodedata.normalize("NFC", printable(text)), [], 0
    for letter, following in zip(text, text[1:] + " ", strict=False):
        run = 0 if letter in " _" else run + 1
        if unicodedata.east_asian_width(letter) in "WF":
            parts.append(rf"{{\cjkfont {letter}}}\allowbreak{{}}")
            continue
        # Two hyphens or commas would be set as one other sign.
        ligature = r"\kern0pt{}" * (letter == following and letter in "-,")
        breaks = r"\allowbreak{}" * (run >= _LONGEST_WORD and letter.isalpha())
        parts.append(_ESCAPES.get(letter, letter) + ligature + breaks)
        run *= not breaks
    return "".join(parts)


def table_tex(table: Table) -> str:
    fitted = layout(table)
    shares = [width / sum(fitted.widths) for width in fitted.widths]

    def paragraph(share: float, is_text: bool) -> str:
        side = r"\raggedright" if is_text else r"\centering"
        return rf">{{{side}\arraybackslash}}p{{\dimexpr{share - 5e-5:.4f}\linewidth-2\tabcolsep}}"

    head, upper, rules, start = [r"\toprule"], [], [], 0
    for group, span in table.groups:
        column = paragraph(sum(shares[start : start + span]), False)
        upper.append(rf"\multicolumn{{{span}}}{{{column}}}{{\textbf{{{escaped(group)}}}}}")
        rules += [rf"\cmidrule(lr){{{start + 1}-{start + span}}}"] * bool(group)
        start += span
    if upper:
        head += [" & ".join(upper) + r" \\", " ".join(rules)]
    titles = (rf"\textbf{{{_unbroken(column.title, 1)}}}" for column in table.columns)
    head += [" & ".join(titles) + r" \\", r"\midrule"]
    columns = (paragraph(s, c.is_text) for s, c in zip(shares, table.columns, strict=True))
    notes = escaped(table.foot)
    lines = [
        rf"\begingroup\fontsize{{{fitted.size:g}}}{{{1.3 * fitted.size:g}}}\selectfont",
        rf"\setlength{{\tabcolsep}}{{{PADDING:g}pt}}\setlength{{\LTcapwidth}}{{\linewidth}}",
        r"\begin{longtable}{" + "\n  ".join(columns) + "}",
        rf"\caption{{{escaped(table.title)}.}} \\",
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        # As the foot of each page, the notes cannot be left alone on the last.
        r"\bottomrule",
        r"\addlinespace",
        rf"\multicolumn{{{len(shares)}}}{{{paragraph(1.0, True)}}}{{{notes}}} \\",
        r"\endfoot",
        *_body(table, fitted.breaks_intervals),
        r"\end{longtable}",
        r"\endgroup",
    ]
    if fitted.is_sideways:
        lines = [r"\begin{landscape}", *lines, r"\end{landscape}"]
    return "\n".join([f"% {table.name}", *lines])


def _unbroken(cell: str, start: int = 0) -> str:
    """With no break inside any of its pieces from `start` on."""
    parts = list(map(escaped, pieces(cell)))
    return " ".join([*parts[:start], *(part.replace(" ", "~") for part in parts[start:])])


def _body(table: Table, breaks_intervals: bool) -> list[str]:
    lines = []
    for place, line in enumerate(table.lines):
        cells = [
            escaped(text) if column.is_text or breaks_intervals else _unbroken(text)
            for text, column in zip(line.cells, table.columns, strict=True)
        ]
        indent = rf"\leftskip={INDENT:g}pt\relax " * line.indented
        end = r" \\" + "*" * table.leads_on(place)
        lines += [*[r"\midrule"] * line.ruled, indent + " & ".join(cells) + end]
    return lines
