# R's arguments as the command's flags.

# The command parses these as CSV. It takes any other flag's value whole.
csv_flags <- c("columns", "censored", "event", "truncated", "long", "families", "kind", "above", "given")
# These take one list of numbers. Any other flag is repeated.
number_list_flags <- c("params", "at", "levels")
repeatable_flags <- c(csv_flags, number_list_flags, "margin", "tail", "na", "layer", "cover", "pro_rata", "treaty")
column_flags <- c("columns", "long", "by", "date", "censored", "event", "truncated", "pro_rata")
path_flags <- c("out", "save", "model", "points", "margins")

check_flags <- function(flags) {
  if (length(flags) > 0 && (is.null(names(flags)) || !all(grepl("^[a-z][a-z_]*$", names(flags))))) {
    fail("each further argument needs the name of a flag, as in family = \"gumbel\" or keep_total = TRUE")
  }
  if (anyDuplicated(names(flags))) {
    fail("the argument `", names(flags)[anyDuplicated(names(flags))], "` is given twice")
  }
  for (name in intersect(names(flags), c("format", "help"))) {
    fail("there is no argument `", name, "` in R: see help(\"fitcop\")")
  }
  Filter(Negate(is.null), flags)
}

# Returns 15 digits where they read back exactly, as 0.1 does, and else 17.
format_number <- function(value) {
  short <- sprintf("%.15g", as.double(value))
  if (parse_numbers(short) == value) short else sprintf("%.17g", as.double(value))
}

expand_path <- function(paths) path.expand(as_native(paths))

# A position stands in for a name that the flag's syntax would cut at `separator`.
column_word <- function(name, spelling, separator = NULL) {
  word <- command_names(name, spelling)
  position <- as.character(match(word, spelling$command))
  is_cut <- !is.null(separator) && grepl(separator, word, fixed = TRUE)
  if (is_cut && !is.na(position) && !position %in% spelling$command) position else word
}

value_word <- function(value, flag, spelling, has_key) {
  if (is.logical(value)) {
    words <- if (flag == "header") c("no", "yes") else c("false", "true")
    return(words[value + 1])
  }
  if (is.numeric(value)) {
    return(format_number(value))
  }
  if (flag %in% path_flags) {
    return(expand_path(as.character(value)))
  }
  if (flag %in% column_flags) column_word(value, spelling, if (has_key) "=") else as_utf8(value)
}

# Returns VALUE or KEY=VALUE for each of the values.
setting_words <- function(key, values, flag, spelling) {
  if (!is.atomic(values) || is.complex(values) || length(values) == 0 || anyNA(values)) {
    fail("the argument `", flag, "` takes texts, numbers or logicals, and no NA")
  }
  words <- vapply(as.list(values), value_word, "", flag, spelling, nzchar(key), USE.NAMES = FALSE)
  if (!nzchar(key)) {
    return(words)
  }
  paste0(column_word(key, spelling, if (flag %in% c("margin", "tail")) ","), "=", words)
}

# Returns FIRST-LAST for the two ends, or for all the years from one to the other.
year_span <- function(years) {
  if (!is.numeric(years) || anyNA(years) || length(years) > 2 && any(diff(years) != 1)) {
    fail("the argument `years` takes the first year and the last, or all from one to the other, as in 1980:1990")
  }
  paste0(years[1], "-", years[length(years)])
}

flag_words <- function(flag, value, spelling) {
  if (length(value) == 0 || !is.atomic(value) && !is.list(value)) {
    fail("the argument `", flag, "` needs a value; NULL leaves it out")
  }
  if (flag == "years" && length(value) > 1) {
    value <- year_span(unlist(value))
  }
  keyless <- c(number_list_flags, "columns", "long", "families", "kind", "na", "layer", "treaty")
  has_keys <- !is.null(names(value)) && flag %in% setdiff(repeatable_flags, keyless)
  keys <- if (has_keys) names(value) else character(length(value))
  words <- unlist(Map(setting_words, keys, as.list(value), flag, list(spelling)), use.names = FALSE)
  if (length(words) > 1 && !flag %in% repeatable_flags) {
    fail("the argument `", flag, "` takes one value, not ", length(words))
  }
  if (flag %in% csv_flags) {
    words <- quote_cells(words)
  }
  if (flag %in% c(csv_flags, number_list_flags)) {
    words <- paste(words, collapse = ",")
  }
  paste0("--", chartr("_", "-", flag), "=", words)
}

as_words <- function(flags, spelling) {
  unlist(Map(flag_words, names(flags), flags, list(spelling)), use.names = FALSE)
}
