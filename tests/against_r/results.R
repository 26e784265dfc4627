# R's results for the cases of cases.py. make_results.py runs: Rscript results.R REQUESTS RESULTS
packages <- c(
  "car", "clubSandwich", "Hmisc", "jsonlite", "MASS", "mice", "numDeriv", "ordinal", "sandwich",
  "survival"
)
for (name in packages) suppressMessages(loadNamespace(name))
# So that levels sort alike everywhere.
invisible(Sys.setlocale("LC_COLLATE", "C"))
options(warn = 1)
MOST_CORRECTED_GROUPS <- 2000

# ---- From a table to columns ----

read_table <- function(path, case) {
  table <- na.omit(read.csv(path, check.names = FALSE, stringsAsFactors = TRUE, na.strings = ""))
  if (case$family == "ordinal") {
    ratings <- table[[case$response]]
    order <- if (is.null(case$order)) sort(unique(ratings)) else case$order
    table[[case$response]] <- ordered(ratings, order)
  }
  table
}

logged <- function(case, table, name) if (name %in% case$log) log(table[[name]]) else table[[name]]
is_event <- function(values) as.integer(as.factor(values)) == 2
column_or_ones <- function(table, name) if (is.null(name)) rep(1, nrow(table)) else table[[name]]
offset_of <- function(case, table) log(column_or_ones(table, case$exposure))
weights_of <- function(case, table) nrow(table) * proportions(column_or_ones(table, case$weights))

own_columns <- function(case, table, name) {
  values <- logged(case, table, name)
  if (is.factor(values)) {
    columns <- model.matrix(~values)[, -1, drop = FALSE]
    return(`colnames<-`(columns, sprintf("%s[%s]", name, levels(values)[-1])))
  }
  matrix(values, dimnames = list(NULL, if (name %in% case$log) sprintf("log(%s)", name) else name))
}

knots_of <- function(values) {
  points <- if (length(values) < 100) c(0.1, 0.5, 0.9) else c(0.05, 0.35, 0.65, 0.95)
  quantile(values, points, names = FALSE)
}

# Each shape's columns for the rows of `table`, with the knots and the means of `taught`.
shape_columns <- function(case, table, taught) {
  shapes <- list()
  if (!is.null(case$curve)) {
    knots <- knots_of(logged(case, taught, case$curve))
    columns <- Hmisc::rcspline.eval(logged(case, table, case$curve), knots, norm = 0)
    colnames(columns) <- sprintf("curve(%s)[%d]", case$curve, seq_len(ncol(columns)))
    shapes$curve <- columns / diff(range(knots))^3
  }
  if (length(case$interaction)) {
    parts <- lapply(case$interaction, function(name) {
      origin <- if (is.factor(taught[[name]])) 0 else mean(logged(case, taught, name))
      own_columns(case, table, name) - origin
    })
    first <- rep(colnames(parts[[1]]), each = ncol(parts[[2]]))
    second <- rep(colnames(parts[[2]]), ncol(parts[[1]]))
    columns <- parts[[1]][, first, drop = FALSE] * parts[[2]][, second, drop = FALSE]
    shapes$interaction <- `colnames<-`(columns, paste(first, "\u00d7", second))
  }
  shapes
}

all_columns <- function(case, table, taught) {
  own <- lapply(case$features, own_columns, case = case, table = table)
  do.call(cbind, c(own, unname(shape_columns(case, table, taught))))
}

# ---- Fitting ----

# A glm's covariance rests on the weights before its last step, so it is fitted twice.
settled_glm <- function(y, X, family, w, exposure) {
  control <- glm.control(1e-14, 200)
  once <- function(start) {
    glm(y ~ X + offset(exposure), family, weights = w, start = start, control = control)
  }
  once(coef(once(NULL)))
}

concordance_of <- function(y, eta, w, ...) {
  survival::concordance(y ~ round(eta, 11), weights = w, ...)$concordance
}

average_precision <- function(events, eta, w) {
  above <- outer(eta, eta[events], ">=")
  weighted.mean(colSums(w * events * above) / colSums(w * above), w[events])
}

