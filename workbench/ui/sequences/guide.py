"""The folded "How to read this"."""

import streamlit as st

from sample_data import churn
from workbench.wording import joined

_GUIDE = """
**Attention.** The model (an LSTM, a neural network that reads each id's rows in order) predicts the
label, and shares out 100% of its attention among each id's rows. Before training, every row gets
the same share. All of this describes what goes with the label. It does not show what causes it.

**Ranking.** The gap is how differently the two classes' attention falls on an attribute's values:
0% if alike, 100% if they have no value in common. The bar is what remains after taking off the gap
that chance alone gives, and names in bold are clearly past chance.
As a second check, each attribute is shuffled among the held-out
ids: if predictions get worse, the model needed it. **≠** marks where the two checks disagree.

**Grid.** Each matrix crosses the values of two attributes. Below the diagonal, a cell shows the
share of a class's attention that fell on that pair of values (its heat); before training, that is
the share of its rows. Above, it shows how much that share varies over time. The diagonal shows
single attributes. Purple, with a + where strong, is the positive class and green the negative.
**Difference** is the positive class minus the negative, so it is below zero where the negative
class has more heat, or varies more. Each class counts equally, whatever its size. The scale is
logarithmic, so faint cells are very small. The smaller class varies more by chance alone.

**Paths.** Each column is a time step and each row a value, with high values at the top. A line
joins one id's consecutive rows in the slice, so it can skip steps. A curve stays at the same value.
The colours are those of the grid.

**Before you publish.** Train with a few seeds and report what they agree on, with the held-out AUC
and its interval (under Model).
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
