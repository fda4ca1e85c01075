needs_command()

test_that("each group has the result of a run on it alone", {
  labels <- c("NA", "=x", "Total", "007", "two\nlines")
  x <- cbind(claims(240), line = factor(rep(c(labels, NA), 40)))
  result <- quick_select(x, by = "line")
  expect_named(result$groups, c(labels, "(missing)"))
  expect_identical(result$table$group, rep(c(labels, "(missing)"), each = 2))
  alone <- quick_select(x[x$line %in% "=x", 1:2], kind = "none")
  expect_identical(result$groups[["=x"]]$table$bic, alone$table$bic)
  expect_identical(result$best[["=x"]], alone$best)
  expect_output(print(result$groups[["=x"]]), "The best model")
  fits <- quick_fit(x, by = "line")
  expect_identical(fits$table$group, c(labels, "(missing)"))
  expect_identical(fits$groups[["007"]]$table$param1, fits$groups[["007"]]$fit$params)
  expect_identical(unique(fc_pobs(x, by = "line", quiet = TRUE)$group)[1:4], labels[1:4])
  expect_error(fc_sample(result, 1), "no model", class = "fitcop_error")
})

test_that("a failed group is a warning, unless all fail", {
  x <- cbind(claims(), line = c("tiny", rep("large", 59)))
  expect_warning(result <- quick_select(x, by = "line"), class = "fitcop_warning")
  expect_identical(is.na(result$best), c(tiny = TRUE, large = FALSE))
  expect_identical(is.na(result$table$error), c(FALSE, TRUE, TRUE))
  expect_error(suppressWarnings(quick_select(x[1:2, ], by = "line")), "every group", class = "fitcop_error")
})

test_that("pairs draw on request", {
  result <- quick_select(cbind(claims(), c = sin(1:60)), pairs = TRUE, kind = "k")
  expect_named(result$groups, c("a ~ b", "a ~ c", "b ~ c"))
  expect_identical(count_pages(plot(result$groups[["a ~ c"]])), 1L)
  expect_error(plot(result), "groups", class = "fitcop_error")
})
