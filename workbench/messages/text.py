"""Sentences that keep their names, numbers and citations apart, for each output to set."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from workbench.messages.references import Reference
from workbench.messages.wording import capitalised, joined, shortlist


@dataclass(frozen=True)
class Name:
    """A column, under whichever name the reader knows it."""

    column: str
    # The key of the transform around it, as in log(dose).
    scale: str = ""
    # For the indicator of one of its levels.
    level: str | None = None
    # What the reader calls the column, once a report has looked that up.
    shown: str = ""

    @property
    def bare(self) -> str:
        name = (self.shown or self.column) + f" ({self.level})" * (self.level is not None)
        return f"{self.scale}({name})" if self.scale else name

    def __str__(self) -> str:
        return f"'{self.bare}'"


@dataclass(frozen=True)
class Level:
    """A value of a category."""

    bare: str

    def __str__(self) -> str:
        return f"'{self.bare}'"


@dataclass(frozen=True)
class Cited:
    """The name of a method. A methods paragraph follows its first mention with the citation."""

    words: str
    work: Reference
    pattern: str = " ({})"

    @classmethod
    def by_authors(cls, work: Reference) -> "Cited":
        return cls(f"{joined(work.surnames)} ({work.year})", work, pattern="")

    def __str__(self) -> str:
        return self.words


@dataclass(frozen=True)
class Stated:
    """Printed digits, with the estimate or measure that they stand for."""

    digits: str
    source: object

    def __str__(self) -> str:
        return self.digits


@dataclass(frozen=True)
class Explanation:
    """The part of a warning that a list of warnings gives only once."""

    words: str

    def __str__(self) -> str:
        return self.words


Span = str | Name | Level | Cited | Stated | Explanation


class Text:
    """Its parts, one after another. `str` puts names and levels in quotes, and `bare` does not."""

    def __init__(self, *parts: "Words") -> None:
        nested = (part.spans if isinstance(part, Text) else (part,) for part in parts)
        self.spans: tuple[Span, ...] = tuple(span for spans in nested for span in spans if span)

    def __mul__(self, is_wanted: bool) -> "Text":
        return self if is_wanted else Text()

    def __bool__(self) -> bool:
        return bool(self.spans)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.spans == other.spans

    def __hash__(self) -> int:
        return hash(self.spans)

    def __repr__(self) -> str:
        return f"Text{self.spans!r}"

    def __str__(self) -> str:
        return "".join(map(str, self.spans))

    @property
    def bare(self) -> str:
        """As a manuscript has it."""
        return "".join(s.bare if isinstance(s, Name | Level) else str(s) for s in self.spans)

    def __format__(self, pattern: str) -> str:
        raise TypeError("An f-string would lose the spans. Pass the Text to another, or to str.")

    def capitalised(self) -> "Text":
        """A name keeps its case: "pH" must not become "PH"."""
        first, *rest = self.spans
        return Text(capitalised(first) if isinstance(first, str) else first, *rest)

    def map(self, change: Callable[[Span], "Words"]) -> "Text":
        return Text(*map(change, self.spans))


Words = Span | Text


def run_on(parts: Iterable[Words], between: str = " ") -> Text:
    """Those that are not empty, as one text."""
    return Text(*[piece for part in parts if part for piece in (between, part)][1:])


def listing(parts: Sequence[Words], most: int = 6, word: str = "and") -> Text:
    """As `wording.joined`."""
    shown = shortlist(parts, most)
    return run_on([run_on(shown[:-1], ", "), *shown[-1:]], f" {word} ")


def names(columns: Iterable[str], most: int = 6) -> Text:
    return listing(list(map(Name, columns)), most)
