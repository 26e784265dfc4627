"""A formula's text as a tree.

Python's parser settles the precedence, but sees none of the text: each name, number and quotation
is replaced by a numbered placeholder first. Nothing is compiled or run.
"""

import ast
import math
import re
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from workbench.errors import WorkbenchError

MOST_CHARACTERS, MOST_TOKENS, MOST_DEPTH = 10_000, 1_000, 40
SETTINGS = "least", "between"

_NAME = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<word>"""
    + _NAME
    + r""")
    | (?P<column>`(?:[^`]|``)*`)
    | (?P<text>"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”|‘[^’]*’)
    | (?P<sign>\*\*|[<>=!]=|<>|&&|\|\||[-+*/^%<>=!&|(),\[\]−×÷≤≥≠])
    | (?P<stray>\S))""",
    re.VERBOSE,
)
_SPELLINGS = {"^": "**", "=": "==", "<>": "!=", "!": "not", "&": "and", "&&": "and", "|": "or"}
_SPELLINGS |= {"||": "or", "−": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_WORDS = "and", "or", "not", "in"
_SHOWN = 30


@dataclass(frozen=True)
class Token:
    """A "word" is a column or a function, and a "column" is a name in backticks."""

    sort: Literal["number", "word", "column", "text", "sign", "setting"]
    text: str
    start: int

    @property
    def number(self) -> float:
        return int(self.text) if self.text.isdecimal() and len(self.text) < 19 else float(self.text)


def spelt(column: str) -> str:
    """As a formula names it."""
    is_plain = re.fullmatch(_NAME, column) and column.lower() not in _WORDS
    return column if is_plain else "`" + column.replace("`", "``") + "`"


def quoted_text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Formula:
    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise WorkbenchError(f"A formula must be text, not {text!r:.60}.")
        if not text.strip():
            raise WorkbenchError("The formula is empty.")
        if len(text) > MOST_CHARACTERS:
            raise WorkbenchError(f"A formula can have at most {MOST_CHARACTERS:,} characters.")
        self.text, self.tokens = text, list[Token]()
        self._read_tokens()
        parts = [
            f"{token.text} "
            if token.sort == "sign"
            else f"t{place}{'=' * (token.sort == 'setting')} "
            for place, token in enumerate(self.tokens)
        ]
        self._offsets = [0, *accumulate(map(len, parts))]
        try:
            self.tree = ast.parse("".join(parts), mode="eval").body
        except SyntaxError as problem:
            raise self._unreadable((problem.offset or self._offsets[-1]) - 1) from None
        except (RecursionError, MemoryError):
            raise self.too_deep() from None

    def token(self, node: ast.expr | ast.keyword) -> Token:
        """The one at which this part of the formula starts."""
        return self.tokens[bisect_right(self._offsets, node.col_offset) - 1]

    def fault(self, place: int, finding: str) -> WorkbenchError:
        before, after = self.text[:place], self.text[place:]
        before = "…" * (len(before) > _SHOWN) + before[-_SHOWN:]
        after = after[:_SHOWN] + "…" * (len(after) > _SHOWN)
        return WorkbenchError(f"{finding} See character {place + 1}: {before}►{after}")

    def too_deep(self) -> WorkbenchError:
        return WorkbenchError(
            f"A formula can be nested at most {MOST_DEPTH} deep. Work it out in several columns."
        )

    def _read_tokens(self) -> None:
        open_brackets: list[int] = []
        for match in _TOKEN.finditer(self.text.rstrip()):
            sort = str(match.lastgroup)
            text, start = match[sort], match.start(sort)
            if sort == "stray":
                what = "is never closed" if text in "`\"'“‘" else "has no meaning in a formula"
                raise self.fault(start, f"The sign {text} {what}.")
            self._add(sort, text, start)
            if sort == "sign" and text in "([":
                open_brackets.append(start)
            elif sort == "sign" and text in ")]":
                if not open_brackets:
                    raise self.fault(start, "This bracket closes nothing.")
                open_brackets.pop()
            if len(open_brackets) > MOST_DEPTH:
                raise self.too_deep()
            if len(self.tokens) > MOST_TOKENS:
                raise WorkbenchError(
                    f"A formula can have at most {MOST_TOKENS:,} names, numbers and signs."
                )
        if open_brackets:
            raise self.fault(open_brackets[-1], "This bracket is never closed.")

    def _add(self, sort: str, text: str, start: int) -> None:
        tokens = self.tokens
        if (
            text == "="
            and len(tokens) > 1
            and tokens[-2].text == ","
            and tokens[-1].sort == "word"
            and tokens[-1].text in SETTINGS
        ):
            tokens[-1] = Token("setting", tokens[-1].text, tokens[-1].start)
            return
        if sort == "sign" or (sort == "word" and text.lower() in _WORDS):
            tokens.append(Token("sign", _SPELLINGS.get(text, text.lower()), start))
            return
        if tokens and tokens[-1].sort not in ("sign", "setting"):
            raise self.fault(
                start,
                "A sign such as + is missing. A name with spaces goes in backticks: `like this`.",
            )
        if sort == "number":
            if math.isinf(float(text)):
                raise self.fault(start, "This number is too large.")
            tokens.append(Token("number", text, start))
        elif sort == "word":
            tokens.append(Token("word", text, start))
        else:
            inside = text[1:-1].replace(text[-1] * 2, text[-1])
            tokens.append(Token("column" if sort == "column" else "text", inside, start))

    def _unreadable(self, offset: int) -> WorkbenchError:
        place = bisect_right(self._offsets, max(offset, 0)) - 1
        last = self.tokens[-1]
        if place >= len(self.tokens) - 1 and last.sort == "sign" and last.text not in ")]":
            return self.fault(len(self.text.rstrip()), "The formula ends too soon.")
        return self.fault(
            self.tokens[min(place, len(self.tokens) - 1)].start, "The formula cannot be read here."
        )
