# The command's notes, warnings and errors as R's conditions.

fail <- function(..., status = NA_integer_) {
  stop(errorCondition(paste0(...), status = status, class = "fitcop_error"))
}

warn <- function(text) warning(warningCondition(text, class = "fitcop_warning"))

note <- function(text) {
  condition <- simpleMessage(paste0(text, "\n"))
  class(condition) <- c("fitcop_note", class(condition))
  message(condition)
}

# Signals what a run said. If it may be partial, as a batch is, a failure that left output is only a warning.
relay <- function(run, scratch, may_be_partial) {
  lines <- run$lines[nzchar(run$lines) & run$lines != paste("note: the results are in", file.path(scratch, "out"))]
  lines <- gsub(paste0(scratch, .Platform$file.sep), "", lines, fixed = TRUE)
  texts <- sub("^(note|warning|fitcop): ", "", lines)
  is_warning <- startsWith(lines, "warning: ")
  is_failure <- run$status != 0 & !is_warning & !startsWith(lines, "note: ")
  for (i in which(!is_failure)) {
    if (is_warning[i]) warn(texts[i]) else note(texts[i])
  }
  if (run$status == 0) {
    return(invisible())
  }
  reason <- paste(texts[is_failure], collapse = "\n")
  if (!nzchar(reason)) {
    reason <- paste("the fitcop command ended with status", run$status)
  }
  if (may_be_partial && run$status == 1 && length(run$output) > 0) warn(reason) else fail(reason, status = run$status)
}
