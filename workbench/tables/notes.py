"""What was assumed while reading, gathered so that a wide file still gives few notices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.wording import joined
from workbench.tables.answers import combined
from workbench.tables.table import Suspect


@dataclass
class _Entry:
    urgency: Urgency
    columns: list[str] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)


class Notes:
    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self.suspects: list[Suspect] = []
        self.units: dict[str, str] = {}
        self.settings: dict[str, object] = {}

    def add(self, text: str, *answers: Answer) -> None:
        self._entries.setdefault(text, _Entry(Urgency.NOTE, answers=list(answers)))

    def ask(self, text: str, *answers: Answer) -> None:
        """For what only the person can know."""
        self._entries.setdefault(text, _Entry(Urgency.QUESTION, answers=list(answers)))

    def about(self, column: str, text: str, detail: str = "", *answers: Answer) -> None:
        """Columns that share a `text` share a notice, which lists them in place of `{columns}`."""
        entry = self._entries.setdefault(text, _Entry(Urgency.NOTE))
        entry.columns.append(quoted(column) + (f" ({detail})" if detail else ""))
        entry.answers += answers

    def notices(self) -> tuple[Notice, ...]:
        assumed = [
            Notice(
                text.replace("{columns}", joined(entry.columns)) if entry.columns else text,
                combined(entry.answers),
                entry.urgency,
            )
            for text, entry in self._entries.items()
        ]
        return (*assumed, *suspect_notices(self.suspects))


def suspect_notices(suspects: Iterable[Suspect]) -> list[Notice]:
    """One warning for each topic, however many columns it concerns."""
    groups: dict[str, list[Suspect]] = {}
    for suspect in suspects:
        groups.setdefault(suspect.topic, []).append(suspect)
    notices = []
    for first, *others in groups.values():
        alike = joined([f"{quoted(other.column)} ({other.detail})" for other in others], 5)
        finding = first.message + (f" The same holds for {alike}." if others else "")
        answers = combined(answer for one in (first, *others) for answer in one.answers)
        notices.append(Notice(finding, answers, Urgency.WARNING))
    return notices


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
    parts: list[str] = []
    for first, last in runs:
        parts += [f"{first} to {last}"] if last > first + 1 else map(str, range(first, last + 1))
    return ("row " if runs[0][0] == runs[-1][1] else "rows ") + joined(parts)


def number_text(value: float) -> str:
    """The shortest text that reads back as `value`, with no ".0" on a whole number."""
    return str(value) if isinstance(value, int) else repr(float(value) + 0.0).removesuffix(".0")
