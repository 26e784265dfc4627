"""Mixed models, groups, surveys, series and the less usual outcomes, each with its call in R.

`python -m tests.against_r.design_cases` records R's results again. It needs the packages that
designs.R names, and the folder in WORKBENCH_REFERENCE_DATA.
"""

import json
import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import workbench as wb
from tests.support.tables import noise

RESULTS = Path(__file__).with_name("design_results.json")


def synthetic():
    """30 unequal groups in 6 regions, each seen by several of 8 raters."""
    random = np.random.default_rng(0)
    groups = np.repeat(np.arange(30), random.integers(4, 13, 30))
    rows, levels = len(groups), noise(30, "lsx", 1).iloc[groups].reset_index(drop=True)
    frame = noise(rows, "xze", 2).round(3)
    frame = frame.assign(
        g=groups, region=groups % 6, psu=groups // 6, rater=random.integers(8, size=rows)
    )
    frame["x"] = (frame["x"] + 0.7 * levels["x"]).round(3)
    frame["arm"] = random.choice(["a", "b", "c"], rows)
    eta = 0.5 * frame["x"] + 0.6 * (frame["arm"] == "b") + levels["l"]
    others = 0.5 * levels["s"] * frame["z"] + 0.2 * frame["rater"] + 0.8 * frame["region"]
    return frame.assign(
        y=(eta + others + frame.pop("e")).round(3),
        yes=(eta + random.logistic(size=rows) > 0).astype(int),
        n=random.poisson(np.exp(eta.clip(upper=3))),
        days=np.ceil(random.exponential(10 * np.exp(-eta))),
        died=(random.random(rows) < 0.75).astype(int),
        w=random.integers(1, 5, rows),
        t=random.permutation(rows),
    ).assign(
        kind=np.array(list("ABC"))[
            (np.outer(eta, [0, 1, -0.5]) + random.gumbel(size=(rows, 3))).argmax(axis=1)
        ],
        hits=random.binomial(trials := random.integers(3, 20, rows), 1 / (1 + np.exp(-eta))),
        tries=trials,
        start=lambda f: np.floor(f["days"] * random.random(rows) * 0.8),
        cause=lambda f: f["died"] * random.integers(1, 3, rows),
    )


@dataclass(frozen=True)
class Case:
    response: str
    options: dict
    call: str
    # The outside table that it needs, if any.
    file: str = ""
    features: tuple = ("x", "z", "arm")
    interaction: tuple = ()
    # The feature whose levels are compared, and the one that they go by.
    levels: tuple = ()
    changes: dict = field(default_factory=dict)

    def table(self, folder=None):
        if not self.file:
            return synthetic()
        return pd.read_csv(folder / "designs" / f"{self.file}.csv").assign(**self.changes)

    def study(self, frame):
        options = {"features": self.features, "planned": True, **self.options}
        study = wb.Study.start(frame, self.response, **options)
        return study.interact(*self.interaction) if self.interaction else study


