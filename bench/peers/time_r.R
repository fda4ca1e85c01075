# Times the R package named by the first argument: copula, VineCopula, HAC or fitdistrplus. Further
# arguments name packages that it needs attached. main.go has the protocol.

kendall_points <- (1:100 - 0.5) / 100
vine_codes <- c(clayton = 3, gumbel = 4, frank = 5, joe = 6, bb1 = 7, bb6 = 8, bb7 = 9, bb8 = 10)

copula_calls <- function(task, family, theta, n, d, replicates) {
  if (task %in% c("logdensity", "draw", "risk")) model <- copula::archmCopula(family, theta, dim = d)
  switch(task,
    kn = list(
      "Kn" = function(x) copula::Kn(kendall_points, x),
      # F.n counts in C. Without ties, only the row itself separates its count from Kn's.
      "ecdf of F.n" = function(x) ecdf((round(n * copula::F.n(x, x)) - 1) / (n - 1))(kendall_points)
    ),
    logdensity = list("dCopula" = function(x) copula::dCopula(x, model, log = TRUE)),
    draw = list("rCopula" = function(x) copula::rCopula(n, model)),
    risk = list("rCopula, qlnorm" = function(x) {
      sums <- rowSums(qlnorm(copula::rCopula(n, model)))
      at_risk <- quantile(sums, 0.995, names = FALSE)
      log(c(at_risk, mean(sums[sums > at_risk])))
    }),
    t = list("fitCopula" = function(x) {
      fit <- copula::fitCopula(
        copula::tCopula(dim = d, dispstr = "un"), copula::pobs(x),
        method = "mpl", estimate.variance = FALSE
      )
      c(fit@loglik, tail(fit@estimate, 1), head(fit@estimate, -1))
    }),
    tau = list("corKendall" = function(x) copula::corKendall(x, checkNA = FALSE)[1, 2])
  )
}

vine_calls <- function(task, family, theta, n, d, replicates) {
  if (d != 2) return(NULL)
  code <- unname(vine_codes[family])
  switch(task,
    gof = list("BiCopGofTest, kendall" = function(x) {
      u <- VineCopula::pobs(x)
      fit <- VineCopula::BiCopEst(u[, 1], u[, 2], code)
      VineCopula::BiCopGofTest(u[, 1], u[, 2], code, fit$par, method = "kendall", B = replicates)
      fit$par
    }),
    select = list("BiCopSelect" = function(x) {
      u <- VineCopula::pobs(x)
      best <- VineCopula::BiCopSelect(u[, 1], u[, 2], unname(vine_codes), "BIC", rotations = FALSE, presel = FALSE)
      c(match(best$family, vine_codes) - 1, best$par, best$logLik)
    }),
    logdensity = list("log of BiCopPDF" = function(x) {
      log(VineCopula::BiCopPDF(x[, 1], x[, 2], code, theta, check.pars = FALSE))
    }),
    draw = list("BiCopSim" = function(x) VineCopula::BiCopSim(n, code, theta, check.pars = FALSE)),
    tau = list("TauMatrix" = function(x) VineCopula::TauMatrix(x)[1, 2])
  )
}

hac_calls <- function(task, ...) {
  if (task != "tree") return(NULL)
  list("estimate.copula, Gumbel, method 4" = function(x) {
    length(HAC::get.params(HAC::estimate.copula(copula::pobs(x), type = 1, method = 4)))
  })
}

# So that optim converges, the amounts are divided by their median, and each family starts near
# the answer. Both save R time.
margin_starts <- list(
  exp = list(rate = 0.6),
  gamma = list(shape = 1, rate = 0.6),
  lnorm = list(meanlog = 0, sdlog = 1),
  weibull = list(shape = 1, scale = 1.5),
  pareto = list(shape = 4, scale = 5),
  llogis = list(shape = 1.5, scale = 1),
  burr = list(shape1 = 2, shape2 = 1.2, scale = 2),
  trbeta = list(shape1 = 2, shape2 = 1.2, shape3 = 1, scale = 2)
)

margin_calls <- function(task, family, theta, n, ...) {
  if (task == "year") {
    return(list("actuar's recursion" = function(x) {
      step <- 4000 / n
      claim <- actuar::discretize(plnorm(x, 0, 2), 0, 4000, step, method = "unbiased", lev = actuar::levlnorm(x, 0, 2))
      total <- suppressWarnings(
        actuar::aggregateDist("recursive", "poisson", claim, lambda = 100, x.scale = step, maxit = n)
      )
      log(quantile(total, 0.995, names = FALSE))
    }))
  }
  if (task != "margins") return(NULL)
  list("fitdistcens" = function(x) {
    unit <- median(x[, 1])
    exact <- x[, 2] == 0
    amounts <- data.frame(left = x[, 1] / unit, right = ifelse(exact, x[, 1] / unit, NA))
    log_lik <- function(name) fitdistrplus::fitdistcens(amounts, name, start = margin_starts[[name]])$loglik
    vapply(names(margin_starts), log_lik, 0) - sum(exact) * log(unit)
  })
}

reply <- function(...) {
  cat(..., "\n", sep = "")
  flush(stdout())
}

serve <- function(fields, calls_for) {
  task <- fields[1]
  numbers <- as.numeric(fields[3:7])
  n <- numbers[2]
  d <- numbers[3]
  index <- numbers[5] + 1
  calls <- calls_for(task, fields[2], numbers[1], n, d, numbers[4])
  if (index > length(calls)) return(reply("none"))
  x <- if (!task %in% c("draw", "risk", "year")) {
    matrix(readBin("input.f64", "double", n * d, endian = "little"), n, d, byrow = TRUE)
  }
  set.seed(1)
  gc()
  start <- Sys.time()
  answer <- calls[[index]](x)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  writeBin(as.double(t(answer)), "answer.f64", endian = "little")
  reply(seconds, " ", names(calls)[index])
}

packages <- commandArgs(trailingOnly = TRUE)
package <- packages[1]
if (!all(vapply(packages, requireNamespace, TRUE, quietly = TRUE))) {
  reply("absent")
  quit()
}
for (needed in packages[-1]) library(needed, character.only = TRUE, warn.conflicts = FALSE)
reply(packageDescription(package)$Version, ", R ", format(getRversion()))
calls_for <- list(
  copula = copula_calls, VineCopula = vine_calls, HAC = hac_calls, fitdistrplus = margin_calls
)[[package]]
requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1)) > 0) {
  serve(strsplit(line, " ")[[1]], calls_for)
}
