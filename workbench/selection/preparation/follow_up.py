"""Columns that look like a time of follow-up, and like the status at its end."""

import numpy as np
import pandas as pd

from workbench.selection.preparation.cells import levels_of
from workbench.selection.preparation.labels import name_words
from workbench.tables import Kind, Table

_FOLLOW_UP = ("time", "surv", "follow", "tenure")
_TIMES = (*_FOLLOW_UP, "day", "week", "month", "year", "duration")
_CENSORING = ("cens", "cnsr")
_STATUSES = (
    "status",
    "event",
    *_CENSORING,
    "dead",
    "death",
    "died",
    "delta",
    "fustat",
    "relapse",
    "recur",
    "fail",
    "churn",
    "alive",
)
# Words that leave a status what it is, as "marital" does not.
_QUALIFIERS = {"vital", "survival", "overall", "os", "pfs", "dfs", "rfs", "indicator", "flag", "is"}
_ENDINGS = ("deceased", "expired", "progress", "metasta", "readmi", "arrest", "rearrest", "default")
# Beside a column that is named as a time, these may end it too. Elsewhere they are plain features.
_OUTCOMES = (*_ENDINGS, "outcome", "observed", "recover", "healed", "quit", "dropout", "broke")
_GOING_ON = (
    *("alive", "living", "lives", "surviv", "remission", "ongoing", "active", "healthy"),
    *("retained", "still", "remain", "stay", "continu", "intact", "working", "running"),
)
_NEGATIONS = {"no", "not", "non", "free", "without", "never"}
_FEWEST_AT_END = 10
_MOST_COLUMNS, _MOST_TRIED, _ROWS_EXAMINED = 5000, 100, 5000


def status_beside(table: Table, time: str) -> str | None:
    """The column that may say whether this time ended in an event, a clear one for choice."""
    is_time = any(word in time.casefold() for word in _TIMES) and name_words(time) != ["year"]
    others = [name for name in table.kinds if name != time and len(table.kinds) < _MOST_COLUMNS]
    possible = [
        name
        for name in others
        if any(word.startswith(_STATUSES) for word in name_words(name))
        and (is_time or _speaks_of_censoring(name) or _shared_words(name, time))
        and 2 <= table.frame[name].nunique() <= (4 if is_status(table, name, time) else 2)
    ]
    possible = possible or [name for name in others[:_MOST_TRIED] if _may_end(table, name, time)]
    possible = possible or [
        name for name in others[:_MOST_TRIED] if ends_the_study(table, name, time)
    ]
    return max(
        possible,
        key=lambda name: (
            _shared_words(name, time),
            is_status(table, name, time),
            -table.frame[name].nunique(),
        ),
        default=None,
    )


def _may_end(table: Table, status: str, time: str) -> bool:
    """As "arrest" may end "week", "recovered" "time to recovery", and "E" the textbooks' "T"."""
    words, own = name_words(status), name_words(time)
    if table.kinds[status] is not Kind.YES_NO or len(words) != 1:
        return False
    if own == ["t"]:
        return words[0] in ("e", "d")
    is_time = any(word.startswith(_TIMES) for word in own) and "age" not in own and own != ["year"]
    is_its_end = "to" in own and len(words[0]) > 3 and own[-1][:5] == words[0][:5]
    return is_time and (is_its_end or words[0].startswith(_OUTCOMES))


def _shared_words(status: str, time: str) -> int:
    """As "os_status" and "os_months" have one."""
    return len(set(name_words(status)) & set(name_words(time)))


