"""The size check: 7 ± 2 chunks, and the cheapest ways to get there."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.models.least_squares.collinearity import drop_costs
from workbench.selection.analysis import TIE_DIGITS, Analysis, Names
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.settings import MOST_CHUNKS
from workbench.selection.study import Study
from workbench.selection.suggestions import without

# Each step of the elimination refits, so relevance thins a very long list first.
_MOST_REFITTED = 60


def cheapest_drop(study: Study) -> Decision | None:
    """The drop that loses the least R² and leaves one chunk fewer."""
    loose = _loose(study)
    return _cheapest(study.analysis, study.kept_names, loose) if loose else None


def drops_to_size(study: Study) -> list[Decision]:
    """The cheapest drop again and again, until the chunks are few enough."""
    analysis, excess = study.analysis, study.chunk_count - MOST_CHUNKS
    loose = _loose(study)

    def compute() -> list[Decision]:
        thinned = min(max(len(loose) - _MOST_REFITTED, 0), max(excess, 0))
        drops = [_least_relevant(name) for name in loose[:thinned]]
        kept, left = without(study.kept_names, loose[:thinned]), loose[thinned:]
        while left and len(drops) < excess:
            drops.append(_cheapest(analysis, kept, left))
            kept, left = (without(names, [drops[-1].feature]) for names in (kept, left))
        return drops

    return analysis.cache.get(("size", study.kept_names, loose, excess), compute)


def name_chunk(study: Study, name: str, features: Sequence[str]) -> Study:
    if not name.strip() or len(features) < 2:
        raise WorkbenchError("A chunk needs a name and at least two features.")
    return _assign(study, name.strip(), features, "known as one thing")


def dissolve_chunk(study: Study, name: str) -> Study:
    return _assign(study, "", study.chunks[name], f"no longer part of '{name}'")


def _assign(study: Study, chunk: str, features: Sequence[str], reason: str) -> Study:
    return study.decide(
        Decision(f, Action.CHUNK, Step.SIZE, reason, subject=chunk) for f in features
    )


def _loose(study: Study) -> Names:
    """The kept features that are a chunk by themselves, the least relevant first."""
    bound = [name for members in study.chunks.values() if len(members) > 1 for name in members]
    return tuple(reversed(study.analysis.most_relevant(without(study.kept_names, bound))))


def _least_relevant(name: str) -> Decision:
    return Decision(name, Action.DROP, Step.SIZE, "the least relevant of too many features")


def _cheapest(analysis: Analysis, kept: Names, candidates: Names) -> Decision:
    solution = analysis.solve(kept)
    if solution is None:
        return _least_relevant(candidates[0])
    costs = dict(zip(kept, drop_costs(solution).round(TIE_DIGITS), strict=True))
    name = min(candidates, key=costs.__getitem__)
    reason = f"the cheapest drop towards a smaller model (R² falls by {costs[name]:.4f})"
    return Decision(name, Action.DROP, Step.SIZE, reason)
