"""Column names: finding the one a person means."""

import difflib
import unicodedata
from collections.abc import Iterable

from workbench.errors import WorkbenchError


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
