# R's results for design_cases.py, which runs: Rscript designs.R REQUESTS RESULTS
for (name in c("car", "emmeans", "lmerTest", "nnet", "sandwich", "survey", "survival")) {
  suppressMessages(library(name, character.only = TRUE))
}
invisible(Sys.setlocale("LC_COLLATE", "C"))
control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
tight <- glm.control(epsilon = 1e-14, maxit = 100)

# Each gives the estimates and errors of the terms, and the degrees of freedom where it has any.
terms_of <- function(fit, errors = sqrt(diag(as.matrix(vcov(fit)))), df = NULL) {
  estimates <- if (inherits(fit, "merMod")) fixef(fit) else coef(fit)
  own <- !grepl("^\\(Intercept|^factor\\(", names(estimates))
  df <- if (is.null(df)) NULL else rep_len(df, length(own))[own]
  list(estimate = unname(estimates[own]), se = unname(errors[own]), df = unname(df))
}

mixed <- function(formula, table) {
  fit <- lmer(formula, table, control = control)
  tests <- anova(fit, type = 2)
  variances <- as.data.frame(VarCorr(fit))
  c(terms_of(fit, df = coef(summary(fit))[, "df"]), list(
    variances = sort(variances$vcov[is.na(variances$var2)]),
    log_likelihood = as.numeric(logLik(fit)),
    tests = list(statistic = tests[["F value"]], df_residual = tests$DenDF, p = tests[["Pr(>F)"]])
  ))
}

surveyed <- function(formula, design, family = gaussian()) {
  fit <- svyglm(formula, design, family = family, control = tight)
  terms_of(fit, df = fit$df.residual)
}

outcomes <- function(formula, table) {
  fit <- multinom(formula, table, reltol = 1e-15, maxit = 5000, trace = FALSE, Hess = TRUE)
  found <- summary(fit)
  list(
    estimate = c(t(found$coefficients[, -1])), se = c(t(found$standard.errors[, -1])),
    log_likelihood = as.numeric(logLik(fit))
  )
}

# polr takes its errors from a numerical Hessian.
ratings <- function(fit) list(estimate = unname(coef(fit)), log_likelihood = as.numeric(logLik(fit)))

timed <- function(fit) c(terms_of(fit), list(concordance = unname(fit$concordance["concordance"])))

series <- function(fit) {
  lags <- ceiling(1.3 * sqrt(nobs(fit))) - 1
  terms_of(fit, sqrt(diag(NeweyWest(fit, lag = lags, prewhite = FALSE, adjust = TRUE))))
}

absorbed <- function(fit, groups) {
  found <- clubSandwich::coef_test(fit, "CR2", cluster = groups)
  terms_of(fit, found$SE, found$df_Satt)
}

tested <- function(fit) {
  tests <- Anova(fit, type = 2)
  tests <- tests[rownames(tests) != "Residuals", ]
  statistic <- tests[[intersect(c("F value", "LR Chisq"), names(tests))]]
  c(terms_of(fit), list(tests = list(statistic = statistic, p = tests[[ncol(tests)]])))
}

compared <- function(fit, levels) {
  means <- emmeans(fit, levels, lmer.df = "satterthwaite", weights = "proportional")
  ends <- function(found) unname(as.list(as.data.frame(confint(found))[c("lower.CL", "upper.CL")]))
  pairs <- pairs(means)
  list(
    means = c(list(summary(means)$emmean), ends(means)),
    contrasts = c(list(summary(pairs)$estimate), ends(pairs), list(summary(pairs)$p.value))
  )
}

paths <- commandArgs(trailingOnly = TRUE)
results <- lapply(jsonlite::read_json(paths[1]), function(case) {
  d <- read.csv(case$file, stringsAsFactors = TRUE)
  Filter(Negate(is.null), eval(parse(text = case$call)))
})
jsonlite::write_json(results, paths[2], digits = I(12))
