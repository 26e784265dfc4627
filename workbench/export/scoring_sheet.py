"""A sheet whose formulas score one new row. No name or level is ever part of a formula."""

from typing import Any

import numpy as np

from workbench.export.spreadsheet import write_text
from workbench.inference.comparison import Comparison
from workbench.inference.equation import Equation, Factor
from workbench.inference.performance import horizon_of
from workbench.inference.prediction import mean_factor, needed_variables
from workbench.models.families.baseline import Baseline
from workbench.models.variables import Variable
from workbench.results.naming import Naming, said
from workbench.results.tables.equation import predictor_names, product_text
from workbench.selection.preparation.codings import CategoryCoding, NumberCoding

_HOW = (
    "Type a new row's values into column B. #N/A means that one is blank, or is an unknown level."
)


def _cell(row: int, column: int) -> str:
    from xlsxwriter.utility import xl_rowcol_to_cell

    return str(xl_rowcol_to_cell(row, column))


class ScoringSheet:
    """From the top: the values, the predictions, the equation and the levels."""

    def __init__(self, comparison: Comparison, cells: Any, bold: object) -> None:
        self._study, self._fit, self._cells, self._bold = (
            comparison.study,
            comparison.after.fit,
            cells,
            bold,
        )
        self._naming, self._equation = Naming(self._study), Equation.of(self._fit)
        self._variables = needed_variables(self._fit)
        self._inputs = {variable.name: 3 + place for place, variable in enumerate(self._variables)}

    def fill(self) -> None:
        fit, results = self._fit, 4 + len(self._variables)
        equation = results + 6 + len(fit.family.chances(fit.outcome))
        levels = equation + len(self._equation.products) + 4
        write_text(self._cells, 0, 0, _HOW)
        self._cells.set_column(0, 0, 48)
        self._cells.set_column(1, 2 + len(fit.places), 16)
        self._head(2, "Column", "Your value", "As modelled")
        self._head(levels, "Level", "Of", "Code")
        for variable in self._variables:
            levels = self._input(variable, levels)
        self._head(results, "Result", "Value")
        for row, (label, formula) in enumerate(self._results(self._sums(equation)), results + 1):
            write_text(self._cells, row, 0, label)
            self._formula(row, 1, formula)

    def _head(self, row: int, *titles: str) -> None:
        for column, title in enumerate(titles):
            write_text(self._cells, row, column, title, self._bold)

    def _formula(self, row: int, column: int, formula: str) -> None:
        """With no saved result, every spreadsheet works it out on opening."""
        self._cells.write_formula(row, column, f"={formula}", None, "")

    def _input(self, variable: Variable, last: int) -> int:
        """Returns the last row of the list of levels."""
        row, coding = (
            self._inputs[variable.name],
            self._study.analysis.prepared.codings.get(variable.name),
        )
        given = _cell(row, 1)
        write_text(self._cells, row, 0, self._naming.axis(variable.name))
        if isinstance(coding, CategoryCoding):
            codes = {level: code for code, level in enumerate(variable.levels)}
            codes |= {level: codes[into] for level, into in coding.merged.items() if into in codes}
            for place, (level, code) in enumerate(codes.items(), last + 1):
                write_text(self._cells, place, 0, level)
                write_text(self._cells, place, 1, self._naming.plain(variable.name))
                self._cells.write_number(place, 2, code)
            names, numbers = (f"{_cell(last + 1, c)}:{_cell(last + len(codes), c)}" for c in (0, 2))
            is_it = f'--EXACT({names},{given}&"")'
            blank = codes.get(coding.blank or "", "NA()")
            found = f"IF(SUMPRODUCT({is_it})=0,NA(),SUMPRODUCT({is_it},{numbers}))"
            write_text(
                self._cells, row, 1, variable.levels[int(np.bincount(variable.values).argmax())]
            )
            self._formula(row, 2, f'IF({given}="",{blank},{found})')
            return last + len(codes)
        median = coding.median if isinstance(coding, NumberCoding) else None
        otherwise = "NA()" if median is None else f"IF(ISBLANK({given}),{median!r},NA())"
        value = f"IF(ISNUMBER({given}),{given},{otherwise})"
        value = value if variable.scale.keeps_units else f"LN({value})"
        if ends := self._fit.shaped_ranges.get(variable.name):
            value = f"MIN(MAX({value},{float(ends[0])!r}),{float(ends[1])!r})"
        self._cells.write_number(
            row, 1, float(f"{np.quantile(variable.in_own_units, 0.5, method='nearest'):.12g}")
        )
        self._formula(row, 2, value)
        return last

    def _factor(self, one: Factor) -> str:
        cell = _cell(self._inputs[one.feature], 2)
        if one.code is not None:
            return f"IF({cell}={one.code},1,0)"
        moved = f"({cell}-({one.origin!r}))" if one.origin else cell
        return f"MAX(0,{moved})^3" if one.is_cubed else moved

    def _sums(self, top: int) -> list[str]:
        """Writes the equation, and gives the cell of each linear predictor."""
        fit, equation, names = self._fit, self._equation, predictor_names(self._fit)
        self._head(top, "Term", "Value", *(names if names[1:] else ["Coefficient"]))
        numbers = np.vstack([equation.constants, equation.coefficients]).tolist()
        for row, (factors, own) in enumerate(
            zip([(), *equation.products], numbers, strict=True), top + 1
        ):
            write_text(self._cells, row, 0, product_text(fit, self._naming, factors) or "Constant")
            self._formula(row, 1, "*".join(map(self._factor, factors)) or "1")
            self._cells.write_row(row, 2, own)
        end = top + len(numbers)
        offsets = "".join(
            f"+{_cell(self._inputs[v.name], 2)}"
            for v in self._variables[len(fit.design.variables) :]
        )
        self._head(end + 1, "Sum")
        for column in range(2, 2 + len(names)):
            ranges = ",".join(f"{_cell(top + 1, c)}:{_cell(end, c)}" for c in (1, column))
            self._formula(end + 1, column, f"SUMPRODUCT({ranges}){offsets}")
        return [_cell(end + 1, column) for column in range(2, 2 + len(names))]

    def _results(self, sums: list[str]) -> list[tuple[str, str]]:
        """By the names of the columns of `predict`."""
        fit, outcome, family = self._fit, self._fit.outcome, self._fit.family
        means, results = family.formulas(sums), []
        for level, readout in (family.readouts(outcome) | family.chances(outcome)).items():
            label = f"chance of {level}" if level else "prediction"
            parts = (
                f"+({share!r})*({mean})"
                for share, mean in zip(readout.mix, means, strict=True)
                if share
            )
            total = f"{readout.constant!r}{''.join(parts)}"
            results.append((label, total if readout.transform.keeps_units else f"EXP({total})"))
        if not outcome.observed.scale.keeps_units:
            results.append(("mean", f"{mean_factor(fit)!r}*{results[0][1]}"))
        if not family.why_no_risks(outcome):
            at = horizon_of(self._study)
            results.append(
                (f"risk by {said(at)}", f"1-EXP(-{Baseline.of(fit).total(at)!r}*EXP({sums[0]}))")
            )
        return results
