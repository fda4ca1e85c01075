# The command's JSON and CSV as R's values.

# Keys and columns that hold names, even if these look like "12" or "Inf".
name_keys <- c("column", "columns", "entry", "line", "members")
text_keys <- c(
  name_keys, "group", "folder", "error", "family", "same_as", "rival_family", "model", "best_model", "tree",
  paste0("name", 1:4)
)

number_pattern <- "^-?((0|[1-9][0-9]*)(\\.[0-9]+)?([eE][-+]?[0-9]+)?|Inf)$"

# Goes through jsonlite, which rounds correctly. as.numeric() may miss the last bit.
parse_numbers <- function(cells) {
  values <- rep(NA_real_, length(cells))
  values[cells == "Inf"] <- Inf
  values[cells == "-Inf"] <- -Inf
  is_finite <- nzchar(cells) & is.na(values)
  json <- paste0("[", paste(cells[is_finite], collapse = ","), "]")
  values[is_finite] <- as.double(unlist(jsonlite::parse_json(json)))
  values
}

parse_cells <- function(cells, is_text) {
  given <- cells[nzchar(cells)]
  if (!is_text && all(grepl(number_pattern, given, perl = TRUE))) {
    return(parse_numbers(cells))
  }
  cells[!nzchar(cells)] <- NA
  if (!is_text && all(given %in% c("true", "false"))) cells == "true" else cells
}

new_frame <- function(columns, names = base::names(columns)) {
  structure(columns, names = names, class = "data.frame", row.names = .set_row_names(length(columns[[1]])))
}

# Returns the columns of a CSV whose cells are all finite numbers, and else NULL.
# It makes no string for each cell, which would take most of the time of a large sample.
plain_numbers <- function(bytes, width) {
  ends <- grepRaw("\n", bytes, fixed = TRUE, all = TRUE)
  if (length(ends) < 2) {
    return(NULL)
  }
  bytes[ends] <- charToRaw(",")
  bytes[seq_len(ends[1])] <- charToRaw(" ")
  bytes[c(1, length(bytes))] <- charToRaw("[]")
  json <- rawToChar(bytes)
  if (grepl("[^][ 0-9.,e+-]", json, perl = TRUE, useBytes = TRUE) || !jsonlite::validate(json)) {
    return(NULL)
  }
  values <- as.double(unlist(jsonlite::parse_json(json)))
  lapply(seq_len(width), function(j) values[seq(j, length(values), by = width)])
}

# Reads CSV from bytes. The columns named in `text` stay text.
read_table <- function(bytes, spelling, text = text_keys) {
  input <- rawConnection(bytes)
  on.exit(close(input))
  read <- function(...) {
    scan(input, ..., sep = ",", quote = "\"", na.strings = character(), quiet = TRUE, encoding = "UTF-8")
  }
  header <- read(what = "", nlines = 1)
  if (length(header) == 0) {
    return(data.frame())
  }
  columns <- if (!any(header %in% text)) plain_numbers(bytes, length(header))
  if (is.null(columns)) {
    columns <- Map(parse_cells, read(what = rep(list(""), length(header))), header %in% text)
  }
  restore <- function(cells) user_names(unguard(cells, spelling$command), spelling)
  for (j in which(header %in% intersect(text, c(name_keys, "group")))) {
    columns[[j]] <- if (header[j] == "group") unguard(columns[[j]], NULL) else restore(columns[[j]])
  }
  new_frame(columns, restore(header))
}

parse_json_bytes <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  jsonlite::parse_json(text)
}

# Makes a record of an object, a vector of a list of scalars, NA of null, and Inf of "Inf".
from_json <- function(value, spelling, key = "") {
  if (!is.list(value)) {
    return(from_json_scalar(value, spelling, key))
  }
  if (!is.null(names(value))) {
    return(new_record(Map(from_json, value, list(spelling), names(value))))
  }
  if (length(value) == 0) list() else from_json_array(value, spelling, key)
}

from_json_array <- function(value, spelling, key) {
  if (all(vapply(value, is.numeric, NA))) { # at once, as there may be millions
    return(as.double(unlist(value)))
  }
  items <- lapply(value, from_json, spelling, key)
  if (!any(vapply(value, is.list, NA))) {
    return(unlist(items))
  }
  if (key == "tau_matrix") do.call(rbind, items) else items
}

from_json_scalar <- function(value, spelling, key) {
  is_text <- key %in% text_keys & key != "error" # a figure's error is a number
  if (is.null(value)) {
    return(if (is_text) NA_character_ else NA_real_)
  }
  if (!is.character(value)) {
    return(if (is.integer(value)) as.double(value) else value)
  }
  if (key %in% name_keys) {
    return(user_names(value, spelling))
  }
  if (!is_text && value %in% c("Inf", "-Inf")) as.double(value) else value
}

# A record is a list whose `$` takes only whole names.
new_record <- function(fields, class = NULL) structure(fields, class = c(class, "fitcop_record"))

`$.fitcop_record` <- function(x, name) .subset2(x, name)

print.fitcop_record <- function(x, ...) {
  utils::str(unclass(x), max.level = 1, give.attr = FALSE, no.list = TRUE)
  invisible(x)
}
