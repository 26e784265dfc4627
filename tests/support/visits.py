"""Synthetic files that raise step 1's questions, and what a browser tab has kept of the work."""

import base64
import io
import json
import zlib

import numpy as np
import pandas as pd

from tests.support.tables import linear


def clinic():
    """`visits` looks like a count, `time` like a time to an event, and `age` has a code."""
    frame, random = linear(), np.random.default_rng(5)
    frame["age"] = np.where(frame.index % 20 == 3, -999, random.integers(20, 80, 120))
    frame["visits"] = random.poisson(np.exp(0.4 * frame["a"]))
    frame["time"] = random.exponential(np.exp(-0.5 * frame["b"])).round(3) + 0.001
    frame["died"] = (random.random(120) < 0.7).astype(int)
    return frame[[*frame.columns.drop("y"), "y"]]


def as_file(frame, name="mine.csv"):
    return name, frame.to_csv(index=False).encode()


def workbook():
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        clinic().to_excel(book, sheet_name="first", index=False)
        linear(80, 3).to_excel(book, sheet_name="second", index=False)
        pd.DataFrame().to_excel(book, sheet_name="void", index=False)
    return "book.xlsx", file.getvalue()


def kept_studies(page):
    """The waiting studies and then the open one, as their study files."""
    stored = json.loads(page.evaluate("sessionStorage.getItem('feature-workbench')"))
    return [json.loads(zlib.decompress(base64.b64decode(one))) for one in stored["studies"]]
