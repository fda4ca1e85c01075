# Names of columns, as the user spells them and as the command does.

is_c_locale <- function() Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")

# Returns text as the terminal and the file system take it. In the C locale they get UTF-8.
as_native <- function(text) {
  if (.Platform$OS.type == "windows" || length(text) == 0) {
    return(text)
  }
  is_marked <- Encoding(text) != "unknown"
  text[is_marked] <- if (is_c_locale()) enc2utf8(text[is_marked]) else enc2native(text[is_marked])
  `Encoding<-`(text, "unknown")
}

as_utf8 <- function(text) {
  text <- as.character(text)
  # The C locale knows no encoding, and enc2utf8() would mangle its bytes.
  is_unmarked <- Encoding(text) == "bytes" |
    Encoding(text) == "unknown" & (l10n_info()[["UTF-8"]] || is_c_locale())
  if (any(is_unmarked)) {
    Encoding(text)[is_unmarked] <- "UTF-8"
  }
  text <- enc2utf8(text)
  if (!all(validUTF8(text))) {
    fail("a text is not valid UTF-8: declare its encoding with Encoding(), or convert it with iconv()")
  }
  text
}

# What the command's reader takes for a space.
padding <- "[\t-\r\u001a \u0085\u00a0\u1680\u2000-\u200b\u200e\u200f\u2028\u2029\u202f\u205f\u3000\ufeff]+"

# Returns names as the command's reader has them.
tidy_names <- function(names) gsub("^ | $", "", gsub(padding, " ", as_utf8(names), perl = TRUE))

# A spelling pairs the user's names with the command's.
new_spelling <- function(user = character(), command = tidy_names(user)) list(user = user, command = command)

join_spellings <- function(first, second) {
  new_spelling(c(first$user, second$user), c(first$command, second$command))
}

translate <- function(names, from, to) {
  at <- match(names, from)
  names[!is.na(at)] <- to[at[!is.na(at)]]
  names
}

user_names <- function(names, spelling) translate(names, spelling$command, spelling$user)

command_names <- function(names, spelling) {
  at <- match(as_utf8(names), as_utf8(spelling$user))
  ifelse(is.na(at), tidy_names(names), spelling$command[at])
}

# The spelling of a frame's columns. `entries` and `marks` name those that truncate and censor others.
frame_spelling <- function(frame, entries, marks) {
  user <- names(frame)
  if (is.null(user)) {
    user <- character(length(frame))
  }
  is_blank <- is.na(user) | !nzchar(tidy_names(user))
  user[is_blank] <- paste0("V", which(is_blank))
  command <- tidy_names(user)
  # The command takes an entry such as "12" for an amount, and cuts a setting at its last "=".
  is_misread <- as_utf8(user) %in% as_utf8(entries) & !is.na(suppressWarnings(as.numeric(command))) |
    as_utf8(user) %in% c(as_utf8(entries), as_utf8(marks)) & grepl("=", command, fixed = TRUE)
  command[is_misread] <- paste("column", which(is_misread))
  if (anyDuplicated(command)) {
    fail("two columns are named \"", command[anyDuplicated(command)], "\", if spacing is ignored: rename one")
  }
  new_spelling(user, command)
}

# Removes the apostrophe that the command's CSV puts before what looks like a formula.
unguard <- function(cells, known) {
  bare <- sub("^'(?= *[-=+@])", "", cells, perl = TRUE)
  is_own <- cells %in% known & !bare %in% known
  bare[is_own] <- cells[is_own]
  bare
}
