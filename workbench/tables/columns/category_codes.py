"""Whole numbers that may only be the names of categories, as 1 to 5 for regions."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np

from workbench.tables.answers import offer
from workbench.tables.columns.kinds import MEASUREMENT_NAME, plain_name
from workbench.tables.columns.raw import Array
from workbench.tables.notes import Notes, number_text, quoted
from workbench.tables.table import Kind

_NOMINAL_NAME = re.compile(
    r"(.* )?(region|site|cent(re|er)|clinic|hospital|ward|school|lab|country|state|province|county"
    r"|district|city|town|village|zone|location|station|farm|group|grp|arm|treatment|trt|condition"
    r"|block|batch|operator|rater|observer|interviewer|machine|species|strain|breed|variety"
    r"|cultivar|genotype|habitat|race|ethnic(ity)?|religion|nationality|language|party|marital"
    r"( status)?|occupation|job|industry|sector|dep(ar)?t(ment)?|brand|colou?r|origin|diagnosis"
    r"|method|diet|drug|season|team|type|kind|category|cat|code|sub ?class)( (no|nr|num|number))?"
)
_AMOUNT_NAME = re.compile(
    r"^(n|no|num|number|nr|total|per|pct|percent|mpg|km|miles|years)\b|\b(per|in|at|of|on)\b"
)
_MOST_CODES, _MOST_UNNAMED_CODES = 30, 12
_SAMPLE, _MOST_COLUMNS = 3000, 60


def ask_about_codes(
    columns: Mapping[str, Any], kinds: Mapping[str, Kind], settled: set[str], notes: Notes
) -> None:
    """`settled` are the columns whose kind the person gave."""
    numbers = (name for name, kind in kinds.items() if kind is Kind.NUMBER)
    samples, coded = {}, {}
    for position, name in enumerate(numbers):
        # In a wide table, only a name earns a look.
        if position < _MOST_COLUMNS or (columns[name][0] % 1 == 0 and _is_nominal(name)):
            samples[name] = columns[name][:: len(columns[name]) // _SAMPLE + 1].astype(float)
            if len(codes := _codes(samples[name])):
                coded[name] = codes
    measured = dict(islice(((n, v) for n, v in samples.items() if n not in coded), 20))
    for name, codes in coded.items():
        if name in settled or name in notes.units:
            continue
        if _is_nominal(name):
            why = "its name suggests categories"
        elif other := _zigzags_with(name, samples[name], codes, measured):
            why = f"the mean of {quoted(other)} goes up and down from one to the next"
        else:
            continue
        if not len(codes := _codes(columns[name])):
            continue
        notes.ask(
            f"{quoted(name)} may hold category codes: it has only {len(codes)} whole numbers, from "
            f"{number_text(codes[0])} to {number_text(codes[-1])}, and {why}. Read as a number, "
            "it gets one slope, as if the codes were amounts.",
            offer("Read as categories", "kinds", {name: Kind.CATEGORY.value}),
            offer("Keep as numbers", "kinds", {name: Kind.NUMBER.value}),
        )


def _is_nominal(name: str) -> bool:
    plain = plain_name(name)
    is_amount = _AMOUNT_NAME.search(plain) or MEASUREMENT_NAME.search(plain)
    return bool(_NOMINAL_NAME.fullmatch(plain)) and not is_amount


def _codes(values: Array) -> Array:
    """The distinct values, if they are a few whole numbers that repeat."""
    if (values[:20] % 1 > 0).any():
        return values[:0]
    present = values[~np.isnan(values)]
    codes = np.unique(present)
    are_few = 3 <= len(codes) <= min(_MOST_CODES, len(present) / 2)
    return codes if are_few and codes[0] >= 0 and not (codes % 1).any() else codes[:0]


def _zigzags_with(name: str, values: Array, codes: Array, measured: Mapping[str, Array]) -> str:
    """A column whose means by code follow no line or simple curve, beyond doubt; or ""."""
    plain = plain_name(name)
    is_run = codes[0] <= 1 and codes[-1] - codes[0] == len(codes) - 1
    is_timed = re.search(r"\b(mm|mo|mnth|mon|quarter|qtr|wave|visit|session)\b", plain)
    is_amount = _AMOUNT_NAME.search(plain) or (len(plain) > 3 and MEASUREMENT_NAME.search(plain))
    if not is_run or not 4 <= len(codes) <= _MOST_UNNAMED_CODES or is_timed or is_amount:
        return ""
    return next((other for other, y in measured.items() if _defies_a_curve(values, y)), "")


def _defies_a_curve(codes: Array, y: Array) -> bool:
    """The F test of a parabola's lack of fit, which must also be a fifth of the variance."""
    from scipy.special import fdtrc

    complete = ~np.isnan(codes + y)
    levels, groups, sizes = np.unique(codes[complete], return_inverse=True, return_counts=True)
    y, spare = y[complete], int(complete.sum()) - len(levels)
    if len(levels) < 4 or spare < 4 or not 0 < np.ptp(y) < 1e100:
        return False
    means = np.bincount(groups, y) / sizes
    turns = np.count_nonzero(np.diff(np.sign(np.diff(means))))
    curve = np.polyval(np.polyfit(levels, means, 2, w=np.sqrt(sizes)), levels)
    misfit, noise = sizes @ (means - curve) ** 2, ((y - means[groups]) ** 2).sum()
    if turns < 2 or misfit < 0.2 * y.var() * len(y) or noise == 0:
        return False
    return bool(fdtrc(len(levels) - 3, spare, misfit / (len(levels) - 3) / (noise / spare)) < 1e-4)
