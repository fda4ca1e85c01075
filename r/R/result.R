# Results: what they hold, and how they print.

# `pictures` is a function of a group's folder.
new_result <- function(command, bundle, spelling, model, pictures) {
  records <- lapply(bundle[["results"]], from_json, spelling)
  is_batch <- length(records) != 1 || !is.null(records[[1]]$group)
  table <- if (command == "select") {
    ranking_table(records, is_batch)
  } else {
    read_table(charToRaw(bundle[["csv"]]), spelling)
  }
  if (!is_batch) {
    return(single_result(records[[1]], table, bundle[["text"]], model, pictures(NULL)))
  }
  names(records) <- vapply(records, `[[`, "", "group")
  errors <- unlist(lapply(records, `[[`, "error"))
  if (length(errors) > 0 && length(errors) == length(records)) {
    fail("every group failed; ", names(errors)[1], ": ", errors[[1]], status = 1L)
  }
  if (length(unique(table[["group"]])) == length(records)) { # CSV escapes some names, and JSON none
    table[["group"]] <- translate(table[["group"]], unique(table[["group"]]), names(records))
  }
  rows <- split(seq_len(nrow(table)), factor(match(table[["group"]], names(records)), seq_along(records)))
  groups <- Map(function(record, own) {
    part <- new_frame(lapply(table, `[`, own))
    single_result(record, part, NULL, NULL, if (!is.null(record$folder)) pictures(record$folder))
  }, records, rows)
  fields <- list(best = gather(groups, "best"), verdict = gather(groups, "verdict"), table = table)
  new_record(c(fields, list(text = bundle[["text"]], groups = groups)), "fitcop_result")
}

single_result <- function(record, table, text, model, pictures) {
  fields <- c(headline(record), list(table = table, text = text, model = model))
  result <- new_record(c(fields, unclass(record)[setdiff(names(record), names(fields))]), "fitcop_result")
  structure(result, pictures = pictures)
}

# Returns best and verdict. Those of margins have an element for each column.
headline <- function(record) {
  first <- function(...) c(..., NA_character_)[1]
  if (length(record$margins) > 0) {
    columns <- stats::setNames(record$margins, vapply(record$margins, `[[`, "", "column"))
    best <- vapply(columns, function(column) first(vapply(column$fits, `[[`, "", "family")), "")
    return(list(best = best, verdict = vapply(columns, `[[`, "", "verdict")))
  }
  list(
    best = first(record$best, field(record, "fit", "family"), record$family),
    verdict = first(record$verdict, record$summary)
  )
}

# Returns a field of all groups, as a vector if each has one value.
gather <- function(groups, name) {
  values <- lapply(groups, `[[`, name)
  if (all(lengths(values) == 1)) vapply(values, unname, "") else values
}

# Follows the keys into a record. Returns NULL where the path ends early.
field <- function(record, ...) Reduce(function(value, key) if (is.list(value)) value[[key]], c(...), record)

print.fitcop_result <- function(x, ...) {
  if (is.null(x$text)) { # a group of a batch
    print(x$table, ...)
    writeLines(c(x$error, x$verdict[!is.na(x$verdict)]))
  } else {
    cat(as_native(x$text))
  }
  invisible(x)
}

as.data.frame.fitcop_result <- function(x, ...) as.data.frame(x$table, ...)
