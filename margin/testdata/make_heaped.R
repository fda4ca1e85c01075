# Writes heaped.csv: fits of the heaped files by R's optim, told how each was recorded.
bounds <- list(
  "minimum-none" = function(x) cbind(x, x),
  "minimum-1000" = function(x) cbind(ifelse(x == 1000, 0, x), x),
  "rounded-1000" = function(x) cbind(pmax(x - 500, 0), x + 500),
  "rounded-5000" = function(x) cbind(ifelse(x == 5000, 0, x - 2500), x + 2500)
)
# Each law is that of (log x - mu)/sigma: its distribution function and its density.
laws <- list(
  lognormal = c(pnorm, dnorm), loglogistic = c(plogis, dlogis),
  weibull = c(function(z) -expm1(-exp(z)), function(z) exp(z - exp(z)))
)
fit <- function(law, b) {
  cost <- function(p) {
    z <- (log(b) - p[1]) / p[2]
    -sum(log(ifelse(b[, 1] == b[, 2], law[[2]](z[, 2]) / (p[2] * b[, 2]), law[[1]](z[, 2]) - law[[1]](z[, 1]))))
  }
  optim(c(8, 1.5), cost, control = list(reltol = 1e-15, maxit = 5000), hessian = TRUE)
}
rows <- NULL
for (file in names(bounds)) for (column in c("a", "b")) {
  fits <- lapply(laws, fit, bounds[[file]](read.csv(paste0(file, ".csv"))[[column]]))
  f <- fits$lognormal
  rows <- rbind(rows, data.frame(file, column, mu = f$par[1], sigma = f$par[2], se_mu = sqrt(solve(f$hessian)[1, 1]),
    lapply(fits, function(f) -f$value)))
}
write.csv(rows, "heaped.csv", row.names = FALSE, quote = FALSE)
