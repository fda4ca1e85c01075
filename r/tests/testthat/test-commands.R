needs_command()

loss <- fc_dataset("loss")
capped <- c(loss = "censored")
on_loss <- c("dataset:loss", "--censored", "loss=censored")

test_that("data sets are frames", {
  expect_identical(dim(loss), c(1500L, 3L))
  expect_identical(sum(loss$censored), 34)
  expect_identical(fc_dataset("danish")$date[1], as.Date("1980-01-03"))
})

test_that("select ranks all kinds as the command does", {
  result <- fc_select(loss, censored = capped, families = c("frank", "gaussian", "gumbel"), bootstrap = 19, kind = "k")
  args <- c("select", on_loss, "--families", "frank,gaussian,gumbel", "--bootstrap", "19")
  own <- command_json(args)
  fits <- c(own$models[1], own$others, own$models[2])
  expect_identical(result$table$family, c("gumbel", "gaussian", "frank"))
  expect_identical(result$table$bic, vapply(fits, `[[`, 0, "bic"))
  expect_identical(result$table$param1, vapply(fits, function(fit) fit$params[[1]], 0))
  expect_identical(result$table$se1[1], fits[[1]]$se[[1]])
  expect_identical(result$table$p_combined[1], as.double(fits[[1]]$gof$combined$p))
  expect_identical(result$table$param2, rep(NA_real_, 3))
  expect_identical(c(result$best, result$verdict), c(own$best, own$verdict))
  expect_identical(result$text, command_output(args))
  expect_output(print(result), "Data: 1500 rows of loss, alae")
  expect_identical(as.data.frame(result), result$table)
  expect_identical(result$model$params, result$table$param1[1])
})

test_that("fit and gof give the command's numbers", {
  result <- fc_gof(loss, "gumbel", censored = capped, bootstrap = 19, seed = 7)
  own <- command_json("gof", on_loss, "--family", "gumbel", "--bootstrap", "19", "--seed", "7")
  expect_identical(result$fit$gof$kendall$statistic, own$fit$gof$kendall$statistic)
  expect_identical(result$verdict, own$verdict)
  expect_identical(result$model$params, own$fit$params[[1]])
  fit <- quick_fit(loss, censored = capped, seed = 7)
  expect_identical(fit$table$param1, own$fit$params[[1]])
  expect_identical(fit$table$converged, TRUE)
  expect_identical(fit$best, "gumbel")
})

test_that("margins takes settings by column", {
  result <- fc_margins(
    loss,
    censored = capped, margin = list(loss = c("lomax", "gamma"), alae = "lognormal(8.5, 1.4)"), bootstrap = 0,
    kind = "none"
  )
  own <- command_json("margins", on_loss, "--margin", "loss=lomax", "--bootstrap", "0", "--margin", "alae=gamma")
  expect_identical(result$best, c(loss = "lomax", alae = "lognormal"))
  expect_identical(result$table$q99[1], own$margins[[1]]$fits[[1]]$q99)
  expect_identical(result$table$column, c("loss", "loss", "alae"))
})

test_that("margins has the averaged fit beside the families", {
  result <- fc_margins(loss, columns = "alae", bootstrap = 0, kind = "none")
  averaged <- result$margins[[1]]$averaged
  expect_equal(sum(vapply(averaged$tails, `[[`, 0, "weight")), 1)
  expect_identical(unique(result$table$averaged_q995), averaged$q995)
  expect_false("averaged" %in% result$table$family)
})

