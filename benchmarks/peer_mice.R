# Reads a table with blanks. Prints the seconds that 20 imputations take.
suppressMessages(library(mice))
table <- read.table(commandArgs(trailingOnly = TRUE), na.strings = "nan")
start <- Sys.time()
found <- mice(table, 20, seed = 1, printFlag = FALSE)
cat(sprintf("%.15g", as.numeric(Sys.time() - start, units = "secs")))
