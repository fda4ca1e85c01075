days <- c("2020-01-15", "2020-08-21", "2020-12-31", "2022-01-01", "2022-06-23", "2022-12-28")

dated_risk <- function(dates, ...) {
  data <- data.frame(paid = c(12, 21, 9, 1, 18, 5), day = dates)
  suppressWarnings(fc_risk(data, date = "day", margin = "exponential", bootstrap = 0, kind = "none", quiet = TRUE, ...))
}

test_that("dates go through, on the day that they show", {
  needs_command()
  for (dates in list(as.Date(days), as.POSIXct(days, tz = "Asia/Tokyo"), as.POSIXct(days, tz = "UTC") + 86399)) {
    year <- dated_risk(dates, years = 2019:2022)$annual
    expect_equal(year$count$years, 2019:2022)
    expect_equal(year$count$counts, c(0, 3, 0, 3))
    expect_equal(year$observed_totals, c(0, 42, 0, 24))
  }
  expect_error(dated_risk(as.Date(days), years = c(2019, 2020, 2022)), "the first year and the last")
})

test_that("a model keeps its count for treaties and draws", {
  needs_command()
  fitted <- dated_risk(as.Date(days), years = c(2020, 2022), count = "poisson")
  tower <- c(low = "5xs0", high = "infxs5,rate=0")
  priced <- fc_risk(fitted, treaty = tower, kind = "counts", quiet = TRUE)
  expect_equal(sum(priced$table$value[priced$table$measure == "treaty_ceded"]), 22, tolerance = 1e-4)
  expect_equal(count_pages(plot(priced)), 1)
  expect_named(fc_sample(fitted, 3, annual = TRUE), c("claims", "paid", "total", "largest"))
  expect_equal(fc_sample(fitted, 9, treaty = tower)$net, numeric(9))
})