test_that("risk gives the command's numbers, for data and for a model", {
  priced <- function(x, ...) {
    fc_risk(x, ..., levels = c(0.9, 0.99), layer = c("5e5xs5e5", "infxs1e6"), kind = "none", quiet = TRUE)
  }
  result <- priced(loss, censored = capped, family = "gumbel", margin = "lognormal", bootstrap = 0)
  own <- command_json(
    "risk", on_loss, "--family", "gumbel", "--margin", "lognormal", "--bootstrap", "0", "--levels", "0.9,0.99",
    "--layer", "5e5xs5e5"
  )
  expect_identical(result$table$value[result$table$measure == "var"], vapply(own$levels, function(l) l$var$value, 0))
  expect_identical(result$layers[[1]]$price$value, own$layers[[1]]$price$value)
  expect_identical(result$layers[[2]]$limit, Inf)
  expect_identical(c(result$best, result$verdict), c("gumbel", own$summary))
  expect_identical(priced(result)$levels[[2]]$tvar$value, own$levels[[2]]$tvar$value)
})

test_that("risk takes one column, and its model can be saved", {
  result <- fc_risk(loss$alae, levels = 0.9, layer = "1e4xs1e4", quiet = TRUE)
  expect_equal(result$observed_mean, mean(loss$alae))
  expect_equal(result$layers[[1]]$observed, mean(pmin(pmax(loss$alae - 1e4, 0), 1e4)))
  expect_equal(result$table$observed[result$table$measure == "var"], unname(quantile(loss$alae, 0.9, type = 1)))
  path <- fc_save(result, tempfile())
  expect_identical(fc_risk(fc_load(path), levels = 0.9)$levels[[1]]$tvar$value, result$levels[[1]]$tvar$value)
  expect_error(fc_describe(path), "needs a copula")
  given <- fc_risk(dim = 1, margin = "exponential(1)", levels = 0.9, kind = "none")
  expect_equal(given$levels[[1]]$tvar$value, 1 + log(10))
})

test_that("risk joins unpaired columns of different lengths", {
  lines <- list(a = loss$alae[1:300], b = loss$alae[301:400])
  result <- fc_risk(lines, unpaired = TRUE, family = "gumbel", tau = 0.3, kind = "none", quiet = TRUE)
  expect_equal(result$observed_means, c(mean(lines$a), mean(lines$b)))
  expect_identical(vapply(result$dependence, `[[`, "", "model"), c("independence", "fitted", "comonotone"))
  expect_identical(result$table$line[result$table$measure == "line_mean"], c("a", "b"))
  expect_error(fc_risk(lines, unpaired = TRUE), "needs one in full")
})

test_that("kendall, pobs, describe and evaluate agree with closed forms", {
  x <- claims()
  expect_equal(fc_kendall(x, quiet = TRUE)$tau_matrix, unname(cor(x, method = "kendall")), tolerance = 1e-14)
  expect_identical(fc_pobs(x), data.frame(a = rank(x$a) / 61, b = rank(x$b) / 61))
  described <- fc_describe(family = "gumbel", tau = 0.5)
  expect_identical(c(described$params, described$max_dim, described$table$max_dim), c(2, Inf, Inf))
  clayton <- function(...) fc_evaluate("cdf", family = "clayton", params = 1, ...)$values
  expect_equal(clayton(at = c(0.5, 0.5)), 1 / 3, tolerance = 1e-14)
  expect_equal(clayton(at = rbind(c(0.5, 0.5), c(0.25, 1))), c(1 / 3, 1 / 4), tolerance = 1e-14)
  expect_equal(clayton(points = data.frame(u = 0.5, v = 0.25)), 1 / 5, tolerance = 1e-14)
})

test_that("a path goes to the command as it is", {
  path <- file.path(tempdir(), "a b; $c & 'd'.csv")
  writeLines(c("a;b", "1,5;2", "2,5;1", "0,5;3"), path)
  expect_identical(fc_pobs(path, decimal = "comma", header = TRUE, quiet = TRUE)$a, c(2, 3, 1) / 4)
})

test_that("$ takes only whole names", {
  result <- quick_fit(claims())
  expect_null(result$tab)
  expect_null(result$fit$log)
  expect_null(result$model$par)
  expect_identical(result$fit$se, NA_real_)
})
