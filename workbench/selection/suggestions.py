"""What the program suggests, as decisions that the person may take."""

from collections.abc import Collection, Iterable

from workbench.selection.analysis import TIE_DIGITS, Analysis, Names
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.rules.pair_search import Pair, PairSearch, search_pairs
from workbench.selection.settings import MOST_CHUNKS


def weak_drops(analysis: Analysis, kept: Names, threshold: float) -> list[Decision]:
    """The weakest first."""
    return [
        Decision(
            name,
            Action.DROP,
            Step.RELEVANCE,
            f"says little about the response (relevance {relevance:.3f}, below {threshold:g})",
            {"threshold": threshold},
        )
        for name in reversed(analysis.most_relevant(kept))
        if round(relevance := analysis.relevance_of(name), TIE_DIGITS) < threshold
    ]


def top_drops(analysis: Analysis, kept: Names, count: int) -> list[Decision]:
    """Keeps the `count` most relevant."""
    reason = f"not among the {count:,} most relevant"
    return [
        Decision(name, Action.DROP, Step.RELEVANCE, reason, {"top": count})
        for name in reversed(analysis.most_relevant(kept)[count:])
    ]


def open_pairs(
    analysis: Analysis, kept: Names, limit: float, accepted: frozenset[tuple[str, str]]
) -> PairSearch:
    def compute() -> PairSearch:
        place = analysis.design.position
        exempt = [(place[a], place[b]) for a, b in accepted if a in place and b in place]
        ranked = analysis.design.positions(analysis.most_relevant(kept))
        return search_pairs(analysis.qr, ranked, limit, exempt)

    return analysis.cache.get(("pairs", kept, limit, accepted), compute)


def pair_drops(analysis: Analysis, pairs: Iterable[Pair], limit: float) -> list[Decision]:
    return [
        Decision(
            analysis.names[pair.drop],
            Action.DROP,
            Step.PAIRS,
            f"overlaps with '{analysis.names[pair.keep]}' (strength {pair.strength:.2f}, above "
            f"{limit:g}), which is at least as relevant",
            {"partner": analysis.names[pair.keep], "strength": pair.strength, "threshold": limit},
        )
        for pair in pairs
    ]


def room_drops(analysis: Analysis, kept: Names) -> list[Decision]:
    """When the rules leave too many terms for any model: keep the most relevant few."""
    if analysis.solve(kept) is not None:
        return []
    room, few = max((analysis.design.rows - 1) // 2, 1), list[str]()
    for name in analysis.most_relevant(kept):
        width = analysis.design.variable(name).width
        if width <= room and len(few) < MOST_CHUNKS:
            few.append(name)
            room -= width
    reason = (
        f"too many terms were left for {analysis.design.rows:,} rows, "
        f"so only the {len(few)} most relevant features stay"
    )
    return [
        Decision(name, Action.DROP, Step.SIZE, reason, {"top": len(few)})
        for name in reversed(analysis.most_relevant(kept))
        if name not in few
    ]


def without(kept: Names, names: Collection[str]) -> Names:
    gone = set(names)
    return tuple(name for name in kept if name not in gone)
