# Reads features, with the response last. Prints the median seconds of cv.glmnet, then how many
# features it keeps at lambda.min.
suppressMessages(library(glmnet))
file <- commandArgs(trailingOnly = TRUE)
table <- matrix(scan(file, quiet = TRUE), length(readLines(file)), byrow = TRUE)
response <- table[, ncol(table)]
family <- if (length(unique(response)) == 2) "binomial" else "gaussian"
seconds <- numeric(3)
for (run in 1:3) {
  set.seed(run)
  start <- Sys.time()
  found <- cv.glmnet(table[, -ncol(table)], response, family = family)
  seconds[run] <- as.numeric(Sys.time() - start, units = "secs")
}
cat(sprintf("%.15g", c(median(seconds), found$nzero[found$lambda == found$lambda.min])))
