"""A t-SNE run's progress and Stop button. Its ticks also tell the run that someone is watching."""

import math

import streamlit as st

from workbench.projector.exploration import Exploration
from workbench.projector.layout import Recipe
from workbench.projector.tsne import STEPS
from workbench.projector.tsne_job import TsneJob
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

    st.progress(min((job.share_done for job in jobs), default=0.0), _status(jobs))
    st.button("Stop", on_click=_stop, args=(explorations,), key="projector_stop")
    # A tick would close the dialog, or hand over one of its files twice.
    if not fields.value("dialog_open"):
        tick()


def _status(jobs: list[TsneJob]) -> str:
    """Of two runs, the one that is further behind decides."""
    if any(job.waiting for job in jobs):
        return "Waiting for another t-SNE to end…"
    step = min((job.step for job in jobs), default=0)
    if not step:
        return "Finding neighbours…"
    left = [job.seconds_left for job in jobs if job.seconds_left is not None]
    estimate = f", {time_left(max(left))}" if len(left) == len(jobs) else ""
    return f"Step {step} of {STEPS}{estimate}"


def time_left(seconds: float) -> str:
    """Rounded no finer than the estimate deserves."""
    if seconds > 90:
        return f"about {round(seconds / 60)} min left"
    unit = 5 if seconds <= 30 else 10
    return f"about {unit * max(1, math.ceil(seconds / unit))} s left"


def _stop(explorations: list[Exploration]) -> None:
    for one in explorations:
        if one.job:
            one.job.stop()


def _forget(explorations: list[Exploration], recipe: Recipe) -> None:
    for one in explorations:
        one.forget(recipe)