# Each gives the fit, its covariance, the df of its intervals and its measures.
fit_linear <- function(y, X, w, ...) {
  fit <- lm(y ~ X, weights = w)
  # logLik takes weights for precisions, and so adds half the sum of their logarithms.
  measures <- list(
    log_likelihood = logLik(fit) - sum(log(w)) / 2,
    r2 = summary(fit)$r.squared, adj_r2 = summary(fit)$adj.r.squared
  )
  list(fit = fit, covariance = vcov(fit), df = df.residual(fit), measures = measures)
}

fit_logistic <- function(y, X, w, exposure, ...) {
  y <- is_event(y)
  # The binomial family would round weights in its likelihood.
  fit <- settled_glm(y, X, quasibinomial, w, exposure)
  eta <- fit$linear.predictors
  measures <- list(
    log_likelihood = -deviance(fit) / 2,
    auc = concordance_of(as.numeric(y), eta, w), pr_auc = average_precision(y, round(eta, 11), w)
  )
  list(fit = fit, covariance = vcov(fit, dispersion = 1), df = Inf, measures = measures)
}

fit_poisson <- function(y, X, w, exposure, ..., family = poisson) {
  fit <- settled_glm(y, X, family, w, exposure)
  measures <- list(
    log_likelihood = logLik(fit), deviance_explained = 1 - deviance(fit) / fit$null.deviance,
    dispersion = sum(residuals(fit, "pearson")^2) / df.residual(fit)
  )
  list(fit = fit, covariance = vcov(fit, dispersion = 1), df = Inf, measures = measures)
}

fit_negative_binomial <- function(y, X, w, exposure, ...) {
  wide <- MASS::glm.nb(y ~ X + offset(exposure), weights = w, control = glm.control(1e-12, 200))
  model <- fit_poisson(y, X, w, exposure, family = MASS::negative.binomial(wide$theta))
  model$measures[c("log_likelihood", "theta")] <- list(logLik(wide), wide$theta)
  model
}

# clm has the exact Hessian, which polr finds by finite differences.
fit_ordinal <- function(y, X, w, ...) {
  control <- list(gradTol = 1e-10, relTol = 1e-10, convergence = "silent")
  fit <- ordinal::clm(y ~ X, weights = w, control = control)
  stopifnot(fit$maxGradient < 1e-8)
  measures <- list(
    log_likelihood = logLik(fit),
    concordance = concordance_of(as.integer(y), drop(X %*% fit$beta), w)
  )
  scores <- sandwich::estfun(fit)
  cuts <- length(fit$alpha)
  roots <- rbind(
    sqrt(w / mean(w)) * cbind(matrix(-1 / cuts, nrow(X), cuts), X),
    cbind(sqrt(nrow(X) / cuts) * (diag(cuts) - 1 / cuts), matrix(0, cuts, ncol(X)))
  )
  list(
    fit = fit, covariance = vcov(fit), df = Inf, measures = measures, scores = scores, roots = roots
  )
}

fit_cox <- function(y, X, w, status, ...) {
  y <- survival::Surv(y, is_event(status))
  control <- survival::coxph.control(1e-11, iter.max = 100)
  fit <- survival::coxph(y ~ X, weights = w, ties = "efron", robust = TRUE, control = control)
  measures <- list(
    log_likelihood = logLik(fit), events = fit$nevent,
    concordance = concordance_of(y, fit$linear.predictors, w, reverse = TRUE)
  )
  scores <- residuals(fit, "score", weighted = TRUE)
  roots <- sqrt(w) * sweep(X, 2, colSums(w * X) / sum(w))
  list(
    fit = fit, covariance = fit$naive.var, df = Inf, measures = measures, scores = scores,
    roots = roots
  )
}

# ---- Robust errors ----

# Least squares whose rows have the model's scores. Our CR2 is that of this regression, with the
# weights multiplied into its rows. Given a weighted fit itself, clubSandwich corrects otherwise.
working_regression <- function(model) {
  root <- sqrt(weights(model$fit, "working"))
  lm(root * residuals(model$fit, "working") ~ 0 + I(root * model.matrix(model$fit)))
}

inverse_root <- function(M) with(eigen(M, TRUE), vectors %*% (t(vectors) / sqrt(values)))

