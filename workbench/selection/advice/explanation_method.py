"""How a model to explain with was found, for the methods paragraph."""

from workbench.messages import references
from workbench.messages.text import Cited, Name, Text, names
from workbench.selection.advice import explanation
from workbench.selection.settings import VIF_LIMIT


def explanation_method(found: explanation.Explanation) -> Text:
    measure = found.rowset.objective.measure
    overlap = f"We considered only sets with no variance inflation factor over {VIF_LIMIT:g}."
    if found.together:
        overlap = (
            f"Of the sets with no variance inflation factor over {VIF_LIMIT:g}, the best that we "
            f"found fell short by {found.together_gain:.2f} in {measure}, so we allowed the "
            "features to overlap."
        )
    derived = (
        Text(" ", Name(name), " is a function of ", Name(one.source), ", which stood for both.")
        for name, one in found.derived.items()
        if one.source in found.names
    )
    fragile = Text(" We passed over ", names(found.few_rows), ", whose gain rested on a few rows.")
    return Text(
        "We then searched by adding, removing and exchanging features for the set of "
        f"{found.limit} with the smallest deviance after a penalty of "
        f"{found.criterion.per_column:.3g} for each term (less for a category's further levels), ",
        Cited("corrected for small samples", references.HURVICH_1989),
        f". A feature was charged no less than a gain of {explanation.FEATURE_WORTH:g} in "
        f"{measure} is worth, except in a very weak or very close fit. ",
        overlap,
        *derived,
        fragile * bool(found.few_rows),
    )
