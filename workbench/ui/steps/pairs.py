"""Step 3: of two features that say the same thing, keep one."""

import streamlit as st

from workbench.figures import features, pairs
from workbench.messages.wording import counted
from workbench.selection import Action, Decision, Step
from workbench.selection.advice import cautions
from workbench.selection.advice.costs import cost_of, cost_of_toggling, pair_choice
from workbench.selection.rules.pair_search import PairSearch, cluster_of
from workbench.selection.rules.recommended import Repeated
from workbench.selection.rules.thresholds import Pairs
from workbench.selection.settings import WIDE
from workbench.study import Study
from workbench.ui.figures import Mark, show_figure
from workbench.ui.state import change_study, current_study
from workbench.ui.steps import advice, feature
from workbench.ui.steps.frame import (
    Heading,
    aside,
    decision_button,
    figure_and_panel,
    guide,
    say,
)
from workbench.ui.steps.pins import pin_box
from workbench.ui.text import literal, show_warning
from workbench.ui.view import view
from workbench.ui.widgets import bound, button_about, take_text

# With a longer queue than this, the obvious next action is to resolve it all.
_LONG_QUEUE = 8
Pair = tuple[str, str]

_GUIDE = """
Each cell is the correlation between two kept features: the more it stands out from the page, the
stronger. Similar features are placed next to each other, and the **gap** between neighbours closes
as they grow alike, so a solid block is a group that says one thing. Hover for the sign; click to
open the pair.

Beside each row are its correlation with the response and its **VIF**: how many times its overlap
with all the others inflates the variance of its coefficient. Above 5 (marked !) the interval is
much wider than it need be.

The suggestion keeps the feature that does more beside all the others, and keeps both when each
adds something. Prefer the other one when it is easier to measure or to explain: the advice then
finds the best set without the one that you dropped.
"""


def render() -> None:
    study = current_study()
    heading = Heading(3, "Which variables say the same thing?")
    with st.spinner("Finding the pairs…"):
        search = _rule(study).search(study.situation)
    pair = _open_pair(study, search)
    heading.buttons(next_is_primary=not search.drops)
    if feature.needs_features(study, 1, "the matrix needs at least one", Step.PAIRS):
        return
    figure, panel = figure_and_panel()
    with figure:
        wide = len(study.kept_names) > WIDE
        with st.container(key="notices_pairs"):
            with st.spinner("Ordering the features…"):
                start, shown = pairs.window(study, view().window, pair)
            if wide:
                overview = pairs.overview_figure(study, start)
                show_figure(overview, "overview", lambda m: _move_window(m["place"]), "content")
        show_figure(pairs.matrix_figure(study, shown, pair), "matrix", _open_clicked, "content")
        if wide:
            label, last = f"Show {WIDE} features, starting at", len(study.kept_names) - WIDE + 1
            st.slider(label, 1, last, **bound("window", start + 1, _move_window))
        feature.bring_back(study, Step.PAIRS)
        guide(_GUIDE)
    with panel:
        advice.advice_switch(study)
        if not study.rules.recommends:
            advice.rule_slider(study, "max_correlation", "Too alike: strength above", (0.5, 0.7))
        with st.container(gap="xsmall"):
            _queue(study, search, pair)
        with st.container(gap="xsmall"):
            if pair:
                _pair_card(study, pair, search)
            _flag_overlap(study, search)


def _rule(study: Study) -> Repeated | Pairs:
    rules = study.rules
    return Repeated.under(rules) if rules.recommends else Pairs(rules.max_correlation)


def _queued(study: Study, search: PairSearch) -> list[Pair]:
    return [(study.features[pair.keep], study.features[pair.drop]) for pair in search.drops]


def _open_pair(study: Study, search: PairSearch) -> Pair | None:
    """The pair that the person opened, or else the first in the queue."""
    chosen = view().pair
    if chosen and not set(chosen) & set(study.dropped):
        return chosen
    return next(iter(_queued(study, search)), None)


def _open(pair: Pair | None) -> None:
    view().pair, view().window = pair, None


def _open_clicked(mark: Mark) -> None:
    if mark["first"] != mark["second"]:
        first, second = current_study().analysis.most_relevant([mark["first"], mark["second"]])
        view().pair = first, second


def _move_window(first: int) -> None:
    view().window = first - 1


