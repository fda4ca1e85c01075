# Finding the command, running it and stopping it.

# The command stops within a second of an interrupt; the rest is for a busy machine.
grace_ms <- 5000

find_command <- function() {
  named <- Sys.getenv("FITCOP")
  if (!nzchar(named)) {
    return(unname(Sys.which("fitcop")))
  }
  path <- path.expand(named)
  if (utils::file_test("-f", path)) normalizePath(path) else unname(Sys.which(named))
}

fc_available <- function() nzchar(find_command())

command_path <- function() {
  path <- find_command()
  if (nzchar(path)) {
    return(path)
  }
  if (nzchar(Sys.getenv("FITCOP"))) {
    fail("the environment variable FITCOP is \"", Sys.getenv("FITCOP"), "\", which is not a program")
  }
  fail(
    "the fitcop command was not found: put its folder on the PATH, ",
    "or name the program with Sys.setenv(FITCOP = \"path/to/fitcop\")"
  )
}

# Calls work() with a new folder, which is removed however the call ends.
with_scratch <- function(work) {
  scratch <- tempfile("fitcop", tmpdir = tempdir(check = TRUE))
  on.exit(suspendInterrupts(unlink(scratch, recursive = TRUE)))
  dir.create(scratch)
  work(scratch)
}

# Returns the command's status, its output as bytes, and the lines of its standard error.
run_process <- function(args, scratch) {
  path <- command_path()
  if (.Platform$OS.type == "unix") {
    Encoding(args) <- "unknown" # or processx would translate UTF-8 to the locale's encoding
  }
  output <- file.path(scratch, "stdout")
  errors <- file.path(scratch, "stderr")
  wording <- c("current", FITCOP_WORDING = "r") # its messages then name arguments, and not flags
  process <- NULL
  on.exit(suspendInterrupts(stop_process(process)))
  suspendInterrupts(process <- tryCatch(
    processx::process$new(path, args, stdout = output, stderr = errors, env = wording, windows_hide_window = TRUE),
    error = function(e) fail("could not start ", path, ": ", conditionMessage(e))
  ))
  process$wait()
  list(
    status = process$get_exit_status(),
    output = read_bytes(output),
    lines = readLines(errors, encoding = "UTF-8", warn = FALSE)
  )
}

# Asks first, so that the command can remove its own unfinished files.
stop_process <- function(process) {
  if (!is.null(process) && process$is_alive()) {
    try(process$interrupt(), silent = TRUE)
    process$wait(grace_ms)
    process$kill()
  }
}

read_bytes <- function(path) readBin(path, "raw", file.size(path))
