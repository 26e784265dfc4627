"""Values such as -999, or 98 and 99 on a scale of 1 to 5, that may stand for no answer."""

import re
from collections.abc import Mapping, Sequence
from itertools import product, takewhile
from typing import Any

import numpy as np
import pandas as pd

from workbench.messages.wording import counted, joined
from workbench.tables.answers import offer
from workbench.tables.columns.context import Context, marker_texts
from workbench.tables.columns.raw import Array
from workbench.tables.notes import Notes, number_text, quoted
from workbench.tables.table import Suspect

# 999, -9999, -99.9, 9998, 888, -200, -1 and the limits of machine integers.
_CODE = re.compile(r"-?(9{2,}[78]?(\.9+)?|8{3,}|7{3,}|3276[78]|65535)|-([1-9]0*|9\.9+|[678]{2,})")
# These are ordinary numbers too, so they count only beside a short scale or another code.
_LESSER_CODE = re.compile(r"-?(9+[4-8]|5{2,}|6{2,}|77|88)|[789]")
_NINES = re.compile(r"-?9{3,}(\.9+)?|-99(\.9+)?")
_MOST_AT_AN_END, _LONGEST_SCALE, _MOST_LEVELS = 5, 11, 300


def flag_missing_codes(values: Array, low: float, high: float, context: Context) -> bool:
    """Whether there were any. `low` and `high` clear nearly every column at once."""
    if not (_may_be_code(low) or _may_be_code(high)):
        return False
    levels, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    real = context.as_numbers(context.real)
    found = [at for at in _codes_among(levels, counts) if levels[at] not in real]
    if not found:
        return False
    codes = [int(code) if code % 1 == 0 else code for code in levels[found].tolist()]
    name, texts, is_one = context.name, joined([*map(number_text, codes)]), len(codes) == 1
    rows = counted(int(counts[found].sum()), "row")
    message = f"{quoted(name)} holds {texts} in {rows}, far outside its other values. " + (
        "That is often a code for a missing value, but it was kept as a number."
        if is_one
        else "These are often codes for missing values, but they were kept as numbers."
    )
    real_label = "It is real" if is_one else "They are real"
    answers = (
        offer(f"Treat {texts} as missing", "missing", {name: codes}),
        offer(real_label, "real", {name: codes}, f"say that {real_label.lower()}"),
    )
    context.notes.suspects.append(Suspect(name, message, texts, rows, answers, tuple(codes)))
    return True


def flag_codes_in_words(
    columns: Mapping[str, Any], real: Mapping[str, Sequence[str | float]], notes: Notes
) -> None:
    """Among words, a number is a code if it is all nines, or if another column uses it as one."""
    topics = {number_text(code): one for one in notes.suspects for code in one.missing_codes}
    for name, column in columns.items():
        if not isinstance(column, pd.Categorical) or len(column.categories) > _MOST_LEVELS:
            continue
        numbers = [level for level in column.categories if re.fullmatch(r"-?[\d.]+", level)]
        codes = [level for level in numbers if level in topics or _NINES.fullmatch(level)]
        codes = [code for code in codes if code not in marker_texts(real.get(name, ()))]
        if not codes or len(codes) < len(numbers) or len(codes) == len(column.categories):
            continue
        like, rows = topics.get(codes[0]), counted(int(column.isin(codes).sum()), "row")
        texts = like.topic if like else joined(codes)
        values = {name: [int(code) if "." not in code else float(code) for code in codes]}
        real_label = like.answers[1].label if like else "It is real"
        answers = (
            offer(f"Treat {texts} as missing", "missing", values),
            offer(real_label, "real", values, f"say that {real_label.lower()}"),
        )
        message = (
            f"{quoted(name)} holds {texts} in {rows}, among words. That is often a code for a "
            "missing value, but it was kept as a level."
        )
        notes.suspects.append(Suspect(name, message, texts, rows, answers, tuple(values[name])))


def _may_be_code(value: float) -> bool:
    if abs(value) <= 9 and value % 1:
        return False
    text = number_text(value)
    return bool(_CODE.fullmatch(text) or _LESSER_CODE.fullmatch(text))


def _codes_among(levels: Array, counts: Array) -> list[int]:
    """The positions of the most values at the two ends that all look like codes and stand apart."""
    most_low, most_high = (
        len([*takewhile(_may_be_code, end[:_MOST_AT_AN_END].tolist())])
        for end in (levels, levels[::-1])
    )
    for below, above in sorted(product(range(most_low + 1), range(most_high + 1)), key=sum)[::-1]:
        inner = slice(below, len(levels) - above)
        if len(levels) - above - below < 2:
            continue
        ends = [slice(below), slice(inner.stop, None)]
        rest = levels[inner].astype(float), counts[inner]
        if all(_stand_apart(levels[end], counts[end], *rest) for end in ends if len(levels[end])):
            return [*range(below), *range(inner.stop, len(levels))]
    return []


def _stand_apart(codes: Array, counts: Array, rest: Array, rest_counts: Array) -> bool:
    texts = [number_text(code) for code in codes.tolist()]
    low, high, count = rest[0], rest[-1], counts.sum()
    gap = low - codes[-1] if codes[0] < low else codes[0] - high
    is_nines = any(map(_NINES.fullmatch, texts))
    is_scale = low in (0, 1) and high < _LONGEST_SCALE and not (rest % 1).any()
    if is_scale and codes[0] > 50:
        return bool(count > 1 or (codes[-1] > 90 and rest_counts.sum() > 9))
    if codes[-1] == 9 and codes[0] > high:
        # A count thins out towards its top, and a scale does not.
        is_full = (
            is_scale and len(rest) == high - low + 1 and rest_counts[-1] > rest_counts.max() / 4
        )
        return bool(is_full and gap > 2 and count > 2)
    is_lesser = np.array([not _CODE.fullmatch(text) for text in texts])
    if (is_lesser & (np.abs(codes) < 10)).any():
        return False
    if (is_lesser & (counts < 2) & (np.abs(codes) < np.abs(codes).max() - 5)).any():
        return False
    if is_lesser.all() or count < (1 if is_nines else 2):
        return False
    if codes[-1] < 0 <= low:
        # The only negative values; but -1, 0, 1, 2 is a scale.
        if gap > 0.5 * (high - low) + 1:
            return True
        if len(codes) == 1:
            return bool(codes[0] <= -9 or len(rest) > 20)
        is_lopsided = is_scale and low == 1 and codes[0] < -high - 1
        return bool(is_lopsided or (codes[-1] <= -7 and gap > 3 * np.diff(codes).min()))
    return bool(gap > (0.5 if is_nines or codes[0] < 0 else 1) * (high - low))
