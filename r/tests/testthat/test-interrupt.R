needs_command()

test_that("an interrupt stops the command and leaves nothing", {
  skip_on_os("windows")
  folder <- tempfile()
  dir.create(folder)
  # The command's process writes its id, and only then becomes the command.
  recorder <- file.path(folder, "recorder")
  pid_file <- file.path(folder, "pid")
  writeLines(c("#!/bin/sh", "echo $$ > \"$PID_FILE\"", "exec \"$COMMAND\" \"$@\""), recorder)
  Sys.chmod(recorder, "755")
  script <- c(
    "x <- data.frame(a = sin(1:5000), b = sin(1:5000) + cos((1:5000)^2))",
    "how <- tryCatch(fitcop::fc_select(x, bootstrap = 1e6, workers = 1), interrupt = function(e) 'interrupted')",
    "is_alive <- tools::pskill(scan(Sys.getenv('PID_FILE'), quiet = TRUE), 0)",
    "cat(how, is_alive, length(list.files(tempdir(), all.files = TRUE, no.. = TRUE)))"
  )
  writeLines(script, file.path(folder, "script.R"))
  session <- processx::process$new(
    file.path(R.home("bin"), "Rscript"), file.path(folder, "script.R"),
    stdout = "|",
    env = c(
      "current",
      FITCOP = recorder, COMMAND = find_command(), PID_FILE = pid_file, R_TESTS = "",
      R_LIBS = paste(.libPaths(), collapse = ":")
    )
  )
  on.exit(session$kill())
  while (session$is_alive() && !isTRUE(file.size(pid_file) > 0)) session$wait(50)
  session$wait(300) # lets the command get to work; the outcome must not depend on it
  session$interrupt()
  expect_identical(session$read_all_output(), "interrupted FALSE 0")
})
