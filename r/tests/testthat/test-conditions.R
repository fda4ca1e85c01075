test_that("a missing command is explained", {
  with_variable("FITCOP", file.path(tempdir(), "nothing"), {
    expect_false(fc_available())
    expect_error(fc_dataset("loss"), "FITCOP.*not a program", class = "fitcop_error")
  })
  with_variable("FITCOP", "", with_variable("PATH", tempdir(), {
    expect_error(fc_dataset("loss"), "PATH", class = "fitcop_error")
  }))
})

needs_command()

test_that("the command is found on the PATH", {
  folder <- dirname(find_command())
  with_variable("FITCOP", "", with_variable("PATH", folder, expect_identical(nrow(fc_dataset("loss")), 1500L)))
})

test_that("warnings and notes are R's, and name R's arguments", {
  expect_warning(
    fc_fit("dataset:loss", "gumbel", bootstrap = 0), "censored = c(loss = \"censored\")",
    fixed = TRUE, class = "fitcop_warning"
  )
  expect_message(fc_pobs(cbind(claims(), label = "x")), "not using label", class = "fitcop_note")
  expect_silent(quick_fit("dataset:loss"))
})

test_that("the command's errors carry its status", {
  usage <- expect_error(quick_fit(claims(), no_such = 1), "unknown argument `no_such`$", class = "fitcop_error")
  expect_identical(usage$status, 2L)
  bad_data <- expect_error(quick_fit(rbind(claims(), Inf)), "Inf", class = "fitcop_error")
  expect_identical(bad_data$status, 1L)
  expect_false(grepl(tempdir(), conditionMessage(bad_data), fixed = TRUE))
  expect_identical(scratch_folders(), character())
})

test_that("bad arguments are refused", {
  refused <- function(code, words) expect_error(code, words, class = "fitcop_error")
  x <- claims()
  refused(quick_fit(stats::setNames(x, c("a b", "a  b"))), "two columns")
  refused(quick_fit(x[0, ]), "empty")
  refused(quick_fit(list(1)), "data frame")
  refused(quick_fit(data.frame(a = 1:2, b = I(list(1, 2)))), "column \"b\"")
  refused(fc_select(x, "gumbel"), "name of a flag")
  refused(quick_fit(x, seed = NA), "no NA")
  refused(quick_fit(x, seed = 1:2), "one value")
  refused(quick_fit(x, seed = 1, seed = 2), "twice")
  refused(quick_fit(x, columns = character()), "needs a value")
  refused(quick_fit(x, format = "csv"), "format")
  refused(quick_fit(x, decimal = "comma"), "for files")
  refused(fc_sample(family = "frank", params = 1), "number of draws")
  refused(fc_sample(x, 1), "must be a result")
  refused(fc_save(quick_fit(x), file.path(tempfile(), "model.json")), "could not write")
  path <- tempfile()
  writeLines("{}", path)
  refused(fc_load(path), "model")
})
