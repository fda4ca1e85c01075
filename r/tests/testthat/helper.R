needs_command <- function() testthat::skip_if_not(fc_available(), "the fitcop command is not installed")

# What the command itself prints, with no part of the package between.
command_output <- function(...) {
  processx::run(find_command(), c(..., "--quiet"), env = c("current", FITCOP_WORDING = "r"), encoding = "UTF-8")$stdout
}

command_json <- function(...) jsonlite::parse_json(command_output(..., "--format", "json"))

# Two dependent columns without ties, made without random numbers.
claims <- function(n = 60) {
  u <- (seq_len(n) * 0.6180339887) %% 1
  v <- (seq_len(n)^2 * 0.4142135624) %% 1
  data.frame(a = exp(3 * u), b = exp(u + 2 * v))
}

quick_fit <- function(data, ...) fc_fit(data, "gumbel", bootstrap = 0, quiet = TRUE, ...)

quick_select <- function(data, ...) fc_select(data, families = c("gumbel", "frank"), bootstrap = 0, quiet = TRUE, ...)

scratch_folders <- function() list.files(tempdir(), "^fitcop")

with_variable <- function(name, value, code) {
  before <- Sys.getenv(name, NA)
  set <- function(text) do.call(Sys.setenv, stats::setNames(list(text), name))
  on.exit(if (is.na(before)) Sys.unsetenv(name) else set(before))
  set(value)
  code
}

in_c_locale <- function(code) {
  before <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", before))
  Sys.setlocale("LC_CTYPE", "C")
  code
}

# Returns the number of pages that the code draws.
count_pages <- function(code) {
  folder <- tempfile()
  dir.create(folder)
  grDevices::pdf(file.path(folder, "%d.pdf"), onefile = FALSE)
  tryCatch(code, finally = grDevices::dev.off())
  length(list.files(folder))
}
