needs_command()

test_that("a saved model is the command's, and draws the command's sample", {
  result <- quick_fit("dataset:loss")
  ours <- tempfile()
  own <- tempfile()
  fc_save(result, ours)
  command_output("fit", "dataset:loss", "--family", "gumbel", "--bootstrap", "0", "--save", own)
  expect_identical(read_bytes(ours), read_bytes(own))
  draws <- fc_sample(result, 5, seed = 3)
  lines <- strsplit(command_output("sample", "--model", own, "-n", "5", "--seed", "3"), "\n")[[1]]
  expect_identical(c(t(draws)), unlist(jsonlite::parse_json(paste0("[", toString(lines[-1]), "]"))))
  expect_identical(fc_sample(fc_load(own), 5, seed = 3), draws)
  expect_identical(fc_sample(own, 5, seed = 3), draws)
  expect_identical(fc_describe(fc_load(own))$params, result$fit$params)
  expect_output(print(fc_load(own)), "gumbel")
  tested <- fc_gof(stats::setNames(claims(), c("loss", "alae")), model = result, fixed = TRUE, bootstrap = 19)
  expect_identical(c(tested$fit$params, tested$model$params), rep(result$fit$params, 2))
})

test_that("simulate follows set.seed", {
  result <- quick_fit(claims())
  set.seed(1)
  first <- simulate(result, 4)
  expect_false(identical(simulate(result, 4)$a, first$a))
  set.seed(1)
  expect_identical(simulate(result$model, 4), first)
  expect_identical(simulate(result, 4, seed = 9)$a, fc_sample(result, 4, seed = 9)$a)
})

test_that("a result keeps its model and pictures through saveRDS", {
  result <- quick_select(claims(), kind = c("k", "qq"))
  path <- tempfile()
  saveRDS(result, path)
  restored <- readRDS(path)
  expect_identical(fc_sample(restored, 3), fc_sample(result, 3))
  expect_identical(count_pages(plot(restored)), 2L)
  expect_identical(count_pages(expect_identical(plot(restored, "qq"), "qq")), 1L)
  expect_error(plot(restored, "tails"), "choose from k, qq", class = "fitcop_error")
  expect_identical(scratch_folders(), character())
})

test_that("a fit draws when asked", {
  expect_identical(count_pages(plot(quick_fit(claims()), c("scatter", "k"))), 2L)
  expect_error(plot(fc_describe(family = "frank", params = 1)), "no pictures", class = "fitcop_error")
})

test_that("out keeps its files, and earlier pictures there are not the result's", {
  out <- tempfile()
  quick_select(claims(), out = out, kind = "k")
  result <- quick_select(claims(), out = out, kind = "scatter")
  expect_true(all(file.exists(file.path(out, c("report.html", "kplot.png")))))
  expect_named(attr(result, "pictures"), "scatter")
})

test_that("paths need not be ASCII, in the C locale either", {
  in_c_locale({
    path <- paste0(tempfile(), "\u00e4", c(".json", "-copy.json", ""))
    result <- quick_select(claims(), save = path[1], out = path[3], kind = "k")
    fc_save(result, path[2])
    expect_identical(fc_load(path[2])$params, result$table$param1[1])
    expect_named(attr(result, "pictures"), "k")
  })
})
