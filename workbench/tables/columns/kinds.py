"""The one place that decides a column's kind.

It looks at the name and the values, not at the position, so that shuffled columns get the same
kinds. The name is "" for a first column under an empty header cell, where R puts row names.
"""

import re

import numpy as np
import pyarrow.compute as pc

from workbench.tables.columns.categories import no_and_yes
from workbench.tables.columns.dates import TIME_OF_DAY, dates_from_numbers, share_matching
from workbench.tables.columns.raw import Array
from workbench.tables.columns.words import Words
from workbench.tables.table import Kind

_MOST_LEVELS = 50
# Below this, 1, 2, 3, ... under an unknown name is as likely a measurement as a row number.
_SHORTEST_COUNT = 20

_THING = (
    r"(row|line|obs|observation|case|record|entry|sample|specimen|subject|patient|participant"
    r"|respondent|student|customer|employee|account|animal|item|serial|order|run)"
)
# These name an identifier even when its values repeat, as they do in repeated measures.
_ID_NAME = re.compile(
    r"(.* )?(id|uuid|guid|identifier|zip ?code|post(al)? ?code|fips)( \d+| no| number| code)?"
    rf"|id .*|{_THING}id|userid|zip|subject|patient|participant|respondent|row ?names?"
)
# These do only when the values are all different.
_COUNTER_NAME = re.compile(
    rf"{_THING}( ?(no|nr|num|number|index|code))?|(s|sl|sr) ?(no|num)|key|code|seqn|[pus]id"
    r"|unnamed( \d+)?|index level \d+|"
)
# And these only when they rise, since an index can be measured and NO is a gas.
_RISING_NAME = re.compile(r"no|nr|num|number|index|idx")
MEASUREMENT_NAME = re.compile(
    r"\b(years?|yr|months?|weeks?|days?|hours?|hr|minutes?|min|seconds?|sec|time|period|step|age"
    r"|dose|dosage|conc|concentration|temp|temperature|depth|height|length|distance|weight|mass"
    r"|size|level|rank|score|count|cycle|trial|generation|trend|amount|load|speed|pressure|price"
    r"|value|response|outcome|target|feature|mg|kg|ml|cm|mm|km)\b|^[a-z]( \d+)?$"
)


def decide_kind(name: str, values: Array | Words) -> Kind:
    if isinstance(values, Words):
        return _kind_of_words(name, values)
    if values.dtype.kind == "M":
        return Kind.DATE
    if "dat" in name.lower() and _are_dates(name, values):
        return Kind.DATE
    # Nearly every measurement is settled by its first value, which keeps wide tables quick.
    if len(values) and values[0] % 1 > 0:
        return Kind.NUMBER
    start = values[:100]
    if (start % 1 > 0).any():
        return Kind.NUMBER
    if not ((start < 0) | (start > 1)).any() and _is_zero_and_one(values):
        return Kind.YES_NO
    return Kind.IDENTIFIER if _is_identifier(name, values) else Kind.NUMBER


def is_code(name: str, words: Words) -> bool:
    """Whether digits that are padded with zeros, or too many for a number, identify the rows."""
    if _ID_NAME.fullmatch(plain_name(name)):
        return True
    lengths = pc.min_max(pc.utf8_length(words.levels)).as_py()
    if words.counts.max() > 1:
        return bool(lengths["min"] == lengths["max"] > 15)
    return lengths["min"] == lengths["max"] > 4 or bool(_COUNTER_NAME.fullmatch(plain_name(name)))


def plain_name(name: str) -> str:
    """Lower-case words: "PassengerId" and "passenger_id" both give "passenger id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def _are_dates(name: str, values: Array) -> bool:
    is_named = re.fullmatch(r"(.* )?(date|datum|datetime)|date (of .*|time)", plain_name(name))
    return bool(is_named) and dates_from_numbers(values.astype(float)) is not None


def _is_zero_and_one(values: Array) -> bool:
    zeros, ones = np.count_nonzero(values == 0), np.count_nonzero(values == 1)
    return bool(zeros and ones and zeros + ones + np.isnan(values).sum() == len(values))


def _is_identifier(name: str, values: Array) -> bool:
    plain = plain_name(name)
    counts_rows = len(values) >= _SHORTEST_COUNT and _counts_rows(values)
    # R calls its row numbers X when it reads them back.
    if counts_rows and (name == "X" or not MEASUREMENT_NAME.search(plain)):
        return True
    is_id, is_counter = _ID_NAME.fullmatch(plain), _COUNTER_NAME.fullmatch(plain)
    if not (is_id or is_counter or _RISING_NAME.fullmatch(plain)):
        return False
    present = values[~np.isnan(values)]
    if len(present) < 2 or (present % 1).any() or present.min() < 0 or present.max() >= 2.0**63:
        return False
    if is_id:
        return True
    if len(present) < _SHORTEST_COUNT or not is_counter:
        return bool((np.diff(present) > 0).all())
    return len(np.unique(present)) == len(present)


def _counts_rows(values: Array) -> bool:
    first = values[0]
    if first not in (0, 1) or values[-1] != first + len(values) - 1:
        return False
    return bool((np.diff(values) == 1).all())


def _kind_of_words(name: str, words: Words) -> Kind:
    distinct, present = len(words.levels), int(words.counts.sum())
    if no_and_yes(words):
        return Kind.YES_NO
    if words.ordered or not distinct:
        return Kind.CATEGORY
    if share_matching(words, TIME_OF_DAY) > 0.9:
        return Kind.DATE
    are_sentences = pc.mean(pc.count_substring(words.levels, " ")).as_py() >= 4
    if distinct >= 0.9 * present and present > 2:
        return Kind.TEXT if are_sentences else Kind.IDENTIFIER
    if distinct > _MOST_LEVELS and _ID_NAME.fullmatch(plain_name(name)):
        return Kind.IDENTIFIER
    if distinct > present / 2 and (distinct > _MOST_LEVELS or are_sentences):
        return Kind.TEXT
    return Kind.CATEGORY
