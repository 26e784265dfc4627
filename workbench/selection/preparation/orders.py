"""The order of a rating's levels, where the column or its words give one."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from workbench.tables.options import EDITION
from workbench.tables.table import Table

# Each from low to high. Within a step, "|" parts words that mean the same.
_SCALES = (
    "never, almost never|very rarely, rarely|seldom|hardly ever, occasionally, sometimes, "
    "about half the time, regularly, often|frequently, very often|very frequently, "
    "usually|most of the time, almost always, always|all the time",
    "never, yearly|annually, monthly, weekly, daily",
    "none|no|absent|not at all, very low|minimal, low|mild|slight|slightly|a little|light, "
    "somewhat, medium|moderate|moderately|middle|intermediate|average, quite a bit|quite, "
    "high|severe|very|a lot|heavy|marked, very high|very severe|very much, extreme|extremely",
    "terrible, very poor|very bad, poor|bad, below average, fair|average|ok|okay|neutral|"
    "satisfactory, above average, good, very good, excellent, outstanding",
    "much worse, worse, a little worse|slightly worse, same|the same|about the same|no change|"
    "unchanged, a little better|slightly better|some, better|improved, much better|marked",
    "far too little, too little|too few|too low, about right|just right, too much|too many|too "
    "high, far too much",
    "very small, small, medium, large, very large",
    "no, maybe|unsure|not sure, yes",
)
_POLES = (
    "disagree agree, dissatisfied satisfied, unsatisfied satisfied, unlikely likely, unhappy "
    "happy, unimportant important, oppose support, oppose favor, oppose favour, negative "
    "positive, difficult easy, disapprove approve, dislike like, unconfident confident, "
    "uncomfortable comfortable"
)
_DEGREES = {
    **dict.fromkeys(("slightly", "a little", "mildly"), 1),
    **dict.fromkeys(("somewhat", "tend to", "rather", "fairly", "moderately", "partly"), 2),
    **{"": 3, "quite": 3, "mostly": 3, "very": 4, "strongly": 4},
    **dict.fromkeys(("extremely", "completely", "totally", "very strongly"), 5),
}
_SIDES = {"<": -1, "under": -1, "less than": -1, ">": 1, "over": 1, "more than": 1}
_AMOUNT = re.compile(
    rf"(?P<side>{'|'.join(_SIDES)})? ?(?P<number>\d+([.,]\d+)?)(?P<upto> ?(-|–|to) ?[\d.,]+|\+)? ?"
    r"(?P<unit>[a-zµμ]+)\.?( or more| or less| ago)?"
)
# Each kind of unit, in multiples of one of them.
_UNITS: tuple[dict[str, float], ...] = tuple(
    {word: size for words, size in kind.items() for word in words.split()}
    for kind in (
        {
            "s sec second": 1 / 3600,
            "min minute": 1 / 60,
            "h hr hour": 1,
            "d day": 24,
            "w wk week": 168,
            "mo mth month": 730.5,
            "y yr year": 8766,
        },
        {"ng": 1e-9, "µg μg ug mcg": 1e-6, "mg": 1e-3, "g gram": 1, "kg": 1e3, "lb": 453.6},
        {"µl μl ul": 1e-6, "ml": 1e-3, "cl": 1e-2, "dl": 0.1, "l litre liter": 1},
        {"mm": 1e-3, "cm": 1e-2, "m metre meter": 1, "km": 1e3, "mile": 1609},
    )
)
_NON_ANSWER = re.compile(
    r"(\d+\W+)?(do(n.?t| not) know.*|dk(/na)?|can.?t (say|choose)|refus(ed|al).*|declined.*|"
    r"(prefer|rather) not.*|no (answer|response)|not (applicable|asked|answered|stated)|n/?a|"
    r"does not apply|inapplicable|unknown|missing|skipped)"
)
_MIDDLE = re.compile(r"neither\b.*|neutral|undecided|unsure|not sure|no opinion|indifferent")


def known_order(table: Table, name: str) -> tuple[str, ...]:
    """From the file, or else from the levels' own words."""
    column = table.frame[name]
    if column.cat.ordered:
        return tuple(map(str, column.cat.categories))
    # A study that an earlier release saved keeps its order, which knew no units.
    return order_of_words(column, heeds_units=table.options.get("edition", EDITION) == EDITION)


def non_answers(levels: Sequence[str]) -> list[str]:
    """Such as "Don't know", which lie on no scale."""
    return [level for level in levels if _NON_ANSWER.fullmatch(level.casefold().strip())]


def order_of_words(column: pd.Series, heeds_units: bool = True) -> tuple[str, ...]:
    """From amounts or numbers that start the levels, or from a usual scale; else nothing."""
    levels = tuple(map(str, column.cat.categories))
    words = [" ".join(re.sub(r"[_-]", " ", level).casefold().split()) for level in levels]
    for ranks in (
        _amounts(levels) if heeds_units else _numbered(levels),
        *_on_scales(words),
        *_between_poles(words),
    ):
        if None not in ranks and len(set(ranks)) == len(ranks):
            return tuple(level for _, level in sorted(zip(ranks, levels, strict=True)))
    return ()


def _amounts(levels: Sequence[str]) -> list[Any]:
    """With their units, where all are of one kind. Numbers with other units have no order."""
    found = [_AMOUNT.fullmatch(level.casefold().strip()) for level in levels]
    units = [match["unit"].removesuffix("s") or "s" if match else "" for match in found]
    for sizes in _UNITS:
        if all(unit in sizes for unit in units):
            return [
                (
                    float(m["number"].replace(",", ".")) * sizes[unit],
                    _SIDES.get(m["side"], 0),
                    bool(m["upto"]),
                )
                for m, unit in zip(found, units, strict=True)
                if m
            ]
    known = {unit for unit in units if any(unit in sizes for sizes in _UNITS)}
    return [None] if len(known) > 1 else _numbered(levels)


def _numbered(levels: Sequence[str]) -> list[int | None]:
    found = (re.match(r"(-?\d+)(?:$|\s*[-=:.)(]?\s*[^\W\d])", level) for level in levels)
    return [int(match[1]) if match else None for match in found]


def _on_scales(words: Sequence[str]) -> list[list[int | None]]:
    scales = (
        {word: i for i, step in enumerate(s.split(", ")) for word in step.split("|")}
        for s in _SCALES
    )
    return [[scale.get(word) for word in words] for scale in scales]


def _between_poles(words: Sequence[str]) -> list[list[int | None]]:
    def rank(word: str, low: str, high: str) -> int | None:
        if _MIDDLE.fullmatch(word):
            return 0
        for pole, sign in ((low, -1), (high, 1)):
            if pole in word.split():
                degree = _DEGREES.get(" ".join(part for part in word.split() if part != pole))
                if degree is None and word.startswith("not") and sign > 0:
                    return -4 if "at all" in word else -3
                return degree and sign * degree
        return None

    return [[rank(word, *pair.split()) for word in words] for pair in _POLES.split(", ")]
