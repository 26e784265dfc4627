"""`reproduce.R`: refits the final model from `subset.csv`, as someone who works in R would."""

from collections.abc import Iterator
from itertools import product

from workbench.export.r_text import literal, plain_names
from workbench.export.subset import confirmation_column, subset_columns
from workbench.export.templating import render
from workbench.inference.comparison import Comparison
from workbench.inference.recipe import Recipe
from workbench.models.sampling.groups import MOST_CORRECTED
from workbench.models.transforms import LOG
from workbench.selection.preparation.codings import CategoryCoding, NumberCoding, ValueCoding

_LABELS = "cluster", "within", "strata", "random", "random_2"


def r_script(comparison: Comparison) -> str:
    recipe, study = Recipe.of(comparison), comparison.study
    marks = [confirmation_column(study)] if comparison.confirmed else []
    model = _Model(recipe, plain_names([*subset_columns(study), *marks]))
    return render(
        "reproduce.R.jinja",
        r=literal,
        recipe=recipe,
        model=model,
        role={role: model.names[column] for role, column in recipe.roles.items()},
        mark=marks and model.names[marks[0]],
        changes=[f"We {step.done!s}." for step in study.table.steps],
        has_many_groups=study.outcome.sampling.unit_count > MOST_CORRECTED,
    )


class _Model:
    """The pieces of R code that depend on the columns."""

    def __init__(self, recipe: Recipe, names: dict[str, str]) -> None:
        self._recipe, self.names = recipe, names
        self._codings = {one.name: one for one in (*recipe.outcome, *recipe.features)}
        self.response = self.scaled(recipe.outcome[0].name)

    @property
    def text_columns(self) -> list[str]:
        coded = [n for n, one in self._codings.items() if not isinstance(one, NumberCoding)]
        labels = [column for role, column in self._recipe.roles.items() if role in _LABELS]
        return [self.names[name] for name in dict.fromkeys([*coded, *labels])]

    def preparation(self) -> Iterator[str]:
        for name, one in self._codings.items():
            column = f"d${self.names[name]}"
            if isinstance(one, ValueCoding):
                found = f"match({column}, {literal(one.codes)})"
                yield f"{column} <- {literal(one.codes.values())}[{found}]"
            elif isinstance(one, CategoryCoding):
                for into in dict.fromkeys(one.merged.values()):
                    merged = [level for level, own in one.merged.items() if own == into]
                    yield f"{column}[{column} %in% {literal(merged)}] <- {literal(into)}"
                if one.blank is not None:
                    yield f"{column}[is.na({column})] <- {literal(one.blank)}"
                yield f"{column} <- factor({column}, {literal(one.levels)})"
            elif isinstance(one, NumberCoding) and one.median is not None:
                yield f"{column}[is.na({column})] <- {literal(one.median)}  # the median"

    def is_logged(self, name: str) -> bool:
        return isinstance(one := self._codings.get(name), NumberCoding) and one.scale is LOG

    def scaled(self, name: str) -> str:
        return f"log({self.names[name]})" if self.is_logged(name) else self.names[name]

    def terms(self) -> Iterator[str]:
        """In the order of the report's table."""
        recipe = self._recipe
        yield from (self.scaled(one.name) for one in recipe.features)
        for shape in recipe.shapes:
            if shape[1:]:
                yield from (f"I({a} * {b})" for a, b in product(*map(self._factors, shape)))
            else:
                yield f"bend({self.scaled(shape[0])}, {literal(recipe.knots[shape[0]])})"

    def _factors(self, name: str) -> list[str]:
        if isinstance(one := self._codings[name], CategoryCoding):
            return [f"({self.names[name]} == {literal(level)})" for level in one.levels[1:]]
        return [f"({self.scaled(name)} - {literal(self._recipe.origins[name])})"]
