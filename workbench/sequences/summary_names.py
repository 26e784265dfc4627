"""The names of the columns that summarise an attribute."""

import re
from collections.abc import Iterable

ONE_VALUE = "one value only"
_SUFFIX = re.compile(rf" \((mean|last|trend|share .*|{ONE_VALUE})\)_*$", re.DOTALL)


def attributes_behind(columns: Iterable[str]) -> list[str]:
    """In the order of a table of summaries, whose first two columns are the id and the label."""
    names = (_SUFFIX.sub("", column) for column in list(columns)[2:] if column != ONE_VALUE)
    return list(dict.fromkeys(names))
