"""How good the model is, beside two simpler rivals."""

import streamlit as st

from workbench.sequences.scores import Score
from workbench.sequences.training import Model
from workbench.ui.sequences.training import show_curve


def _rivals(model: Model) -> dict[str, Score]:
    found = model.evaluation
    return {
        "This model": found.lstm,
        "Logistic regression": found.logistic,
        "Majority class": found.majority,
    }


def show_scores(model: Model) -> None:
    scores = [
        f"{name} **AUC {score.auc:.2f}**, accuracy {score.accuracy:.0%}"
        for name, score in _rivals(model).items()
    ]
    st.markdown(
        f"On {len(model.split.held_out):,} held-out ids: " + " · ".join(scores),
        help="The model never saw these ids. AUC is the chance that it ranks a positive id above "
        "a negative one: 0.5 is a coin toss and 1 is perfect. Intervals are under Model.",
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
    st.caption(
        f"Seed {model.seed}: {len(split.fitting):,} ids to learn from, {len(split.stopping):,} to "
        f"decide when to stop and {len(split.held_out):,} held out. The scores are those of epoch "
        f"{model.best_epoch} of {len(model.curve)}. Logistic regression uses each id's mean, last "
        "value and trend."
    )
