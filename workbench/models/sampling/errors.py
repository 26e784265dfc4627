"""The kinds of standard error."""

from dataclasses import dataclass

from workbench.messages import references
from workbench.messages.references import Reference
from workbench.messages.text import Cited, Text


@dataclass(frozen=True)
class Errors:
    # As the JSON and the captions name them.
    name: str
    source: Reference | None = None

    @property
    def is_robust(self) -> bool:
        return self != CLASSICAL

    @property
    def mention(self) -> Text:
        """What follows "Wald intervals"."""
        words = f"{self.name} standard errors"
        return Text(" with ", Cited(words, self.source) if self.source else words) * self.is_robust


CLASSICAL = Errors("classical")
HC3 = Errors("HC3", references.MACKINNON_1985)
SANDWICH = Errors("sandwich", references.WHITE_1982)
