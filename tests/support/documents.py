"""Reads the tables back out of each format, as rows of text."""

import io
import re
from html.parser import HTMLParser

import docx
import pandas as pd
import pytest


def _clean(text):
    return " ".join(text.split())


def word_tables(content):
    tables = docx.Document(io.BytesIO(content)).tables
    return [[[_clean(cell.text) for cell in row.cells] for row in t.rows] for t in tables]


def word_text(content):
    return "\n".join(p.text for p in docx.Document(io.BytesIO(content)).paragraphs)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.links, self.tables, self.ids = set(), "", [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.tags.add(tag)
        self.links += [found[name] for name in ("src", "href") if name in found]
        self.ids += [found["id"]] if "id" in found else []
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self._start, self._span = len(self.text), int(found.get("colspan", 1))

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.tables[-1][-1] += [_clean(self.text[self._start :])] * self._span

    def handle_data(self, data):
        self.text += data


def latex_tables(content):
    """Enough for tables whose names are plain."""

    def cells(line):
        for cell in re.sub(r" \\\\\*?$", "", line).split(" & "):
            span = re.match(r"\\multicolumn\{(\d+)\}", cell)
            cell = re.sub(r".*\\textbf\{(.*?)\}+$", r"\1", cell)
            for command, text in (("$-$", "−"), (r"\textless{}", "<"), ("~", " "), (r"\%", "%")):
                cell = cell.replace(command, text)
            cell = cell.replace(r"\textsuperscript{2}", "²").replace("--{}", "–")
            yield from [_clean(re.sub(r"\\leftskip.*relax", "", cell))] * int(
                span[1] if span else 1
            )

    bodies = re.findall(r"\\endfirsthead(.*?)\\end\{longtable", content.decode(), re.DOTALL)
    return [[list(cells(line)) for line in body.split("\n") if " & " in line] for body in bodies]


def sheets(content):
    return pd.read_excel(io.BytesIO(content), sheet_name=None, engine="openpyxl")


def numbers_in(text):
    return re.findall(r"-?\d[\d,]*(?:\.\d+)?", text.replace("−", "-"))


def assert_rounded(text, values):
    """Each printed number is the value, rounded in its last digit."""
    for printed, value in zip(numbers_in(text), values, strict=True):
        decimals = len(printed.partition(".")[2])
        assert float(printed.replace(",", "")) == pytest.approx(round(value, decimals), abs=1e-12)
