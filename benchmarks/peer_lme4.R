# Reads features, then the groups, then the response. Prints the median seconds of lmer, then the
# first slope and its error.
suppressMessages(library(lme4))
file <- commandArgs(trailingOnly = TRUE)
table <- matrix(scan(file, quiet = TRUE), length(readLines(file)), byrow = TRUE)
features <- table[, seq_len(ncol(table) - 2)]
groups <- factor(table[, ncol(table) - 1])
response <- table[, ncol(table)]
seconds <- numeric(3)
for (run in 1:3) {
  start <- Sys.time()
  fit <- lmer(response ~ features + (1 | groups))
  seconds[run] <- as.numeric(Sys.time() - start, units = "secs")
}
cat(sprintf("%.15g", c(median(seconds), coef(summary(fit))[2, 1:2])))
