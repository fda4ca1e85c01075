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
  columns <- Map(parse_cells, read(what = rep(list(""), length(header))), header %in% text)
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
  if (length(value) > 0 && all(vapply(value, is.numeric, NA))) { # at once, as there may be millions
    return(as.double(unlist(value)))
  }
  items <- lapply(value, from_json, spelling, key)
  if (key == "tau_matrix" && length(value) > 0 && is.list(value[[1]])) {
    return(do.call(rbind, items))
  }
  if (length(value) == 0 || any(vapply(value, is.list, NA))) items else unlist(items)
}

from_json_scalar <- function(value, spelling, key) {
  is_text <- key %in% text_keys && key != "error" # a figure's error is a number
  if (is.null(value)) {
    return(if (is_text) NA_character_ else NA_real_)
  }
  if (is.character(value) && key %in% name_keys) {
    return(user_names(value, spelling))
  }
  is_infinite <- is.character(value) && !is_text && value %in% c("Inf", "-Inf")
  if (is.integer(value) || is_infinite) as.double(value) else value
}

# A record is a list whose `$` takes only whole names.
new_record <- function(fields, class = NULL) structure(fields, class = c(class, "fitcop_record"))

`$.fitcop_record` <- function(x, name) .subset2(x, name)

print.fitcop_record <- function(x, ...) {
  utils::str(unclass(x), max.level = 1, give.attr = FALSE, no.list = TRUE)
  invisible(x)
}
