# contender.py's job, with R's survey package. usage: Rscript contender.R WORKLOAD FILE.csv
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
frame <- read.csv(arguments[2], colClasses = "numeric")
variables <- reformulate(grep("^y", names(frame), value = TRUE))
seconds <- system.time({
  design <- switch(arguments[1],
    clusters = svydesign(~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = frame),
    elements = svydesign(~1, strata = ~stratum, weights = ~weight, data = frame),
    replicates = svrepdesign(
      data = frame, weights = ~weight, repweights = "rep[0-9]+", type = "successive-difference", mse = TRUE
    )
  )
  errors <- unlist(SE(svyby(variables, ~domain, design, svymean)))
})[["elapsed"]]
cat(sprintf('{"seconds": %f, "errors": [%s]}\n', seconds, paste(sprintf("%.17g", errors), collapse = ",")))
