"""Columns that look like a time of follow-up, and like the status at its end."""

from workbench.selection.preparation.labels import name_words
from workbench.tables import Kind, Table

_FOLLOW_UP = ("time", "surv", "follow", "tenure")
_TIMES = (*_FOLLOW_UP, "days", "weeks", "months", "years", "duration")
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
)
# Words that leave a status what it is, as "marital" does not.
_QUALIFIERS = {"vital", "survival", "overall", "os", "pfs", "dfs", "rfs", "indicator", "flag", "is"}
_MOST_COLUMNS = 5000


def status_beside(table: Table, time: str) -> str | None:
    """The column that may say whether this time ended in an event, a clear one for choice."""
    is_time = any(word in time.casefold() for word in _TIMES)
    possible = [
        name
        for name in (table.kinds if len(table.kinds) < _MOST_COLUMNS else ())
        if name != time
        and any(word.startswith(_STATUSES) for word in name_words(name))
        and (is_time or _speaks_of_censoring(name))
        and table.frame[name].nunique() == 2
    ]
    return max(possible, key=lambda name: is_status(table, name), default=None)


def is_status(table: Table, name: str) -> bool:
    """Whether both its name and its two values are those of an event's indicator."""
    words = [word for word in name_words(name) if word not in _QUALIFIERS]
    if not words or not all(word.startswith(_STATUSES) for word in words):
        return False
    values = [str(value).casefold() for value in table.frame[name].dropna().unique()[:3]]
    return len(values) == 2 and (
        table.kinds[name] in (Kind.YES_NO, Kind.NUMBER)
        or any(value.startswith((*_STATUSES, "alive")) for value in values)
    )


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
