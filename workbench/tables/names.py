"""Column names: making them unique, and finding the one a person means."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

from workbench.errors import WorkbenchError
from workbench.tables.notes import Notes


def find_column(names: Iterable[str], wanted: str) -> str:
    """The name that `wanted` means: an exact match, or the only one but for case and spaces."""
    return find_name(names, wanted, "column")


def find_name(names: Iterable[str], wanted: str, what: str) -> str:
    known, wanted = list(names), str(wanted)
    if wanted in known:
        return wanted
    alike = [name for name in known if _loose(name) == _loose(wanted)]
    if len(alike) == 1:
        return alike[0]
    if alike:
        choices = " or ".join(f"'{name}'" for name in alike)
        raise WorkbenchError(f"'{wanted}' could mean the {what} {choices}. Type it exactly.")
    by_key = {_loose(name): name for name in known}
    nearest = difflib.get_close_matches(_loose(wanted), by_key, n=1, cutoff=0.6)
    nearest = nearest or [key for key in by_key if _loose(wanted) and _loose(wanted) in key]
    if nearest:
        hint = f"Did you mean '{by_key[nearest[0]]}'?"
    else:
        hint = f"The {what}s are " + ", ".join(f"'{name}'" for name in known[:12])
        hint += f" and {len(known) - 12:,} more." if len(known) > 12 else "."
    raise WorkbenchError(f"There is no {what} '{wanted}'. {hint}")


def _loose(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def unique_names(names: Sequence[str], notes: Notes) -> list[str]:
    """Name the unnamed and number the repeats, never taking a name that the file itself uses."""
    taken, seen, result = set(names), set(), []
    next_suffix: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        unnamed = not name.strip()
        if unnamed or name in seen:
            stem = new = f"column {position}" if unnamed else name
            while new in taken:
                next_suffix[stem] = next_suffix.get(stem, 1) + 1
                new = f"{stem}_{next_suffix[stem]}"
            taken.add(new)
            if unnamed:
                notes.about(new, "Columns without a name were named by position: {columns}.")
            else:
                notes.about(new, "Repeated column names were numbered to differ: {columns}.")
            result.append(new)
        else:
            seen.add(name)
            result.append(name)
    return result
