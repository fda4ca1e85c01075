test_that("numbers are parsed to the last bit", {
  # The expected values are Python's float.hex() of each text.
  cells <- c("0.1", "0.24390243902439024", "1.7976931348623157e+308", "5e-324", "9007199254740993", "1e+23", "", "-Inf")
  bits <- c(
    0x1.999999999999ap-4, 0x1.f3831f3831f38p-3, 0x1.fffffffffffffp+1023, 2^-1074, 2^53, 0x1.52d02c7e14af6p+76, NA, -Inf
  )
  expect_identical(parse_numbers(cells), bits)
  expect_identical(parse_numbers("100000000000000000000"), 1e20)
  set.seed(1)
  values <- rnorm(20000) * 10^runif(20000, -300, 300)
  expect_identical(parse_numbers(format_cells(values, "")), values)
})

test_that("a table of numbers may have gaps, infinities and dates", {
  read <- function(text) read_table(charToRaw(text), new_spelling())
  expect_identical(read("a,b\n1,-2e-05\n3,4\n"), data.frame(a = c(1, 3), b = c(-2e-05, 4)))
  expect_identical(read("a,b\n1,\n3,4\n"), data.frame(a = c(1, 3), b = c(NA, 4)))
  expect_identical(read("a,b\n-Inf,true\n"), data.frame(a = -Inf, b = TRUE))
  expect_identical(read("a,b\n1980-01-03,1\n"), data.frame(a = "1980-01-03", b = 1))
})

needs_command()

test_that("values go through the command and come back exactly", {
  before <- options(OutDec = ",", scipen = -5, digits = 3)
  on.exit(options(before))
  set.seed(2)
  x <- data.frame(a = 1 + sample(50) * 2^-52, b = rexp(50) * 10^runif(50, -200, 200))
  expect_identical(fc_pobs(x, quiet = TRUE), data.frame(a = rank(x$a) / 51, b = rank(x$b) / 51))
  draws <- fc_sample(family = "frank", params = 0.5, n = 2000, margins = x, quiet = TRUE)
  expect_setequal(draws$a, x$a)
  expect_setequal(draws$b, x$b)
  expect_identical(fc_describe(family = "gumbel", params = 1 + 2^-52)$params, 1 + 2^-52)
  expect_identical(nrow(fc_sample(family = "frank", params = 2, n = 1e5)), 100000L)
})

test_that("matrices, subclasses and all types of column are read", {
  x <- claims()
  expected <- quick_fit(x)$fit$params
  expect_identical(quick_fit(as.matrix(x))$fit$params, expected)
  expect_identical(quick_fit(unname(as.matrix(x)))$data$columns, c("V1", "V2"))
  expect_identical(quick_fit(structure(x, class = c("tbl_df", "tbl", "data.frame")))$fit$params, expected)
  labels <- c("# a remark", "Total", "#1", "x,\"y\"\nz", NA, "")
  mixed <- data.frame(label = labels, day = as.Date("2020-01-01") + 1:60, a = as.integer(rank(x$a)) * 7L, b = x$b)
  mixed$time <- as.POSIXct(mixed$day)
  expect_identical(quick_fit(mixed)$fit$params, expected)
  x$capped <- seq_len(60) %% 10 == 0
  expect_identical(quick_fit(x, censored = c(a = "capped"))$data$censored, c(6, 0))
  expect_identical(quick_fit(x, event = list(b = "capped"))$data$censored, c(0, 54))
})

test_that("missing values are counted, in a whole row too", {
  x <- claims()
  x[c(1, 30, 60), ] <- NA
  x$b[2] <- NaN
  result <- quick_fit(x)
  expect_identical(c(result$data$n, result$data$dropped), c(56, 4))
  expect_identical(result$fit$params, quick_fit(na.omit(x))$fit$params)
  points <- rbind(c(0.5, 0.5), NA, c(0.1, 0.2))
  expect_error(fc_evaluate("cdf", result, points = points, quiet = TRUE), "missing values", class = "fitcop_error")
})

odd_names <- c(
  "a,b", "say \"x\"", "k=v", "#1", "-x", "--seed", "=1+1", "'=q", "two  spaces", " line\nbreak ", "3", "NA", "Inf",
  "gamma,x=y,z", "group", "\u640d\u5931", iconv("Sch\u00e4den", "UTF-8", "latin1")
)

test_that("odd names work in arguments and come back as they were", {
  check_name <- function(name) {
    x <- claims()
    x$flag <- seq_len(60) %% 10 == 0
    names(x) <- c(name, "b", paste0(name, "=?"))
    fit <- quick_fit(
      x,
      columns = c("b", name), censored = stats::setNames(names(x)[3], name),
      margin = stats::setNames(c("gamma", "lognormal"), c("b", name))
    )
    expect_identical(fit$data$columns, c("b", name))
    expect_identical(fit$data$censored, c(0, 6))
    expect_identical(fit$fit$margins[[2]]$family, "lognormal")
    draws <- fc_sample(fit, 2, given = stats::setNames(5, name), quiet = TRUE)
    expect_identical(names(draws), c("b", name))
    expect_equal(draws[[2]], c(5, 5))
  }
  for (name in odd_names) check_name(name)
  in_c_locale(for (name in c(utils::tail(odd_names, 2), rawToChar(as.raw(c(0xc3, 0xa9))))) check_name(name))
})

test_that("an entry's column may have any name", {
  for (name in c("12", "a=b")) {
    x <- stats::setNames(data.frame(claims()$a, c(0.25, 0.5)), c("-a  b", name))
    result <- fc_margins(
      x,
      truncated = c("-a  b" = name), margin = "lognormal", bootstrap = 0, kind = "none", quiet = TRUE
    )
    expect_identical(result$data$truncated[[1]]$entry, name)
    expect_identical(result$table$lowest_entry, 0.25)
    expect_identical(result$table$column, "-a  b")
  }
})

test_that("the long layout names columns by its labels", {
  x <- claims()
  long <- data.frame(claim = rep(1:60, 2), cover = factor(rep(c("z  1", "=b"), each = 60)), paid = c(x$a, x$b))
  result <- quick_fit(long, long = c("claim", "cover", "paid"))
  expect_identical(result$data$columns, c("z  1", "=b"))
  expect_identical(result$fit$params, quick_fit(x)$fit$params)
})
