# Measures the power of copula's Sn test and of VineCopula's Kendall test on one half of the grid:
#
#   go run ./bench/study -export samples && Rscript bench/study/peers.R samples untuned
#
# Each package computes its own estimate and statistic. A bootstrap for every sample would take hours, so the samples
# of one tested family and size share theirs, and the first sample of each pair checks that against the real call.

level <- 0.05
shared_replicates <- 1000
check_replicates <- 199
vine_codes <- c(clayton = 3, gumbel = 4, frank = 5, joe = 6)

# A peer has observe(u) and replicate(theta, n), which give an estimate and a statistic, and test(u), the real p-value.
sn_peer <- function(family) {
  model <- copula::archmCopula(family)
  observe <- function(u) {
    fitted <- copula::fitCopula(model, u, method = "mpl", estimate.variance = FALSE)@copula
    c(copula::getTheta(fitted), copula::gofTstat(u, "Sn", copula = fitted))
  }
  list(
    observe = observe,
    replicate = function(theta, n) observe(copula::pobs(copula::rCopula(n, copula::setTheta(model, theta))))[2],
    test = function(u) copula::gofCopula(model, u, N = check_replicates, verbose = FALSE)$p.value
  )
}

kendall_peer <- function(family) {
  if (!family %in% names(vine_codes)) return(NULL)
  code <- vine_codes[[family]]
  list(
    observe = function(u) {
      fit <- VineCopula::BiCopEst(u[, 1], u[, 2], code)
      c(fit$par, VineCopula:::obs.stat(u[, 1], u[, 2], code, fit)$Sn)
    },
    replicate = function(theta, n) VineCopula:::boot.stat(numeric(n), numeric(n), code, list(par = theta))$sn,
    test = function(u) {
      VineCopula::BiCopGofTest(u[, 1], u[, 2], code, method = "kendall", B = check_replicates)$p.value.CvM
    }
  )
}

or_missing <- function(value, count = 1) tryCatch(suppressWarnings(value), error = function(e) rep(NA_real_, count))

# Both packages test a survival copula by turning the data round.
read_samples <- function(folder, pair) {
  values <- readBin(file.path(folder, pair$file), "double", 2 * pair$n * pair$samples, endian = "little")
  values <- array(if (endsWith(pair$tested, "-180")) -values else values, c(2, pair$n, pair$samples))
  lapply(seq_len(pair$samples), function(i) copula::pobs(t(values[, , i])))
}

# The replicates are drawn at the samples' estimates. A parabola in the estimate gives the scale of the statistic.
shared_p_values <- function(peer, theta, statistic, n) {
  null <- data.frame(theta = sample(theta[!is.na(theta)], shared_replicates, replace = TRUE))
  null$statistic <- vapply(null$theta, function(at) or_missing(peer$replicate(at, n)), 0)
  scale <- lm(log(statistic) ~ theta + I(theta^2), null)
  1 - ecdf(residuals(scale))(log(statistic) - predict(scale, data.frame(theta = theta)))
}

measure <- function(peer, samples, n) {
  if (is.null(peer)) return(data.frame(power = NA, failed = NA, shared_p = NA, real_p = NA))
  observed <- vapply(unlist(samples, recursive = FALSE), function(u) or_missing(peer$observe(u), 2), numeric(2))
  p <- matrix(shared_p_values(peer, observed[1, ], observed[2, ], n), ncol = length(samples))
  data.frame(
    power = colMeans(p <= level, na.rm = TRUE), failed = colSums(is.na(p)), shared_p = p[1, ],
    real_p = vapply(samples, function(of_pair) or_missing(peer$test(of_pair[[1]])), 0)
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
pairs <- read.delim(file.path(arguments[1], "index.tsv"), encoding = "UTF-8")
pairs <- pairs[pairs$half == arguments[2], ]
pairs$family <- sub("-180$", "", pairs$tested)
set.seed(1)
results <- lapply(split(pairs, ~ family + n, drop = TRUE), function(alike) {
  samples <- lapply(seq_len(nrow(alike)), function(k) read_samples(arguments[1], alike[k, ]))
  cbind(
    alike[c("truth", "tested", "n")],
    sn = measure(sn_peer(alike$family[1]), samples, alike$n[1]),
    kendall = measure(kendall_peer(alike$family[1]), samples, alike$n[1])
  )
})
write.table(format(do.call(rbind, results), digits = 3), sep = "\t", quote = FALSE, row.names = FALSE)
