"""Starting the training, watching it and stopping it."""

import pandas as pd
import streamlit as st

from charts.sequence_lines import learning_figure
from workbench.errors import WorkbenchError
from workbench.sequences.events import Events
from workbench.sequences.fitting import MOST_EPOCHS, Epoch, require_jax
from workbench.sequences.split import require_enough_ids
from workbench.sequences.training_job import TrainingJob
from workbench.ui.figures import show_figure
from workbench.ui.sequences.work import Work, kept


def why_not_train(events: Events) -> str | None:
    try:
        require_enough_ids(events)
        require_jax()
    except WorkbenchError as problem:
        return f"{problem} Attention from your own model needs no training: name its column above."
    return None


def training_controls(work: Work, events: Events, again: bool) -> None:
    with st.popover("Options"):
        seed = st.number_input(
            "Seed",
            0,
            2**31 - 1,
            work.next_seed if again else 0,
            help="It decides which ids are held out and where learning starts, and moves on after "
            "each training. Trust what several seeds agree on, and do not report only the best.",
            # A new key gives the widget its new default.
            **kept(f"seed_{work.trained.token if again and work.trained else work.token}"),
        )
        epochs = st.number_input("Most epochs", 1, 1000, MOST_EPOCHS, **kept("epochs"))
    if st.button(
        "Train again" if again else "Train the model",
        type="secondary" if again else "primary",
        key="sequences_train",
    ):
        work.job, work.problem, work.partial = TrainingJob(events, seed, epochs), None, None
        st.rerun()


@st.fragment(run_every=0.5)
def show_progress(job: TrainingJob) -> None:
    job.keep_alive()
    if job.done:
        st.rerun()
    st.progress(job.progress, f"{job.stage}…")
    show_curve(list(job.curve), "sequences_live_curve")
    # Not in the top corner, where a late click would land on a button of the finished page.
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Stop", on_click=job.stop, disabled=job.stopping, key="sequences_stop")
        folds = (
            f"Each id is held out once, in {job.folds} folds, and the curve is that of the first. "
            if job.folds > 1
            else ""
        )
        st.caption(
            f"{folds}Training stops by itself once the solid line no longer falls. "
            "Stop ends it sooner, and what has been learned so far can still be used."
        )


def show_curve(curve: list[Epoch], key: str) -> None:
    frame = pd.DataFrame(map(vars, curve), columns=["number", "fitting_loss", "stopping_loss"])
    show_figure(learning_figure(frame.astype(float)), key)
