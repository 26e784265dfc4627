import io
import json

import openpyxl
import pytest

from workbench.tables import answered, read_table


@pytest.fixture(scope="session")
def read():
    """Read text as if it were pasted."""
    return lambda text, **options: read_table(text.encode(), **options)


@pytest.fixture(scope="session")
def noted():
    """Whether one of a table's notes has all the given pieces."""
    return lambda table, *pieces: any(all(p in note for p in pieces) for note in table.notes)


@pytest.fixture(scope="session")
def clicked():
    """The options after a click on the one answer with this label."""

    def click(table, label):
        (answer,) = (a for notice in table.notices for a in notice.answers if a.label == label)
        return json.loads(json.dumps(answered(table.options, answer)))

    return click


@pytest.fixture(scope="session")
def columns():
    """A table's values as plain lists, with None for missing."""

    def as_lists(table):
        frame = table.frame.astype(object)
        return frame.where(frame.notna(), None).to_dict("list")

    return as_lists


@pytest.fixture(scope="session")
def xlsx():
    """A workbook with the given rows on each named sheet, after `edit` has seen it."""

    def build(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return build
