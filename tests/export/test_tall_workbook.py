import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from workbench.export.spreadsheet import workbook_bytes
from workbench.export.tall_workbook import tall_workbook

TEXTS = ["=1+1", '</c><c r="A3">', "<r>x</r>", " two\nlines ", "a\x01b", "漢字", "", None]


def cells(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content))["rows"]
    found = [[(c.value, c.data_type, c.number_format, c.font.b) for c in row] for row in sheet]
    return sheet.dimensions, sheet.freeze_panes, found


@pytest.mark.parametrize("columns", [slice(None), slice(0, 2)])
def test_it_holds_what_xlsxwriter_would_write_cell_by_cell(columns):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "=whole": np.arange(130) - 5,
            "powers": 2.0 ** random.integers(-20, 50, 130),
            "gappy": random.choice([np.nan, np.inf, -np.inf, 0.25, 3], 130),
            "text": pd.Series(TEXTS * 17)[:130],
            "level": pd.Categorical(random.choice(["b", "a", None], 130)),
            "truth": random.random(130) < 0.5,
            "day": pd.date_range("2020-01-01", periods=130).where(np.arange(130) != 7),
            "nullable": pd.array(range(130), dtype="Int64"),
            **{f"x{index}": np.arange(130.0) for index in range(25)},
            "far": random.choice(list("uvw"), 130),
        }
    ).iloc[:, columns]
    frame.index = frame.index[::-1] * 3
    assert cells(tall_workbook("rows", frame)) == cells(workbook_bytes({"rows": frame}))


def test_numbers_keep_every_digit():
    values = np.random.default_rng(0).normal(size=50) * 10.0 ** np.arange(-25, 25)
    content = tall_workbook("rows", pd.DataFrame({"x": values}))
    assert [row[0][0] for row in cells(content)[2][1:]] == values.tolist()
