"""Where to look: the ranked attributes in words and bars, and attention over time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from charts.sequence_lines import moments_figure
from charts.sequence_ranking import ranking_figure
from workbench.messages.wording import joined
from workbench.sequences.attention import Attention
from workbench.sequences.moments import last_visits_in_focus, moments, read_moments
from workbench.sequences.ranking import disagreeing, read_disagreements
from workbench.sequences.slices import Cut, Slice
from workbench.sequences.stability import read_stability, stability
from workbench.ui.figures import show_figure
from workbench.ui.sequences.work import Viewing, kept
from workbench.ui.text import literal

# The fewest and the most. Every bar has its reading as a tooltip.
_READINGS = 4, 8


def show_ranking(
    attention: Attention, cut: Cut, ranking: pd.DataFrame, rankings: Mapping[int, pd.DataFrame]
) -> None:
    model = attention.model
    confirmed = ranking["confirmed"].sum() if model else 0
    clear = ranking[ranking["stands_out"]].head(np.clip(confirmed, *_READINGS))
    doubts = disagreeing(clear).map({True: " Not confirmed (≠).", False: ""})
    lines = [
        f"**{literal(name)}**: {literal(text)}{doubt}"
        for name, text, doubt in zip(clear.index, clear["reading"], doubts, strict=True)
    ]
    lines = lines or ["No attribute's values differ between the classes by more than chance."]
    if not attention.is_even and not (model and model.evaluation.network_is_weak):
        lines.append(literal(read_moments(attention.slice(replace(cut, attention=(0.0, 1.0))))))
    st.markdown("  \n".join(lines))
    if rankings:
        st.caption(literal(read_stability(rankings)))
    show_figure(ranking_figure(ranking.assign(disagrees=disagreeing(ranking))), "sequences_ranking")
    if model:
        notes = [
            "A name in bold is confirmed: it passes both checks.",
            *read_disagreements(ranking),
        ]
        if not attention.is_whole(cut):
            notes.append(
                "The shuffling check covers every event at the best epoch, not this slice."
            )
        st.caption(literal(" ".join(notes)))


def show_seeds(rankings: Mapping[int, pd.DataFrame]) -> None:
    table = stability(rankings)
    ranks = zip(table["best"], table["worst"], strict=True)
    st.markdown(literal(read_stability(rankings)))
    st.caption(
        f"The seeds ({joined([str(seed) for seed in rankings], 12)}) all use the same ids, so "
        "their agreement does not show that new data would agree."
    )
    st.table(
        {
            "Attribute": [literal(name) for name in table.index],
            "Confirmed by": [f"{count} of {len(rankings)} seeds" for count in table["confirmed"]],
            "Rank": [str(best) if best == worst else f"{best} to {worst}" for best, worst in ranks],
        }
    )


def show_moments(viewing: Viewing, view: Slice) -> None:
    events = view.events
    from_last = bool(np.ptp(events.step[events.starts + events.lengths - 1])) and st.checkbox(
        "Count back from each id's last visit",
        last_visits_in_focus(viewing.attention.slice(Cut())) > 0,
        **kept(f"{viewing.token}_from_last"),
    )
    found = moments(view, from_last)
    negative, positive = 100 * found.heat
    series = {
        events.classes.title(True): list(positive),
        events.classes.title(False): list(negative),
        "even attention": list(100 * found.even),
    }
    figure = moments_figure(found.labels, "visit" if from_last else events.timeline.name, series)
    show_figure(figure, "sequences_moments")
    st.caption(
        "This is where the model looked. An LSTM remembers earlier steps, so attention can fall on "
        "the end of a stretch that mattered, or just after it."
    )
