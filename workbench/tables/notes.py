"""What was assumed while reading, gathered so that a wide file still gives few notes."""

from collections.abc import Iterable, Sequence

from workbench.tables.table import Suspect
from workbench.wording import joined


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

    def suspect(
        self, column: str, message: str, missing_code: float | None = None, unreadable: int = 0
    ) -> None:
        self.suspects.append(Suspect(column, message, missing_code, unreadable))

    def texts(self) -> tuple[str, ...]:
        return tuple(
            text.replace("{columns}", joined(columns)) if columns else text
            for text, columns in self._columns_by_text.items()
        )


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def first_of(items: Sequence[str], total: int) -> str:
    """As in "a, b and 5 more", where only the first items of `total` are at hand."""
    more = [f"{total - len(items):,} more"] if total > len(items) else []
    return joined([*items, *more], most=len(items) + 1)


def rows_named(numbers: Iterable[int]) -> str:
    """As in "row 4" or "rows 1 to 3 and 9"."""
    runs: list[list[int]] = []
    for number in map(int, numbers):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    parts = [str(first) if first == last else f"{first} to {last}" for first, last in runs]
    return ("row " if runs[0][0] == runs[-1][1] else "rows ") + joined(parts)


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`, with no ".0" on a whole number."""
    return str(value) if isinstance(value, int) else repr(float(value) + 0.0).removesuffix(".0")
