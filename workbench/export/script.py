"""`reproduce.py`: refits the final model from `subset.csv` with pandas and statsmodels alone."""

from pprint import pformat

from workbench.export.subset import confirmation_column, subset_columns
from workbench.export.templating import render
from workbench.inference.comparison import Comparison
from workbench.inference.recipe import Recipe
from workbench.models.sampling.groups import MOST_CORRECTED
from workbench.models.transforms import LOG
from workbench.selection.preparation.codings import CategoryCoding, NumberCoding, ValueCoding

# The script's name for each of a recipe's particulars.
_PARTICULARS = {
    "REDUNDANT": "redundant",
    "SEPARATED": "unbounded",
    "NO_ERROR": "without_error",
    "IMPUTED": "imputed",
}


def reproduce_script(comparison: Comparison) -> str:
    recipe, study = Recipe.of(comparison), comparison.study
    marks = [confirmation_column(study)] if comparison.confirmed else []
    constants = _constants(recipe, subset_columns(study) + marks, *marks)
    constants = {"CHANGES": [f"We {step.done!s}." for step in study.table.steps], **constants}
    # Users' names reach the script only as Python literals.
    literals = {
        name: pformat(value, width=80, sort_dicts=False, compact=True)
        for name, value in constants.items()
        if value not in (None, [], {}) or name == "FEATURES"
    }
    return render(
        "reproduce.py.jinja", constants=literals, recipe=recipe, most_corrected=MOST_CORRECTED
    )


def _constants(recipe: Recipe, columns: list[str], mark: str | None = None) -> dict[str, object]:
    categories = [one for one in recipe.features if isinstance(one, CategoryCoding)]
    numbers = [one for one in (*recipe.features, *recipe.outcome) if isinstance(one, NumberCoding)]
    particulars = {
        constant: {title: getattr(one, field) for title, one in recipe.row_sets.items()}
        for constant, field in _PARTICULARS.items()
    }
    return {
        "RESPONSE": recipe.outcome[0].name,
        "FEATURES": [one.name for one in recipe.features],
        "COLUMNS": columns,
        **{role.upper(): column for role, column in recipe.roles.items()},
        "CODES": {one.name: one.codes for one in recipe.outcome if isinstance(one, ValueCoding)},
        "LEVELS": {one.name: list(one.levels) for one in categories},
        "MERGED": {one.name: one.merged for one in categories if one.merged},
        "BLANKS": {one.name: one.blank for one in categories if one.blank is not None}
        | {one.name: one.median for one in numbers if one.median is not None},
        "LOGGED": [one.name for one in numbers if one.scale is LOG],
        **{name.upper(): value for name, value in recipe.family_values.items()},
        "SHAPES": list(recipe.shapes),
        "KNOTS": recipe.knots,
        "ORIGINS": recipe.origins,
        "CONFIRMATION": mark,
        "LEVEL": recipe.level,
        "K": recipe.adjustment and recipe.adjustment.k,
        "SIGMA": (recipe.adjustment and recipe.adjustment.sigma) or None,
        "CORRECTIONS": recipe.corrections,
        **{name: by_title for name, by_title in particulars.items() if any(by_title.values())},
    }
