# One function for each command.

fc_select <- function(data, ...) run_for_result("select", data, check_flags(list(...)))

fc_margins <- function(data, ...) run_for_result("margins", data, check_flags(list(...)))

fc_kendall <- function(data, ...) run_for_result("kendall", data, check_flags(list(...)))

fc_pobs <- function(data, ...) run_for_frame("pobs", data, check_flags(list(...)))

fc_fit <- function(data, family = NULL, ...) {
  flags <- check_flags(list(family = family, ...))
  with_plot_call(run_for_result("fit", data, flags), data, flags)
}

fc_gof <- function(data, family = NULL, ...) {
  flags <- check_flags(list(family = family, ...))
  result <- run_for_result("gof", data, flags)
  if (!is_batch(data, flags)) {
    result["model"] <- list(tested_model(result, data, flags))
  }
  with_plot_call(result, data, flags)
}

# gof saves no model, so fit makes the same one again.
tested_model <- function(result, data, flags) {
  if (isTRUE(flags[["fixed"]])) {
    return(if (is_path(flags[["model"]])) fc_load(flags[["model"]]) else as_model(flags[["model"]]))
  }
  if (!is.null(flags[["model"]])) {
    if (result$best == "tree") { # its structure is in the file, which fit does not take
      return(NULL)
    }
    flags[["family"]] <- result$best
  }
  flags[c("bootstrap", "quiet")] <- list(0, TRUE)
  run_for_result("fit", data, flags[setdiff(names(flags), c("model", "fixed"))])$model
}

fc_risk <- function(data = NULL, ...) {
  if (has_model_class(data)) {
    return(run_for_result("risk", NULL, check_flags(list(model = data, ...))))
  }
  flags <- check_flags(list(...))
  if (isTRUE(flags[["unpaired"]]) && is.list(data) && length(data) > 0 && !is.data.frame(data)) {
    data <- new_frame(lapply(data, `[`, seq_len(max(lengths(data))))) # the shorter columns end in NA
  }
  run_for_result("risk", data, flags)
}

fc_sample <- function(model = NULL, n = NULL, ...) {
  flags <- check_flags(c(list(model = model), if (!is.null(n)) list(rows = n), list(...)))
  if (is.null(flags[["rows"]])) {
    fail("give the number of draws, as in n = 1000")
  }
  run_for_frame("sample", NULL, flags)
}

fc_describe <- function(model = NULL, ...) run_for_result("describe", NULL, check_flags(list(model = model, ...)))

fc_evaluate <- function(what, model = NULL, ...) {
  if (!is.character(what) || length(what) != 1 || is.na(what)) {
    fail("`what` must name one function, as in fc_evaluate(\"cdf\", model, at = c(0.5, 0.5))")
  }
  flags <- check_flags(list(model = model, ...))
  if (length(dim(flags[["at"]])) == 2) { # rows of points
    names(flags)[names(flags) == "at"] <- "points"
  }
  run_for_result(c("eval", chartr("_", "-", what)), NULL, check_flags(flags))
}

fc_dataset <- function(name) {
  if (!is.character(name) || length(name) != 1 || is.na(name)) {
    fail("`name` must name one data set, such as \"loss\" or \"danish\"")
  }
  frame <- run_for_frame(c("datasets", name), NULL, list())
  is_date <- vapply(frame, function(cells) is.character(cells) && all(grepl("^\\d{4}-\\d\\d-\\d\\d$", cells)), NA)
  frame[is_date] <- lapply(frame[is_date], as.Date)
  frame
}
