"""The kinds of standard error."""

from dataclasses import dataclass

from workbench.messages import references
from workbench.messages.references import Reference
from workbench.messages.text import Cited, Text


@dataclass(frozen=True)
class Errors:
    # As the JSON and the captions name them.
    name: str
    # Only the classical ones need none.
    source: Reference | None = None

    @property
    def is_robust(self) -> bool:
        return self.source is not None

    @property
    def mention(self) -> Text:
        """What follows "Wald intervals"."""
        if self.source is None:
            return Text()
        return Text(" with ", Cited(f"{self.name} standard errors", self.source))


CLASSICAL = Errors("classical")
HC3 = Errors("HC3", references.MACKINNON_1985)
SANDWICH = Errors("sandwich", references.WHITE_1982)
