# One run of the command: its files, its arguments and its output.

is_path <- function(data) is.character(data) && is.null(dim(data))

is_batch <- function(data, flags) {
  any(c("by", "shard") %in% names(flags)) || isTRUE(flags[["pairs"]]) || is_path(data) && length(data) > 1
}

# Writes a frame for the command. Returns the file's path and the spelling of its columns.
stage_frame <- function(data, flags, scratch) {
  frame <- as_frame(data)
  texts <- function(names) unlist(lapply(flags[names], function(value) Filter(is.character, as.list(value))))
  spelling <- frame_spelling(frame, texts("truncated"), texts(c("censored", "event")))
  named <- function(columns) {
    if (is.numeric(columns)) spelling$command[columns] else command_names(unlist(columns), spelling)
  }
  long <- named(flags[["long"]])
  path <- file.path(scratch, "data")
  write_frame(frame, spelling$command, path, labels = c(named(flags[["by"]]), utils::head(long, 2)))
  if (long[2] %in% spelling$command) { # its values become the names of columns
    labels <- unique(as.character(frame[[match(long[2], spelling$command)]]))
    spelling <- join_spellings(spelling, new_spelling(labels[!is.na(labels)]))
  }
  list(path = path, spelling = spelling)
}

# Replaces the frame and the model among the arguments by files.
stage <- function(data, flags, scratch) {
  spelling <- new_spelling()
  holder <- c(intersect(c("points", "margins"), names(flags)), NA)[1]
  source <- if (is.na(holder)) data else flags[[holder]]
  if (is_path(source)) {
    if (length(source) == 0 || anyNA(source)) {
      fail("the path of the data is missing")
    }
    source <- expand_path(unname(source))
  } else if (!is.null(source)) {
    staged <- stage_frame(source, flags, scratch)
    source <- staged$path
    spelling <- staged$spelling
    for (name in intersect(names(flags), names(exact_reading))) {
      fail("the argument `", name, "` is for files, and the data is not one")
    }
    flags <- c(flags, exact_reading)
  }
  if (!is.null(flags[["model"]]) && !is_path(flags[["model"]])) {
    model <- as_model(flags[["model"]])
    flags[["model"]] <- file.path(scratch, "model")
    writeBin(attr(model, "bytes"), flags[["model"]])
    spelling <- join_spellings(spelling, attr(model, "spelling"))
  }
  if (is.na(holder)) data <- source else flags[[holder]] <- source
  list(paths = data, flags = flags, spelling = spelling)
}

# Runs a command, such as "fit" or c("eval", "cdf"). Returns its output and the spelling of the columns.
run_command <- function(command, data, flags, scratch) {
  staged <- stage(data, flags, scratch)
  args <- c(command[1], as_words(staged$flags, staged$spelling), "--", command[-1], staged$paths)
  run <- run_process(args, scratch)
  relay(run, scratch, may_be_partial = is_batch(data, flags) || command[1] == "margins")
  list(output = run$output, spelling = staged$spelling)
}

# Runs a command that writes only CSV.
run_for_frame <- function(command, data, flags) {
  with_scratch(function(scratch) {
    run <- run_command(command, data, flags, scratch)
    read_table(run$output, run$spelling, text = if (is_batch(data, flags)) c("group", "error"))
  })
}

# Runs a command for all that it can give: its three formats, its model and its pictures.
run_for_result <- function(command, data, flags) {
  with_scratch(function(scratch) {
    flags <- with_outputs(command[1], flags, is_batch(data, flags), scratch)
    earlier <- picture_times(if (!isTRUE(flags[["resume"]])) flags[["out"]])
    run <- run_command(command, data, flags, scratch)
    model <- if (!is.null(flags[["save"]])) new_model(read_bytes(expand_path(flags[["save"]])), run$spelling)
    pictures <- function(folder) read_pictures(flags[["out"]], folder, earlier)
    new_result(command[1], parse_json_bytes(run$output), run$spelling, model, pictures)
  })
}

# A batch draws only on request, since the pictures of small groups take longer than their fits.
with_outputs <- function(command, flags, is_batch, scratch) {
  defaults <- list(format = "bundle")
  if (command %in% c("select", "fit", "risk") && !is_batch) {
    defaults$save <- file.path(scratch, "saved")
  }
  if (command %in% c("select", "margins", "risk", "plot") && (!is_batch || "kind" %in% names(flags))) {
    defaults$out <- file.path(scratch, "out")
  }
  c(flags, defaults[setdiff(names(defaults), names(flags))])
}
