# Models. Each keeps the bytes of its file, so that saving changes no digit.

new_model <- function(bytes, spelling = new_spelling()) {
  fields <- unclass(from_json(parse_json_bytes(bytes), spelling))
  structure(new_record(fields, "fitcop_model"), bytes = bytes, spelling = spelling)
}

has_model_class <- function(x) inherits(x, c("fitcop_model", "fitcop_result"))

as_model <- function(x) {
  if (!has_model_class(x)) {
    fail("a model must be a result, what fc_load() returns, or a path, not of class ", class(x)[1])
  }
  model <- if (inherits(x, "fitcop_result")) x$model else x
  if (is.null(model)) {
    fail("this result has no model: make one with fc_select(), fc_fit() or fc_risk(), ",
         "outside a batch; for one group, pass its rows alone")
  }
  model
}

checked_path <- function(path) {
  if (!is_path(path) || length(path) != 1 || is.na(path) || !nzchar(path)) {
    fail("`path` must be the name of one file")
  }
  expand_path(path)
}

fc_save <- function(model, path) {
  bytes <- attr(as_model(model), "bytes")
  path <- checked_path(path)
  # A write that fails must not destroy an earlier model.
  draft <- tempfile("fitcop", dirname(path))
  on.exit(unlink(draft))
  problem <- tryCatch(
    {
      writeBin(bytes, draft)
      file.rename(draft, path)
    },
    warning = identity, error = identity
  )
  if (inherits(problem, "condition")) {
    fail("could not write ", path, ": ", conditionMessage(problem))
  }
  invisible(path)
}

fc_load <- function(path) {
  path <- checked_path(path)
  fc_sample(path, 1, quiet = TRUE) # the command judges the file, and every kind of model allows a draw
  new_model(read_bytes(path))
}

print.fitcop_model <- function(x, ...) {
  cat("A fitcop model\n")
  print(new_record(unclass(x)[setdiff(names(x), c("format", "version"))]))
  invisible(x)
}

# Without a seed it takes one from R's generator, so that set.seed() governs the draws as it does for other models.
simulate.fitcop_model <- function(object, nsim = 1, seed = NULL, ...) {
  if (is.null(seed)) {
    seed <- sample.int(.Machine$integer.max, 1)
  }
  structure(fc_sample(object, nsim, seed = seed, ...), seed = seed)
}

simulate.fitcop_result <- simulate.fitcop_model
