"""A column of text as its distinct values and a code for each row."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.runtime.caching import cached_property
from workbench.tables.grid import mask

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\u200b\u2060\ufeff]")
_UNTIDY = r"[^ -~]|^ | $|  "


@dataclass(frozen=True)
class Words:
    """Every level is in use, and the code -1 is a missing cell."""

    levels: pa.Array
    codes: NDArray[Any]
    # Whether the levels came in an order that means something.
    ordered: bool = False
    # Whether some levels had differed only by spaces.
    trimmed: bool = False

    @classmethod
    def from_texts(cls, texts: pa.ChunkedArray) -> "Words":
        encoded = texts.cast(pa.large_string()).combine_chunks().dictionary_encode()
        return cls.from_codes(encoded.dictionary, encoded.indices.fill_null(-1).to_numpy())

    @classmethod
    def from_codes(
        cls, levels: pa.Array | Sequence[str], codes: NDArray[Any], ordered: bool = False
    ) -> "Words":
        """Tidy the levels: stray spaces, invisible characters and split accents mean nothing."""
        levels = pa.array(levels, pa.large_string())
        words = cls(levels, codes, ordered)
        untidy = pc.match_substring_regex(levels, _UNTIDY)
        if pc.any(untidy).as_py():
            tidied = pa.array(map(_tidy, levels.filter(untidy).to_pylist()), pa.large_string())
            words = words.renamed(pc.replace_with_mask(levels, untidy, tidied))
            words = replace(words, trimmed=len(words.levels) < len(levels))
        return words.without(mask(pc.equal(words.levels, "")) | (words.counts == 0))

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.codes.astype(np.intp) + 1, minlength=len(self.levels) + 1)[1:]

    def among(self, texts: frozenset[str]) -> NDArray[np.bool_]:
        """Which levels, in lower case, are among `texts`."""
        return mask(pc.is_in(pc.utf8_lower(self.levels), text_set(texts)))

    def counts_of(self, which: NDArray[np.bool_]) -> Counter[str]:
        levels = self.levels.filter(which).to_pylist()
        return Counter(dict(zip(levels, self.counts[which].tolist(), strict=True)))

    def without(self, dropped: NDArray[np.bool_]) -> "Words":
        if not dropped.any():
            return self
        new_codes = np.where(dropped, -1, np.cumsum(~dropped) - 1)
        return replace(self, levels=self.levels.filter(~dropped), codes=self.by_row(new_codes, -1))

    def renamed(self, names: pa.Array) -> "Words":
        """Levels that get the same name become one."""
        encoded = names.dictionary_encode()
        codes = self.by_row(encoded.indices.to_numpy(), -1)
        return replace(self, levels=encoded.dictionary, codes=codes)

    def by_row(self, by_level: NDArray[Any], missing: object) -> NDArray[Any]:
        return np.append(by_level, np.array([missing], by_level.dtype)).take(self.codes)

    def strings(self) -> Any:
        return pd.array(self.levels.take(pa.array(self.codes, mask=self.codes < 0)), dtype="str")

    def categorical(self, order: Sequence[str]) -> pd.Categorical:
        places = {level: place for place, level in enumerate(order)}
        new_codes = np.array([places[level] for level in self.levels.to_pylist()], np.int32)
        categories = pd.Index(list(order), dtype="str")
        return pd.Categorical.from_codes(self.by_row(new_codes, -1), categories, self.ordered)


@lru_cache(maxsize=16)
def text_set(texts: frozenset[str]) -> pa.Array:
    return pa.array(texts, pa.large_string())


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))
