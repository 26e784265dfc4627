# Reads a matrix of strengths. Prints the median seconds of BBWRCG, then its weighted gradient.
library(seriation)
distances <- as.dist(1 - as.matrix(read.table(commandArgs(trailingOnly = TRUE))))
seconds <- numeric(3)
for (run in 1:3) seconds[run] <- system.time(order <- seriate(distances, "BBWRCG"))[["elapsed"]]
cat(sprintf("%.15g", c(median(seconds), criterion(distances, order, "Gradient_weighted"))))