# Ratings and times have no hat matrix, so that of the design stands for one. No package does this,
# so it is written out from the definition, on R's own scores and covariance.
with_design_leverage <- function(model, groups) {
  count <- nlevels(groups)
  if (count > MOST_CORRECTED_GROUPS) {
    pulls <- rowsum(model$scores, groups) %*% model$covariance
    return(modifyList(model, list(covariance = crossprod(pulls) * count / (count - 1), df = count - 1)))
  }
  Q <- qr.Q(qr(model$roots))
  U <- crossprod(Q, model$roots)
  back <- model$covariance %*% t(U)
  members <- split(seq_along(groups), groups)
  pulls <- sapply(members, function(own) {
    stretch <- inverse_root(diag(ncol(Q)) - crossprod(Q[own, , drop = FALSE]))
    back %*% stretch %*% solve(t(U), colSums(model$scores[own, , drop = FALSE]))
  })
  residual_maker <- diag(nrow(Q)) - tcrossprod(Q)
  model$degrees <- function(rows) apply(rows %*% back, 1, function(row) {
    omega <- crossprod(sapply(members, function(own) {
      residual_maker[, own] %*% (inverse_root(residual_maker[own, own]) %*% Q[own, ] %*% row)
    }))
    sum(diag(omega))^2 / sum(omega^2)
  })
  model$covariance <- tcrossprod(pulls)
  model
}

with_groups <- function(model, groups) {
  if (!is.null(model$roots)) return(with_design_leverage(model, groups))
  working <- working_regression(model)
  if (nlevels(groups) > MOST_CORRECTED_GROUPS) {
    covariance <- sandwich::vcovCL(working, groups, type = "HC0", cadjust = TRUE)
    model$df <- nlevels(groups) - 1
  } else {
    covariance <- clubSandwich::vcovCR(working, groups, "CR2")
    model$degrees <- function(rows) {
      contrasts <- `rownames<-`(rows / sqrt(rowSums(rows^2)), seq_len(nrow(rows)))
      clubSandwich::linear_contrast(working, covariance, contrasts, test = "Satterthwaite")$df
    }
  }
  model$covariance <- as.matrix(covariance)
  model
}

row_sandwich <- function(fit) {
  switch(class(fit)[1],
    coxph = vcov(fit),
    clm = sandwich::sandwich(fit),
    sandwich::vcovHC(fit, "HC3")
  )
}

fitted_model <- function(case, table, taught) {
  X <- all_columns(case, table, taught)
  model <- get(paste0("fit_", case$family))(
    logged(case, table, case$response), X, weights_of(case, table),
    exposure = offset_of(case, table), status = if (!is.null(case$status)) table[[case$status]]
  )
  estimate <- coef(model$fit)
  model$estimate <- setNames(estimate, c(head(names(estimate), -ncol(X)), colnames(X)))
  # As statsmodels counts: theta is a parameter, and a linear model's variance is not.
  parameters <- length(estimate) + !is.null(model$measures$theta)
  size <- if (case$family == "cox") model$fit$nevent else nrow(table)
  deviance <- -2 * c(model$measures$log_likelihood)
  model$measures[c("aic", "bic")] <- as.list(deviance + parameters * c(2, log(size)))
  if (!is.null(case$cluster)) {
    model <- with_groups(model, factor(table[[case$cluster]]))
  } else if (!is.null(case$weights) || case$hc3) {
    model$covariance <- row_sandwich(model$fit)
  }
  model
}

# ---- Combinations of the coefficients, pooled where there are several imputations ----

side_by_side <- function(items, column) do.call(cbind, lapply(items, column))

# The error and the degrees of freedom of each row of `rows` times the coefficients.
uncertainty <- function(models, rows) {
  first <- models[[1]]
  df <- if (is.null(first$degrees)) rep(first$df, nrow(rows)) else first$degrees(rows)
  variances <- side_by_side(models, function(one) rowSums(rows %*% one$covariance * rows))
  if (length(models) == 1) return(list(se = sqrt(drop(variances)), df = df))
  estimates <- side_by_side(models, function(one) rows %*% one$estimate)
  # mice::pool would give a glm its residual df, where our Wald intervals have infinitely many.
  pooled <- lapply(seq_along(df), function(i) {
    mice::pool.scalar(estimates[i, ], variances[i, ], n = df[i], k = 0)
  })
  list(se = sqrt(sapply(pooled, `[[`, "t")), df = sapply(pooled, `[[`, "df"))
}

