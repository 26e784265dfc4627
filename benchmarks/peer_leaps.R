# Reads features, with the response last. Prints the median seconds, then the best R² by size.
library(leaps)
table <- as.matrix(read.table(commandArgs(trailingOnly = TRUE)))
count <- ncol(table) - 1
seconds <- numeric(3)
for (run in 1:3) {
  start <- Sys.time()
  found <- regsubsets(table[, 1:count], table[, count + 1], nvmax = count)
  seconds[run] <- as.numeric(Sys.time() - start, units = "secs")
}
cat(sprintf("%.15g", c(median(seconds), summary(found)$rsq)))
