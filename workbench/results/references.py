"""The literature of each method, by the words with which the methods paragraph names it."""

from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Reference:
    # As in "Berk R, Brown L".
    authors: str
    year: int
    title: str
    source: str

    @property
    def citation(self) -> str:
        names = [author.rsplit(" ", 1)[0] for author in self.authors.split(", ")]
        return f"{f'{names[0]} et al.' if names[2:] else ' and '.join(names)}, {self.year}"

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.source}."


_JRSS = "Journal of the Royal Statistical Society"

REFERENCES: dict[str, tuple[Reference, ...]] = {
    "logistic regression": (
        Reference(
            "Cox DR", 1958, "The regression analysis of binary sequences", f"{_JRSS} B 20, 215–242"
        ),
    ),
    " permutations": (
        Reference(
            "Westfall PH, Young SS", 1993, "Resampling-Based Multiple Testing", "New York: Wiley"
        ),
    ),
    "corrected for small samples": (
        Reference(
            "Hurvich CM, Tsai CL",
            1989,
            "Regression and time series model selection in small samples",
            "Biometrika 76, 297–307",
        ),
    ),
    "first canonical correlation": (
        Reference(
            "Hotelling H", 1936, "Relations between two sets of variates", "Biometrika 28, 321–377"
        ),
    ),
    "restricted cubic spline": (
        Reference(
            "Durrleman S, Simon R",
            1989,
            "Flexible regression models with cubic splines",
            "Statistics in Medicine 8, 551–561",
        ),
    ),
    "HC3 standard errors": (
        Reference(
            "MacKinnon JG, White H",
            1985,
            "Some heteroskedasticity-consistent covariance matrix estimators with improved "
            "finite sample properties",
            "Journal of Econometrics 29, 305–325",
        ),
    ),
    "Berk, Brown, Buja, Zhang and Zhao (2013)": (
        Reference(
            "Berk R, Brown L, Buja A, Zhang K, Zhao L",
            2013,
            "Valid post-selection inference",
            "Annals of Statistics 41, 802–837",
        ),
    ),
    "-fold cross-validation": (
        Reference(
            "Stone M",
            1974,
            "Cross-validatory choice and assessment of statistical predictions",
            f"{_JRSS} B 36, 111–147",
        ),
    ),
    "selection inside each fold": (
        Reference(
            "Ambroise C, McLachlan GJ",
            2002,
            "Selection bias in gene extraction on the basis of microarray gene-expression data",
            "Proceedings of the National Academy of Sciences 99, 6562–6566",
        ),
    ),
}
