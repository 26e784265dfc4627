"""The order of a rating's levels, where the column or its words give one."""

import re
from collections.abc import Sequence

import pandas as pd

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
_MIDDLE = re.compile(r"neither\b.*|neutral|undecided|unsure|not sure|no opinion|indifferent")


def known_order(column: pd.Series) -> tuple[str, ...]:
    """From the file, from numbers that start the levels, or from a usual scale; else nothing."""
    levels = tuple(map(str, column.cat.categories))
    if column.cat.ordered:
        return levels
    words = [" ".join(re.sub(r"[_-]", " ", level).casefold().split()) for level in levels]
    for ranks in (_numbered(levels), *_on_scales(words), *_between_poles(words)):
        if None not in ranks and len(set(ranks)) == len(ranks):
            return tuple(level for _, level in sorted(zip(ranks, levels, strict=True)))
    return ()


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
