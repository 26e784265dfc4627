"""How good the model is, beside two simpler rivals."""

import streamlit as st

from workbench.sequences.model import Model
from workbench.sequences.scores import Score
from workbench.ui.sequences.training import show_curve


def _rivals(model: Model) -> dict[str, Score]:
    found = model.evaluation
    return {
        "Network": found.lstm,
        "Simple model": found.logistic,
        "Both together": found.both,
        "Majority class": found.majority,
    }


def show_verdict(model: Model) -> None:
    headline, figures = model.evaluation.verdict
    st.markdown(
        f"**{headline}:** {figures}.",
        help="The simple model is a logistic regression on each id's mean, last value and trend. "
        "AUC is the chance that a model ranks an id with the event above one without, among ids "
        "it never saw: 0.5 is a coin toss and 1 is perfect. Where the simple model wins, the "
        "attention misses part of the picture, and the wizard may serve you better.",
    )


def show_model(model: Model) -> None:
    split, rivals = model.split, _rivals(model)
    st.table(
        {
            "Held-out ids": list(rivals),
            "AUC (95% interval)": [
                "{:.3f} ({:.3f} to {:.3f})".format(s.auc, *s.auc_interval) for s in rivals.values()
            ],
            "Accuracy": [f"{score.accuracy:.1%}" for score in rivals.values()],
            "Log loss": [f"{score.loss:.3f}" for score in rivals.values()],
        }
    )
    show_curve(list(model.curve), "sequences_curve")
    folds = (
        f" The table pools the {len(model.judged):,} ids held out in {model.folds} such folds. "
        f"On the first fold's alone, the network's AUC is {model.test_auc:.3f}."
        if model.folds > 1
        else ""
    )
    st.caption(
        f"With seed {model.seed}, the network learned from {len(split.fitting):,} ids, used "
        f"{len(split.stopping):,} to choose epoch {model.best_epoch} of {len(model.curve)}, and "
        f"never saw {len(split.held_out):,}.{folds}"
    )