def ends_the_study(table: Table, status: str, time: str) -> bool:
    """Whether one of its two values is seen only at the longest time, as censoring by design is."""
    if table.kinds[status] is not Kind.YES_NO or table.kinds[time] is not Kind.NUMBER:
        return False
    times = table.frame[time].to_numpy()[:_ROWS_EXAMINED]
    if np.count_nonzero(at_end := times == np.fmax.reduce(times)) < _FEWEST_AT_END:
        return False
    first = table.frame.iloc[:_ROWS_EXAMINED]
    shares = (
        pd.Series(at_end)
        .groupby(first[status], observed=True)
        .agg(["mean", "size"])
        .sort_values("mean")
    )
    is_piled = len(shares) == 2 and shares["mean"].iloc[0] < 0.2 and shares["mean"].iloc[1] > 0.95
    return bool(is_piled and shares["size"].min() >= _FEWEST_AT_END and first[time].nunique() > 8)


def is_status(table: Table, name: str, time: str = "") -> bool:
    """Whether both its name and its few values are those of an event's indicator."""
    words = [word for word in name_words(name) if word not in _QUALIFIERS]
    words = [w for w in words if w.startswith(_STATUSES) or w not in name_words(time)]
    if not words or not all(word.startswith(_STATUSES) for word in words):
        return False
    values = table.frame[name].dropna().unique()[:5]
    return 2 <= len(values) <= (4 if time else 2) and (
        table.kinds[name] in (Kind.YES_NO, Kind.NUMBER)
        or any(
            word.startswith((*_STATUSES, *_ENDINGS, "alive"))
            for v in values
            for word in name_words(str(v))
        )
    )


def doubtful_event(table: Table, status: str, event: str) -> str | None:
    """The likelier event, unless it is plain that `event` is the one. It may be `event` itself."""
    levels = levels_of(table.frame[status])
    if len(levels) != 2:
        return None
    other, words = levels[levels[0] == event], name_words(status)
    if table.kinds[status] is Kind.YES_NO:
        # "Survival status" says nothing of which way it is coded, and "survived" does.
        is_good = any(
            w.startswith(_GOING_ON) and w not in ("survival", "stillbirth") for w in words
        )
        is_negated = not (_NEGATIONS.isdisjoint(words) or _speaks_of_censoring(status))
        if is_good != is_negated or "free" in words:
            return other
        return event if is_ambiguous(table, status) or words == ["survival"] else None

    def lean(level: str) -> int:
        own = name_words(level)
        is_negated = not _NEGATIONS.isdisjoint(own)
        if any(word.startswith((*_GOING_ON, *_CENSORING)) for word in own):
            return 1 if is_negated and "free" not in own else -1
        return (1 - 2 * is_negated) * any(word.startswith((*_STATUSES, *_ENDINGS)) for word in own)

    return None if lean(event) > lean(other) else other if lean(other) > lean(event) else event


def marks_censoring(table: Table, status: str) -> bool:
    """Whether its "yes" means that no event was seen, as in a column called "censored"."""
    words = set(name_words(status))
    is_named = not words.isdisjoint({"censored", "cnsr"}) and words.isdisjoint({"not", "non"})
    return is_named and table.kinds[status] is Kind.YES_NO


def is_ambiguous(table: Table, status: str) -> bool:
    """Under "cens" or "censor", some files give 1 to the event and others to its absence."""
    is_coded = table.kinds[status] in (Kind.YES_NO, Kind.NUMBER)
    return is_coded and _speaks_of_censoring(status) and not marks_censoring(table, status)


def _speaks_of_censoring(name: str) -> bool:
    return any(word.startswith(_CENSORING) for word in name_words(name))


def time_beside(table: Table, status: str) -> str | None:
    """The time of follow-up that this column ends. "Months" or "years" alone may be an age."""
    if not is_status(table, status):
        return None
    return next(
        (
            name
            for name, kind in table.kinds.items()
            if kind is Kind.NUMBER
            and name != status
            and any(_is_follow_up(word) for word in name_words(name))
            and table.frame[name].min() >= 0
            and table.frame[name].nunique() > 2
        ),
        None,
    )


def _is_follow_up(word: str) -> bool:
    """Such as "rfstime" and "survival", and not "times", "overtime" or "survey"."""
    return (word.endswith(_FOLLOW_UP) and word != "overtime") or word in ("survival", "followup")