pooled_estimate <- function(models) rowMeans(side_by_side(models, function(one) one$estimate))

# Any function of the coefficients, by the delta method. A complex step has no rounding error.
inferred <- function(models, level, of) {
  at <- pooled_estimate(models)
  found <- uncertainty(models, numDeriv::jacobian(of, at, method = "complex"))
  estimate <- drop(of(at))
  half <- qt((1 + level) / 2, found$df) * found$se
  data.frame(
    estimate, se = found$se, low = estimate - half, high = estimate + half,
    p = 2 * pt(-abs(estimate / found$se), found$df), df = found$df, row.names = NULL
  )
}

ends <- function(found, shown, names) {
  setNames(lapply(found[c("estimate", "low", "high")], function(values) I(shown(values))), names)
}

# ---- Predictions and effects ----

expit <- function(eta) 1 / (1 + exp(-eta))

inverse_link <- function(case) {
  switch(case$family, logistic = expit, poisson = , negative_binomial = exp, identity)
}

rating_chances <- function(b, X) {
  below <- expit(outer(-drop(X %*% tail(b, ncol(X))), head(b, -ncol(X)), "+"))
  cbind(below, 1) - cbind(0, below)
}

# The linear predictor and the mean of any rows, as functions of the coefficients b.
predictors <- function(case, tables) {
  taught <- tables[[1]]
  centres <- rowMeans(side_by_side(tables, function(table) {
    apply(all_columns(case, table, taught), 2, weighted.mean, weights_of(case, table))
  }))
  function(table) {
    X <- all_columns(case, table, taught)
    eta <- function(b) {
      drop(switch(case$family,
        cox = sweep(X, 2, centres) %*% b,
        ordinal = X %*% tail(b, ncol(X)),
        cbind(1, X) %*% b + offset_of(case, table)
      ))
    }
    chances <- function(b) rating_chances(b, X)
    mean_rating <- function(b) drop(chances(b) %*% seq_len(nlevels(taught[[case$response]])))
    mean <- if (case$family == "ordinal") mean_rating else function(b) inverse_link(case)(eta(b))
    list(eta = eta, chances = chances, mean = mean)
  }
}

is_relative <- function(case) case$family == "cox" || case$response %in% case$log

# `compare`'s level and HC3 do not reach `predict`.
predictions <- function(case, tables, level = 0.95) {
  case$hc3 <- FALSE
  models <- lapply(tables, fitted_model, case = case, taught = tables[[1]])
  at <- predictors(case, tables)(head(tables[[1]], case$predicted_rows))
  names <- c("prediction", "low", "high")
  if (case$family == "ordinal") {
    chances <- as.data.frame(at$chances(pooled_estimate(models)))
    colnames(chances) <- paste("chance of", levels(tables[[1]][[case$response]]))
    return(c(ends(inferred(models, level, at$mean), identity, names), chances))
  }
  shown <- if (is_relative(case)) exp else inverse_link(case)
  link <- inferred(models, level, at$eta)
  found <- ends(link, shown, names)
  if (case$family == "linear" && length(models) == 1) {
    half <- qt((1 + level) / 2, link$df) * sqrt(link$se^2 + sigma(models[[1]]$fit)^2)
    found$new_low <- shown(link$estimate - half)
    found$new_high <- shown(link$estimate + half)
  }
  found
}

effects <- function(case, tables, models) {
  table <- tables[[1]]
  predictor <- predictors(case, tables)
  set_to <- function(value, name) {
    table[[name]][] <- value
    predictor(table)
  }
  pairs <- lapply(case$contrasts, function(one) lapply(one[c("from", "to")], set_to, one$feature))
  shares <- proportions(weights_of(case, table))
  change <- function(part) {
    inferred(models, case$level, function(b) {
      sapply(pairs, function(pair) sum(shares * (pair$to[[part]](b) - pair$from[[part]](b))))
    })
  }
  shown <- if (case$family == "cox") exp else if (is_relative(case)) expm1 else identity
  found <- ends(change("mean"), shown, c("effect", "low", "high"))
  if (case$family %in% c("linear", "logistic")) return(found)
  c(found, ends(change("eta"), exp, c("ratio", "ratio_low", "ratio_high")))
}