def _queue(study: Study, search: PairSearch, pair: Pair | None) -> None:
    queue, limit = _queued(study, search), study.rules.max_correlation
    if not queue:
        say(f"No open pair is above {limit:g}. Click a cell to look at any pair.")
        if pair is None and len(study.kept_names) > 1:
            first, second = study.analysis.most_relevant(study.kept_names)[:2]
            st.button("Choose a pair by name", on_click=_open, args=((first, second),))
        return
    everything = _rule(study).resolve(study.situation, search.drops)
    say(
        f"{counted(search.count, 'open pair')} above {limit:g}. With all the suggestions, "
        f"{cost_of(study, everything)}."
    )
    if len(queue) > 1:
        following = queue[(queue.index(pair) + 1) % len(queue) if pair in queue else 0]
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            label = f"Resolve all: drop {len(queue):,}"
            decision_button(label, everything, "resolve_all", primary=len(queue) > _LONG_QUEUE)
            st.button("Skip pair", key="repeatable_skip", on_click=_open, args=(following,))


def _pair_card(study: Study, pair: Pair, search: PairSearch) -> None:
    analysis, (first, second) = study.analysis, pair
    kept = analysis.most_relevant(study.kept_names)
    box = f"why_{analysis.position[first]}_{analysis.position[second]}"
    for side, column in enumerate(st.columns(2, gap="xsmall")):
        other = pair[1 - side]

        def choose(name: str, side: int = side, other: str = other) -> None:
            _open((other, name) if side else (name, other))

        label = f"{'AB'[side]}: relevance {analysis.relevance_of(pair[side]):.2f}"
        column.selectbox(
            label, [n for n in kept if n != other], **bound(f"pair_{side}", pair[side], choose)
        )
        with column:
            pin_box(study, pair[side], Step.PAIRS, f"pin_{side}", "Must stay", box)
    show_figure(features.scatter_figure(study, first, second, height=130), "scatter")
    queue = _queued(study, search)
    suggested = search.drops[queue.index(pair)] if pair in queue else None
    advised = _rule(study).resolve(study.situation, [suggested])[0] if suggested else None
    aside(_verdict(study, pair, advised))

    def answer(keep: str, drop: str, both: bool) -> None:
        reason = take_text(box)
        decision = pair_choice(study, keep, drop, both, reason)
        if advised and keep == first and not both and not reason:
            decision = advised
        change_study(lambda now: now if drop in now.dropped else now.decide([decision]))
        _open(None)

    lead = suggested is not None and len(queue) <= _LONG_QUEUE
    for key, keep, drop, primary in (
        ("keep_a", first, second, lead),
        ("keep_b", second, first, False),
    ):
        label, look = literal(f"Keep {keep}"), "primary" if primary else "secondary"
        button_about(pair, label, key, answer, keep, drop, False, type=look, width="stretch")
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        button_about(pair, "Keep both", "keep_both", answer, first, second, True)
        feature.reason_box("pair_reason", box)
    if suggested and 1 < len(cluster := cluster_of(suggested.keep, search.drops)) < len(queue):
        drops = _rule(study).resolve(study.situation, cluster)
        decision_button(
            f"Resolve this cluster: drop {len(drops):,}",
            drops,
            "cluster",
            help=cost_of(study, drops),
        )
    aside(" ".join(caution.message for caution in cautions.doubtful_pairs(analysis, [pair])))
    aside(features.sample_note(study))


def _verdict(study: Study, pair: Pair, advised: Decision | None) -> str:
    first, second = pair
    strength = f"Strength {abs(study.analysis.strength_between(*pair)):.2f}."
    if study.rules.recommends:
        lead = f"B {advised.reason}." if advised else strength
        return f"{lead} {advice.reasons(study).about_pair(first, second)}"
    return (
        f"{strength} Keeping A, {cost_of_toggling(study, second)}; keeping B, "
        f"{cost_of_toggling(study, first)}."
    )


def _flag_overlap(study: Study, search: PairSearch) -> None:
    if search.drops:
        return
    if study.rules.recommends:
        reasons, limit = advice.reasons(study), study.rules.max_correlation
        for first, second in reasons.close_members(study.kept_names, limit)[:3]:
            strength = abs(study.analysis.strength_between(first, second))
            verdict = reasons.about_pair(first, second)
            aside(f"'{first}' and '{second}' overlap ({strength:.2f}). {verdict}")
        return
    for caution in cautions.overlapping(study.analysis, study.kept_names, most=2):
        drop = Decision(caution.feature, Action.DROP, Step.PAIRS, caution.message.rstrip("."))
        show_warning(f"{caution.message} Without it, {cost_of(study, [drop])}.")
        key = f"overlap_{study.analysis.position[caution.feature]}"
        decision_button(f"Drop {caution.feature}", [drop], key)