FIXED = "x + z + arm"
SURVEY = "svydesign(~psu, strata = ~region, weights = ~w, nest = TRUE, data = d)"
TIMES = {"family": "cox", "status": "died"}
CASES = {
    "intercept": Case(
        "y",
        {"random": ["g"]},
        f"{{f <- y ~ {FIXED} + (1 | g); "
        "c(mixed(f, d), compared(lmer(f, d, control = control), ~arm))}",
        levels=("arm",),
    ),
    "nested": Case(
        "y", {"random": ["g", "region"]}, f"mixed(y ~ {FIXED} + (1 | g) + (1 | region), d)"
    ),
    "crossed": Case(
        "y", {"random": ["rater", "g"]}, f"mixed(y ~ {FIXED} + (1 | g) + (1 | rater), d)"
    ),
    "slope": Case(
        "y",
        {"random": ["g", "rater"], "slope": "z"},
        f"mixed(y ~ {FIXED} + (z | g) + (1 | rater), d)",
    ),
    "within": Case("y", {"within": "g"}, f"absorbed(lm(y ~ {FIXED} + factor(g), d), d$g)"),
    "within, counts": Case(
        "n",
        {"within": "g", "family": "poisson", "exposure": "w"},
        f"terms_of(glm(n ~ {FIXED} + factor(g) + offset(log(w)), "
        "poisson, d, control = tight))['estimate']",
    ),
    "matched": Case("yes", {"within": "g"}, f"terms_of(clogit(yes ~ {FIXED} + strata(g), d))"),
    "stratified": Case(
        "days",
        {"within": "g", **TIMES},
        f"terms_of(coxph(Surv(days, died) ~ {FIXED} + strata(g), d))",
    ),
    "survey": Case(
        "y",
        {"strata": "region", "cluster": "psu", "weights": "w"},
        f"surveyed(y ~ {FIXED}, {SURVEY})",
    ),
    "survey, yes or no": Case(
        "yes",
        {"strata": "region", "cluster": "psu", "weights": "w"},
        f"surveyed(yes ~ {FIXED}, {SURVEY}, quasibinomial())",
    ),
    "survey of rows": Case(
        "y",
        {"strata": "region", "weights": "w"},
        f"surveyed(y ~ {FIXED}, svydesign(~1, strata = ~region, weights = ~w, data = d))",
    ),
    "series": Case("y", {"time": "t"}, f"series(lm(y ~ {FIXED}, d[order(d$t), ]))"),
    "series of counts": Case(
        "n",
        {"time": "t", "family": "poisson"},
        f"series(glm(n ~ {FIXED}, poisson, d[order(d$t), ], control = tight))",
    ),
    "tests": Case(
        "y", {}, "tested(lm(y ~ x + z + arm + x:arm, d))['tests']", interaction=("arm", "x")
    ),
    "tests, yes or no": Case(
        "yes",
        {},
        "tested(glm(yes ~ x + z + arm + x:arm, binomial, d))['tests']",
        interaction=("arm", "x"),
    ),
    "sleepstudy": Case(
        "Reaction",
        {"random": ["Subject"], "slope": "Days"},
        "mixed(Reaction ~ Days + (Days | Subject), d)",
        "sleepstudy",
        ("Days",),
    ),
    "oats": Case(
        "Y",
        {"random": ["B", "plot"]},
        "{f <- Y ~ V * N + (1 | B) + (1 | plot); "
        "c(mixed(f, d)[c('variances', 'tests')], compared(lmer(f, d, control = control), ~ V | "
        "N))}",
        "oats",
        ("V", "N"),
        ("V", "N"),
        ("V", "N"),
        {"plot": lambda f: f["B"] + f["V"]},
    ),
    "anorexia": Case(
        "Postwt",
        {"randomised": "Treat", "adjust_for": ["Prewt"]},
        "{fit <- lm(Postwt ~ Treat + Prewt, d); c(tested(fit), compared(fit, ~Treat))}",
        "anorexia",
        ("Treat",),
        levels=("Treat",),
    ),
    "outcomes": Case("kind", {"family": "multinomial"}, f"outcomes(kind ~ {FIXED}, d)"),
    "Womenlf": Case(
        "partic",
        {"family": "multinomial"},
        "outcomes(partic ~ hincome + children + region, d)",
        "Womenlf",
        ("hincome", "children", "region"),
    ),
    "trials": Case(
        "hits",
        {"trials": "tries"},
        f"{{fit <- glm(cbind(hits, tries - hits) ~ {FIXED}, binomial, d, control = tight); "
        "c(tested(fit), log_likelihood = as.numeric(logLik(fit)))}",
    ),
    "cbpp": Case(
        "incidence",
        {"trials": "size"},
        "terms_of(glm(cbind(incidence, size - incidence) ~ period, binomial, d, control = tight))",
        "cbpp",
        ("period",),
    ),
    "frequency": Case(
        "yes",
        {"frequency": "w"},
        f"tested(glm(yes ~ {FIXED}, binomial, d, weights = w, control = tight))",
    ),
    "housing": Case(
        "Sat",
        {"family": "ordinal", "frequency": "Freq"},
        "ratings(MASS::polr(factor(Sat, c('Low', 'Medium', 'High')) ~ Infl + Type + Cont, d, Freq, "
        "control = list(reltol = 1e-15, maxit = 1000)))",
        "housing",
        ("Infl", "Type", "Cont"),
    ),
    "entry": Case(
        "days", TIMES | {"entry": "start"}, f"timed(coxph(Surv(start, days, died) ~ {FIXED}, d))"
    ),
    "entry, within": Case(
        "days",
        TIMES | {"entry": "start", "within": "region"},
        f"terms_of(coxph(Surv(start, days, died) ~ {FIXED} + strata(region), d))",
    ),
    "cause": Case(
        "days",
        {"family": "cox", "status": "cause", "event": 2},
        f"timed(coxph(Surv(days, cause == 2) ~ {FIXED}, d))",
    ),
    "pbc": Case(
        "time",
        {"family": "cox", "status": "status", "event": 2},
        "timed(coxph(Surv(time, status == 2) ~ age + bili + albumin, d))",
        "pbc",
        ("age", "bili", "albumin"),
    ),
    "ships": Case(
        "incidents",
        {"family": "poisson", "exposure": "service"},
        "terms_of(glm(incidents ~ type + year + period, poisson, subset(d, service > 0), "
        "offset = log(service), control = tight))",
        "ships",
        ("type", "year", "period"),
    ),
    "Fatalities": Case(
        "rate",
        {"within": "state"},
        "absorbed(lm(rate ~ year + beertax + factor(state), d), d$state)",
        "Fatalities",
        ("beertax", "year"),
        changes={
            "rate": lambda f: 1e4 * f["fatal"] / f["pop"],
            "year": lambda f: "in " + f["year"].astype(str),
        },
    ),
    "infert": Case(
        "case",
        {"within": "stratum"},
        "terms_of(clogit(case ~ induced + spontaneous + strata(stratum), d))",
        "infert",
        ("induced", "spontaneous"),
    ),
    "nhanes": Case(
        "HI_CHOL",
        {"strata": "SDMVSTRA", "cluster": "SDMVPSU", "weights": "WTMEC2YR"},
        "surveyed(HI_CHOL ~ race + agecat + RIAGENDR, svydesign(~SDMVPSU, strata = ~SDMVSTRA, "
        "weights = ~WTMEC2YR, nest = TRUE, data = d), "
        "quasibinomial())",
        "nhanes",
        ("race", "agecat", "RIAGENDR"),
        changes={"race": lambda f: "race " + f["race"].astype(str)},
    ),
    "Seatbelts": Case(
        "drivers",
        {"time": "month"},
        "series(lm(drivers ~ kms + PetrolPrice + law, d))",
        "Seatbelts",
        ("kms", "PetrolPrice", "law"),
        changes={"month": lambda f: f.index},
    ),
}


def main():
    folder = Path(os.environ["WORKBENCH_REFERENCE_DATA"])
    with TemporaryDirectory() as scratch:
        requests = {}
        for place, (name, case) in enumerate(CASES.items()):
            case.table(folder).to_csv(path := Path(scratch, f"{place}.csv"), index=False)
            requests[name] = {"file": str(path), "call": case.call}
        asked, answered = Path(scratch, "requests.json"), Path(scratch, "results.json")
        asked.write_text(json.dumps(requests), encoding="utf-8")
        subprocess.run(
            ["Rscript", Path(__file__).with_name("designs.R"), asked, answered], check=True
        )
        found = json.loads(answered.read_text(encoding="utf-8"))
    lines = (f" {json.dumps(name)}: {json.dumps(one)}" for name, one in found.items())
    RESULTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
