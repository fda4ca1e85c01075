# Data frames as files that the command reads exactly.

# These flags switch off the reader's guesses.
exact_reading <- list(header = "yes", delimiter = "comma", decimal = "point", encoding = "utf-8", keep_total = TRUE)

# The text of so many cells is in memory at a time.
cells_per_block <- 1e6

as_frame <- function(data) {
  if (is.matrix(data)) {
    values <- unclass(data)
    return(stats::setNames(lapply(seq_len(ncol(values)), function(j) values[, j]), colnames(data)))
  }
  if (is.data.frame(data)) {
    return(as.list(data))
  }
  if (is.numeric(data) && length(dim(data)) < 2) {
    return(list(V1 = data))
  }
  fail("the data must be a data frame, a matrix, a vector of numbers or a path, not of class ", class(data)[1])
}

quote_cells <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"")

format_cells <- function(values, missing_number) {
  if (inherits(values, c("Date", "POSIXt"))) {
    cells <- format(values, if (inherits(values, "Date")) "%Y-%m-%d" else "%Y-%m-%d %H:%M:%S")
  } else if (is.factor(values) || is.character(values)) {
    cells <- quote_cells(as_utf8(values))
  } else if (is.logical(values)) {
    cells <- ifelse(values, "true", "false")
  } else {
    cells <- if (inherits(values, "integer64")) as.character(values) else sprintf("%.17g", as.double(values))
    return(replace(cells, is.na(values), missing_number))
  }
  replace(cells, is.na(values), "")
}

check_column <- function(values, name) {
  is_plain <- typeof(values) %in% c("logical", "integer", "double", "character") && length(values) == NROW(values)
  if (!is_plain && !inherits(values, "POSIXlt")) {
    fail("the column \"", name, "\" must hold one number, text, logical or date in each row")
  }
}

# A missing number is written NA, since the reader passes over a row of empty cells without counting it.
# In the columns named by `labels` it is empty, since NA would be a label there.
write_frame <- function(frame, names, path, labels = NULL) {
  Map(check_column, frame, names)
  rows <- if (length(frame) > 0) length(frame[[1]]) else 0
  if (rows == 0) {
    fail("the data is empty")
  }
  missing_numbers <- ifelse(names %in% labels, "", "NA")
  file <- file(path, "wb")
  on.exit(close(file))
  writeLines(paste(quote_cells(names), collapse = ","), file, useBytes = TRUE)
  step <- ceiling(cells_per_block / length(frame))
  for (first in seq(1, rows, by = step)) {
    block <- lapply(unname(frame), `[`, first:min(first + step - 1, rows))
    writeLines(do.call(paste, c(Map(format_cells, block, missing_numbers), sep = ",")), file, useBytes = TRUE)
  }
}
