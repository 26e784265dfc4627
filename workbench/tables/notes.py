"""What was assumed while reading, gathered so that a wide file still gives few notes."""

from collections.abc import Iterable, Sequence

from workbench.tables.table import Suspect

_MOST_LISTED = 6


class Notes:
    def __init__(self) -> None:
        self._columns_by_text: dict[str, list[str]] = {}
        self.suspects: list[Suspect] = []
        self.settings: dict[str, object] = {}

    def add(self, text: str) -> None:
        self._columns_by_text.setdefault(text, [])

    def about(self, column: str, text: str, detail: str = "") -> None:
        """Columns that share a `text` share a note, which lists them in place of `{columns}`."""
        entry = quoted(column) + (f" ({detail})" if detail else "")
        self._columns_by_text.setdefault(text, []).append(entry)

    def suspect(self, column: str, message: str, missing_code: float | None = None) -> None:
        self.suspects.append(Suspect(column, message, missing_code))

    def texts(self) -> tuple[str, ...]:
        return tuple(
            text.replace("{columns}", listed(columns)) if columns else text
            for text, columns in self._columns_by_text.items()
        )


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(items: Sequence[str], total: int | None = None) -> str:
    """As in "a, b and c". `total` is the full count when `items` are only the first."""
    shown = list(items[:_MOST_LISTED])
    more = (len(items) if total is None else total) - len(shown)
    if more:
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def rows_named(numbers: Iterable[int]) -> str:
    """As in "row 4" or "rows 1 to 3 and 9"."""
    runs: list[list[int]] = []
    for number in map(int, numbers):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    parts = [str(first) if first == last else f"{first} to {last}" for first, last in runs]
    return ("row " if runs[0][0] == runs[-1][1] else "rows ") + listed(parts)


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`, with no ".0" on a whole number."""
    return str(value) if isinstance(value, int) else repr(float(value) + 0.0).removesuffix(".0")
