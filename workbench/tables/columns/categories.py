"""The levels of a category: which are one, and which comes first."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from workbench.tables.columns.words import Words

_NO_AND_YES = {
    *[("no", "yes"), ("n", "y"), ("false", "true"), ("f", "t"), ("0", "1")],
    *[("nein", "ja"), ("nee", "ja"), ("nej", "ja"), ("non", "oui"), ("não", "sim")],
    *[("no", "sí"), ("no", "si"), ("no", "sì"), ("нет", "да"), ("否", "是")],
    *[("falsch", "wahr"), ("faux", "vrai"), ("falso", "verdadero")],
}


def no_and_yes(words: Words) -> list[str] | None:
    """The two levels with "no" first, if that is what they are."""
    if len(words.levels) != 2:
        return None
    levels = words.levels.to_pylist()
    for no, yes in (levels, levels[::-1]):
        if (no.lower(), yes.lower()) in _NO_AND_YES:
            return [no, yes]
    return None


def level_order(words: Words) -> list[str]:
    """Alphabetical whatever the case and accents, or by value if all are numbers."""
    levels: list[str] = words.levels.to_pylist()
    if words.ordered:
        return levels
    if all(re.fullmatch(r"-?\d+(\.\d+)?(e[-+]\d+)?", level) for level in levels):
        return sorted(levels, key=lambda level: (float(level), level))
    return sorted(levels, key=lambda level: (unicodedata.normalize("NFD", level.casefold()), level))


def merged_by_case(words: Words) -> tuple[Words, str]:
    """Each level in its commonest spelling, and an example of a merge ("" if there was none)."""
    # Full-width letters are folded too.
    folded = pc.utf8_lower(pc.utf8_normalize(words.levels, "NFKC")).dictionary_encode()
    if len(folded.dictionary) == len(words.levels):
        return words, ""
    groups = folded.indices.to_numpy()
    # Ties go to the alphabetically first spelling, so that the order of rows does not matter.
    ranked = np.lexsort((pc.rank(words.levels).to_numpy(), -words.counts, groups))
    commonest = ranked[np.unique(groups[ranked], return_index=True)[1]][groups]
    names = words.levels.take(pa.array(commonest))
    changed = int(np.flatnonzero(commonest != np.arange(len(groups)))[0])
    example = f"'{words.levels[changed].as_py():.40}' as '{names[changed].as_py():.40}'"
    return words.renamed(names), example


def near_twins(words: Words) -> list[str]:
    """Two levels that differ only by a full stop or the like at the end, if there are any."""
    bare = pc.utf8_rtrim(words.levels, ".,;:")
    twins = pc.and_(pc.not_equal(bare, words.levels), pc.is_in(bare, words.levels))
    return [*bare.filter(twins)[:1].to_pylist(), *words.levels.filter(twins)[:1].to_pylist()]
