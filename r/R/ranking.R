# The table of select. It comes from the JSON, since the CSV has rows only for Archimedean models.

test_names <- c("kendall", "radial", "simplex", "independence", "rival", "symmetry", "direction", "pairs", "combined")

# The order of the command's text: by score, but the best is first, which its equal may lead by noise.
ranked_fits <- function(record) {
  fits <- c(record$models, record$others)
  if (length(fits) == 0) {
    return(list(list())) # a failed group keeps one row
  }
  fits[order(vapply(fits, `[[`, "", "family") != record$best, vapply(fits, `[[`, 0, "score"))]
}

ranking_table <- function(records, is_batch) {
  rankings <- lapply(records, ranked_fits)
  fits <- unlist(rankings, recursive = FALSE)
  column <- function(keys, empty = NA_real_) vapply(fits, function(fit) c(field(fit, keys), empty)[1], empty)
  columns <- function(keys, ...) lapply(stats::setNames(nm = keys), column, ...)
  # As in the CSV, two columns hold the parameters of the models that have no more.
  parameter <- function(key, k) {
    vapply(fits, function(fit) if (length(fit$params) %in% k:2) as.double(fit[[key]])[k] else NA_real_, 0)
  }
  of_group <- function(key) rep(vapply(records, function(r) c(r[[key]], NA_character_)[1], ""), lengths(rankings))
  new_frame(c(
    if (is_batch) list(group = of_group("group")),
    list(rank = replace(as.double(sequence(lengths(rankings))), lengths(fits) == 0, NA)),
    columns(c("family", "method"), NA_character_),
    list(param1 = parameter("params", 1), param2 = parameter("params", 2)),
    list(se1 = parameter("se", 1), se2 = parameter("se", 2)),
    columns(c("tau", "tail_lower", "tail_upper", "distance", "loglik", "aic", "bic", "score")),
    stats::setNames(lapply(test_names, function(test) column(c("gof", test, "p"))), paste0("p_", test_names)),
    columns(c("converged", "boundary", "rough"), NA),
    columns("same_as", NA_character_),
    if (is_batch) list(error = of_group("error"))
  ))
}
