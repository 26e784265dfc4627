"""The works that a methods paragraph may cite."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    # As in "Berk R, Brown L".
    authors: str
    year: int
    title: str
    source: str

    @property
    def surnames(self) -> list[str]:
        return [author.rsplit(" ", 1)[0] for author in self.authors.split(", ")]

    @property
    def citation(self) -> str:
        names = self.surnames
        return f"{f'{names[0]} et al.' if names[2:] else ' and '.join(names)}, {self.year}"

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.source}."


_JRSS = "Journal of the Royal Statistical Society"

AMBROISE_2002 = Reference(
    "Ambroise C, McLachlan GJ",
    2002,
    "Selection bias in gene extraction on the basis of microarray gene-expression data",
    "Proceedings of the National Academy of Sciences 99, 6562–6566",
)
BARNARD_1999 = Reference(
    "Barnard J, Rubin DB",
    1999,
    "Small-sample degrees of freedom with multiple imputation",
    "Biometrika 86, 948–955",
)
BELLONI_2014 = Reference(
    "Belloni A, Chernozhukov V, Hansen C",
    2014,
    "Inference on treatment effects after selection among high-dimensional controls",
    "Review of Economic Studies 81, 608–650",
)
BELL_2002 = Reference(
    "Bell RM, McCaffrey DF",
    2002,
    "Bias reduction in standard errors for linear regression with multi-stage samples",
    "Survey Methodology 28, 169–181",
)
BERK_2013 = Reference(
    "Berk R, Brown L, Buja A, Zhang K, Zhao L",
    2013,
    "Valid post-selection inference",
    "Annals of Statistics 41, 802–837",
)
COX_1958 = Reference(
    "Cox DR", 1958, "The regression analysis of binary sequences", f"{_JRSS} B 20, 215–242"
)
COX_1972 = Reference("Cox DR", 1972, "Regression models and life-tables", f"{_JRSS} B 34, 187–220")
FIRTH_1993 = Reference(
    "Firth D", 1993, "Bias reduction of maximum likelihood estimates", "Biometrika 80, 27–38"
)
DURRLEMAN_1989 = Reference(
    "Durrleman S, Simon R",
    1989,
    "Flexible regression models with cubic splines",
    "Statistics in Medicine 8, 551–561",
)
EFRON_1977 = Reference(
    "Efron B",
    1977,
    "The efficiency of Cox's likelihood function for censored data",
    "Journal of the American Statistical Association 72, 557–565",
)
HOTELLING_1936 = Reference(
    "Hotelling H", 1936, "Relations between two sets of variates", "Biometrika 28, 321–377"
)
HURVICH_1989 = Reference(
    "Hurvich CM, Tsai CL",
    1989,
    "Regression and time series model selection in small samples",
    "Biometrika 76, 297–307",
)
LAWLESS_1987 = Reference(
    "Lawless JF",
    1987,
    "Negative binomial and mixed Poisson regression",
    "Canadian Journal of Statistics 15, 209–225",
)
LIANG_1986 = Reference(
    "Liang KY, Zeger SL",
    1986,
    "Longitudinal data analysis using generalized linear models",
    "Biometrika 73, 13–22",
)
MACKINNON_1985 = Reference(
    "MacKinnon JG, White H",
    1985,
    "Some heteroskedasticity-consistent covariance matrix estimators with improved "
    "finite sample properties",
    "Journal of Econometrics 29, 305–325",
)
MCCULLAGH_1980 = Reference(
    "McCullagh P", 1980, "Regression models for ordinal data", f"{_JRSS} B 42, 109–142"
)
NELDER_1972 = Reference(
    "Nelder JA, Wedderburn RWM", 1972, "Generalized linear models", f"{_JRSS} A 135, 370–384"
)
RUBIN_1987 = Reference(
    "Rubin DB", 1987, "Multiple Imputation for Nonresponse in Surveys", "New York: Wiley"
)
STONE_1974 = Reference(
    "Stone M",
    1974,
    "Cross-validatory choice and assessment of statistical predictions",
    f"{_JRSS} B 36, 111–147",
)
VAN_BUUREN_2011 = Reference(
    "van Buuren S, Groothuis-Oudshoorn K",
    2011,
    "mice: multivariate imputation by chained equations in R",
    "Journal of Statistical Software 45(3), 1–67",
)
WESTFALL_1993 = Reference(
    "Westfall PH, Young SS", 1993, "Resampling-Based Multiple Testing", "New York: Wiley"
)
WHITE_1982 = Reference(
    "White H", 1982, "Maximum likelihood estimation of misspecified models", "Econometrica 50, 1–25"
)
