# Usage: Rscript desolve.R RTOL ATOL < points
# Solves the pest model at each "sigma alpha" line; prints the seconds taken, then each efficacy.
library(deSolve)
tolerances <- as.numeric(commandArgs(trailingOnly = TRUE))
points <- as.matrix(read.table(file("stdin")))

rates <- function(time, y, p) {
  death <- 0.008 + 0.022 / 500 * sum(y)
  list(c(0.03 * (y[1] + y[2] + (1 - p[1]) * y[3]) - y[1] * (0.0007 * y[2] + 0.0001 * y[3] + death),
         y[2] * (0.0007 * y[1] - death - p[2]),
         y[3] * (0.0001 * y[1] - death)))
}
efficacy <- function(p) {
  path <- lsoda(c(498, 1, 1), c(0, 1000), rates, unname(p), tolerances[1], tolerances[2])
  1 - sum(path[2, -1]) / 500
}

invisible(efficacy(points[1, ]))  # lets R compile the functions first
seconds <- system.time(answers <- apply(points, 1, efficacy))[["elapsed"]]
cat(sprintf("%.17g", c(seconds, answers)), sep = "\n")
