# Writes r_results.json: Rscript r_results.R FOLDER_OF_DESIGN_TABLES > r_results.json
suppressMessages({library(MASS); library(survival); library(sandwich); library(clubSandwich); library(mice); library(splines)})
table <- function(name) read.csv(file.path(commandArgs(TRUE), name), stringsAsFactors = TRUE)
found <- list()
record <- function(name, estimate, se = NULL, ...) found[[name]] <<- Filter(length, list(estimate = estimate, se = se, ...))
errors <- function(covariance) sqrt(diag(as.matrix(covariance)))
plain <- function(name, fit, ...) record(name, coef(fit), errors(vcov(fit)), log_likelihood = logLik(fit), aic = AIC(fit), ...)
exact <- glm.control(1e-14, 200)
again <- function(fit) do.call(update, list(fit, start = coef(fit)))

chemists <- table("bioChemists.csv")
counts <- again(glm(art ~ ., poisson, chemists, control = exact))
plain("poisson", counts)
wide <- glm.nb(art ~ ., chemists, control = glm.control(1e-12, 200))
plain("negative_binomial", wide, theta = wide$theta)
plain("exposure", again(glm(Claims ~ District + offset(log(Holders)), poisson, table("Insurance.csv"), control = exact)))

values <- table("WVS.csv")
values$poverty <- ordered(values$poverty, c("Too Little", "About Right", "Too Much"))
rating <- polr(poverty ~ ., values, Hess = TRUE, control = list(reltol = 1e-15, maxit = 1000))
record("ordinal", c(rating$zeta, coef(rating)), errors(vcov(rating))[c(8, 9, 1:7)], log_likelihood = logLik(rating), aic = AIC(rating))

cancer <- table("gbsg.csv")[-1]
cancer$rfstime <- ceiling(cancer$rfstime / 30)  # many ties
tight <- coxph.control(1e-11, iter.max = 100)
cox <- coxph(Surv(rfstime, status) ~ ., cancer, control = tight)
plain("cox", cox, concordance = cox$concordance[["concordance"]])
weighted <- coxph(Surv(rfstime, status) ~ size + nodes + hormon, cancer, age / mean(age), robust = TRUE, control = tight)
record("weighted cox", coef(weighted), errors(vcov(weighted)))

teaching <- table("TeachingRatings.csv")
grouped <- lm(eval ~ gender + beauty + division, teaching)
record("groups", coef(grouped), errors(vcovCL(grouped, ~prof, type = "HC2")), p = coef_test(grouped, "CR2", cluster = teaching$prof)$p_Satt)
teaching$liked <- as.integer(teaching$eval > 4)
odds <- again(glm(liked ~ gender + beauty + division, binomial, teaching, control = exact))
record("logistic groups", coef(odds), errors(vcovCL(odds, ~prof, type = "HC2")))
survey <- update(grouped, weights = students)
record("weights", coef(survey), errors(vcovHC(survey, "HC3")))
survey <- again(update(odds, family = quasibinomial, weights = students))
record("logistic weights", coef(survey), errors(vcovHC(survey, "HC3")))

pooled <- summary(pool(with(mice(table("airquality.csv"), 200, seed = 1, printFlag = FALSE), lm(Temp ~ Ozone + Solar.R + Wind + Month + Day))))
record("imputed", pooled$estimate, pooled$std.error)

knots <- quantile(teaching$age, c(0.05, 0.35, 0.65, 0.95))
shapes <- ~ gender * beauty + ns(age, knots = knots[2:3], Boundary.knots = knots[c(1, 4)])
for (fit in list(lm(update(shapes, eval ~ .), teaching), again(glm(update(shapes, liked ~ .), binomial, teaching, control = exact)))) {
  new <- predict(fit, teaching[1:12, ], se.fit = TRUE)
  record(paste("shapes", class(fit)[1]), new$fit, new$se.fit, log_likelihood = logLik(fit))
}

entry <- function(name, text) sprintf('"%s": %s', name, text)
numbers <- function(x) sprintf("[%s]", paste(sprintf("%.13g", as.numeric(x)), collapse = ", "))
models <- sapply(found, function(one) sprintf("{%s}", paste(entry(names(one), sapply(one, numbers)), collapse = ", ")))
cat("{\n", paste(entry(names(found), models), collapse = ",\n "), "\n}\n")
