"""Cell values as a person would write them."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.messages.wording import listed


def shown(value: object) -> str:
    if isinstance(value, float | np.floating):
        return np.format_float_positional(value + 0.0, trim="-")
    if isinstance(value, pd.Timestamp):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    return str(value)


def quoted(values: Sequence[object], most: int = 4) -> str:
    return listed([shown(value) for value in values], most)


def natural_key(text: str) -> tuple[list[str | int], str]:
    """Sorts "visit 2" before "visit 10"."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], text