# ---- The rest of a case's results ----

# With groups or imputations, the df of a joint test are our own, and R has no counterpart.
shape_tests <- function(case, table, model) {
  lapply(unname(shape_columns(case, table, table)), function(columns) {
    own <- match(colnames(columns), names(model$estimate))
    statistic <- mahalanobis(model$estimate[own], FALSE, model$covariance[own, own])
    pf(unname(statistic) / length(own), length(own), model$df, lower.tail = FALSE)
  })
}

vifs <- function(case, table) {
  if (length(case$features) == 1) return(1)
  features <- lapply(setNames(nm = case$features), logged, case = case, table = table)
  any_response <- seq_len(nrow(table))
  found <- car::vif(lm(any_response ~ ., data.frame(features), weights = weights_of(case, table)))
  if (is.matrix(found)) found[, "GVIF"]^(1 / found[, "Df"]) else found
}

errors <- function(covariance) sqrt(diag(as.matrix(covariance)))

# Better known estimators, called as their users call them.
PEERS <- list(
  vcovCL = function(case, table, model) {
    covariance <- sandwich::vcovCL(model$fit, table[[case$cluster]], type = "HC2")
    list(estimate = model$estimate, se = errors(covariance))
  },
  polr = function(case, table, model) {
    X <- all_columns(case, table, table)
    control <- list(reltol = 1e-15, maxit = 1000)
    fit <- MASS::polr(table[[case$response]] ~ X, Hess = TRUE, control = control)
    estimate <- c(fit$zeta, coef(fit))
    list(estimate = estimate, se = errors(vcov(fit))[names(estimate)])
  }
)

imputed_by_mice <- function(case) {
  table <- read.csv(case$files, stringsAsFactors = TRUE, na.strings = "")
  completed <- mice::complete(mice::mice(table, 200, seed = 1, printFlag = FALSE), "all")
  fits <- lapply(completed, lm, formula = reformulate(case$features, case$response))
  pooled <- summary(mice::pool(fits))
  list(rows = nrow(table), terms = list(estimate = pooled$estimate, se = pooled$std.error))
}

results_of <- function(case) {
  tables <- lapply(case$files, read_table, case)
  table <- tables[[1]]
  models <- lapply(tables, fitted_model, case = case, taught = table)
  model <- models[[1]]
  is_pooled <- length(models) > 1
  measured <- names(model$measures)
  # These are means over the imputations. R has no rule for the others.
  if (is_pooled) measured <- intersect(measured, c("log_likelihood", "aic", "bic", "theta"))
  measures <- lapply(setNames(nm = measured), function(name) {
    mean(sapply(models, function(one) c(one$measures[[name]])))
  })
  terms <- inferred(models, case$level, identity)
  found <- list(
    rows = nrow(table),
    terms = c(list(term = names(model$estimate)), terms[c("estimate", "se", "low", "high", "p")]),
    measures = measures,
    predictions = predictions(case, tables),
    contrasts = lapply(case$contrasts, unname),
    effects = effects(case, tables, models),
    # Ours are those of the stacked imputations, for which R has no counterpart.
    vifs = if (!is_pooled) I(unname(vifs(case, table))),
    knots = if (!is.null(case$curve)) knots_of(logged(case, table, case$curve)),
    shape_p = if (!is_pooled && is.null(case$cluster)) shape_tests(case, table, model),
    peers = lapply(PEERS[case$peers], function(peer) peer(case, table, model))
  )
  Filter(length, found)
}

paths <- commandArgs(TRUE)
cases <- jsonlite::fromJSON(paths[1], simplifyDataFrame = FALSE)
versions <- lapply(setNames(nm = packages), function(name) format(packageVersion(name)))
results <- lapply(cases, function(case) {
  case$peers <- as.character(case$peers)
  found <- if (case$mice_imputes) imputed_by_mice(case) else results_of(case)
  c(list(checksum = case$checksum), found)
})
jsonlite::write_json(
  list(versions = c(list(R = format(getRversion())), versions), cases = results),
  paths[2], auto_unbox = TRUE, digits = I(13)
)
