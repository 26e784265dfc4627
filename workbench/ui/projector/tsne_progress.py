"""A t-SNE run's progress and Stop button. Its ticks also tell the run that someone is watching."""

import streamlit as st

from workbench.projector.exploration import Exploration
from workbench.projector.layout import Recipe
from workbench.projector.tsne import STEPS
from workbench.ui.projector import fields

_TICK_SECONDS = 0.8


def is_running(explorations: list[Exploration]) -> bool:
    return any(one.job and one.job.running for one in explorations)


def show(explorations: list[Exploration], recipe: Recipe, was_running: bool) -> None:
    """`was_running` is from before the picture was taken, so that the last one is never missed."""
    jobs = [one.job for one in explorations if one.job]
    if not was_running:
        if not all(one.layout and one.layout.recipe == recipe for one in explorations):
            st.caption("t-SNE has no picture yet, so the earlier view stays.")
        st.button("Run again", on_click=_forget, args=(explorations, recipe))
        return

    drawn = [True]

    @st.fragment(run_every=_TICK_SECONDS)
    def tick() -> None:
        if not drawn:
            st.rerun()
        drawn.clear()

    step = sum(job.step for job in jobs) // max(1, len(jobs))
    text = f"Step {step} of {STEPS}" if step else "Finding neighbours…"
    if any(job.waiting for job in jobs) and not step:
        text = "Waiting for another t-SNE to end…"
    st.progress(step / STEPS, text)
    st.button("Stop", on_click=_stop, args=(explorations,), key="projector_stop")
    # A tick would close the dialog, or hand over one of its files twice.
    if not fields.value("dialog_open"):
        tick()


def _stop(explorations: list[Exploration]) -> None:
    for one in explorations:
        if one.job:
            one.job.stop()


def _forget(explorations: list[Exploration], recipe: Recipe) -> None:
    for one in explorations:
        one.forget(recipe)
