"""The folded "How to read this"."""

import streamlit as st

from sample_data import churn
from workbench.messages.wording import joined

_GUIDE = """
**Two models.** The network (an LSTM, which reads each id's rows in order) predicts the label, and
shares out 100% of its attention among each id's rows. Before training, every row gets the same
share. The simple model is a logistic regression on each id's mean, last value and trend. Both are
judged on ids that they never saw; in a small table, every id takes that part once. All of this
describes what goes with the label. It does not show what causes it.

**Ranking.** The first check asks whether the classes differ in an attribute: in its level (higher
or lower), in its trend (rising or falling), or in the values that get the attention. A bar past the
dashed line is more than chance would give. The second check shuffles the attribute among the
held-out ids: if the two models together then predict worse, they needed it. An attribute that
passes both is **confirmed**, and **≠** marks one that passes only one. Both checks leave blanks
aside, and a warning says when being missing goes with the label.

**Grid.** Each matrix crosses the values of two attributes. Below the diagonal, a cell shows the
share of a class's attention that fell on that pair of values (its heat); before training, that is
the share of its rows. Above, it shows how much that share varies over time. The diagonal shows
single attributes. Purple, with a + where strong, is the event and green the other class.
**Difference** is the event's class minus the other, so it is below zero where the other
class has more heat, or varies more. Each class counts equally, whatever its size. The scale is
logarithmic, so faint cells are very small. The smaller class varies more by chance alone.

**Paths.** Each row of the grid has small ones beside it, with their strongest lines only.
Each column is a time step and each row a value, with high values at the top. A line
joins one id's consecutive rows in the slice, so it can skip steps. A curve stays at the same value.
The colours are those of the grid.

**Before you publish.** Press **Train again** a few times, which takes a new seed each time. Report
what the seeds agree on (under Seeds), with the held-out AUC and its interval (under Model).
"""


def show_guide(for_sample: bool) -> None:
    with st.expander("How to read this"):
        st.markdown(_GUIDE)
        if for_sample:
            first, *_, last = churn.PLANTED_MONTHS
            st.markdown(
                "**This sample is synthetic.** Churn was made to depend on "
                f"{joined(churn.PLANTED_ATTRIBUTES)} in months {first} to {last}, and on nothing "
                f"else. {churn.BYSTANDER} follows usage without having any effect."
            )
