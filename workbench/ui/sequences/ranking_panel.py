"""Where to look: the ranked attributes in words and bars, and attention over time."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from charts.sequence_lines import moments_figure
from charts.sequence_ranking import ranking_figure
from workbench.sequences.attention import Attention, Cut, Slice
from workbench.sequences.heat import step_heat
from workbench.sequences.ranking import disagreeing, read_disagreements
from workbench.sequences.readings import even_step_heat, read_moments
from workbench.ui.figures import show_figure
from workbench.ui.text import literal

_MOST_READINGS = 5


def show_ranking(attention: Attention, cut: Cut, ranking: pd.DataFrame) -> None:
    clear = ranking[ranking["stands_out"]].head(_MOST_READINGS)
    doubts = disagreeing(clear).map({True: " Shuffling does not confirm it (≠).", False: ""})
    lines = [
        f"**{literal(name)}**: {literal(text)}{doubt}"
        for name, text, doubt in zip(clear.index, clear["reading"], doubts, strict=True)
    ]
    lines = lines or ["No attribute differs between the classes by more than chance."]
    if not attention.is_even:
        lines.append(literal(read_moments(attention.slice(replace(cut, attention=(0.0, 1.0))))))
    st.markdown("  \n".join(lines))
    show_figure(ranking_figure(ranking.assign(disagrees=disagreeing(ranking))), "sequences_ranking")
    if attention.model:
        notes = read_disagreements(ranking)
        if not attention.is_whole(cut):
            notes.append(
                "The shuffling check covers every event at the best epoch, not this slice."
            )
        st.caption(literal(" ".join(notes)))


def show_moments(attention: Attention, view: Slice) -> None:
    classes = attention.events.classes
    negative, positive = 100 * step_heat(view)
    series = {
        classes.title(True): list(positive),
        classes.title(False): list(negative),
        "even attention": list(100 * even_step_heat(view)),
    }
    figure = moments_figure(view.step_labels, attention.events.timeline.name, series)
    show_figure(figure, "sequences_moments")
    st.caption(
        "Where the model looked. An LSTM remembers earlier steps, so attention can fall on the "
        "end of a stretch that mattered, or just after it."
    )
