"""The program's sentences as a manuscript has them: with display names, and citations."""

import re
from collections.abc import Mapping

from workbench.results.methods import outcome_text
from workbench.results.naming import Naming
from workbench.results.references import REFERENCES, Reference
from workbench.selection import StudyState


class Prose:
    """Sentences quote the file's names, so each can be found, and is replaced in one pass.

    A name is therefore never searched for other names, or for the name of a method.
    """

    def __init__(self, study: StudyState) -> None:
        naming, outcome = Naming(study, quotes=False), study.outcome
        parts = [part for part in (outcome.observed, outcome.status, outcome.exposure) if part]
        self._levels = {f"'{level}'": level for part in parts for level in part.levels}
        names = {f"'log({name})'": f"log({naming.plain(name)})" for name in study.table.kinds}
        for variable in study.variables:
            shown = naming.plain(variable.name)
            names |= {f"'{variable.name}[{one}]'": f"{shown} ({one})" for one in variable.levels}
        names |= {f"'{name}'": naming.plain(name) for name in study.table.kinds}
        subject = outcome_text(study)
        own = {f"'{part.name}'": naming.plain(part.name) for part in parts}
        # What the model is of. One of its levels may be spelt like another column.
        self.subject = _replaced(subject, names | self._levels | own)
        self._swaps = self._levels | names | {subject: self.subject}

    def plain(self, text: str) -> str:
        return _replaced(text, self._swaps)

    def without_quoted_levels(self, text: str) -> str:
        """For a sentence whose names are already plain."""
        return _replaced(text, self._levels)

    def cited(self, text: str) -> tuple[str, list[Reference]]:
        """`plain`, with a citation where a method is first named, and the works cited."""
        used: list[Reference] = []

        def swap(found: re.Match[str]) -> str:
            if found[0] in self._swaps:
                return self._swaps[found[0]]
            new = [work for work in REFERENCES[found[0]] if work not in used]
            used.extend(new)
            # A phrase that ends in a year is a citation already.
            if not new or re.search(r"\d{4}\)$", found[0]):
                return found[0]
            works = "; ".join(work.citation for work in new)
            ends_a_bracket = text.startswith(")", found.end())
            return f"{found[0]}; {works}" if ends_a_bracket else f"{found[0]} ({works})"

        return _pattern(text, {**self._swaps, **REFERENCES}).sub(swap, text), sorted(
            used, key=lambda work: str(work).casefold()
        )


def _pattern(text: str, wanted: Mapping[str, object]) -> re.Pattern[str]:
    present = sorted((key for key in wanted if key in text), key=len, reverse=True)
    return re.compile("|".join(map(re.escape, present)) or "(?!)")


def _replaced(text: str, swaps: Mapping[str, str]) -> str:
    return _pattern(text, swaps).sub(lambda found: swaps[found[0]], text)
