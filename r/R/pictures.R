# Pictures. A result keeps them as the bytes of PNG files, so that they outlive the session.

# Returns when each picture in a folder, or in its groups' folders, was written.
picture_times <- function(out) {
  if (!is_path(out) || length(out) != 1) {
    return(NULL)
  }
  out <- expand_path(out)
  files <- list.files(c(out, list.dirs(out, recursive = FALSE)), "[.]png$", full.names = TRUE)
  stats::setNames(as.double(file.mtime(files)), files)
}

# Leaves out the files that are as they were before the run.
read_pictures <- function(out, folder, earlier) {
  if (is.null(out)) {
    return(NULL)
  }
  folder <- paste(c(expand_path(out), as_native(as.character(folder))), collapse = "/")
  files <- list.files(folder, "[.]png$", full.names = TRUE)
  is_old <- vapply(files, function(file) isTRUE(earlier[file] == as.double(file.mtime(file))), NA)
  files <- files[!is_old]
  kinds <- sub("[.]png$", "", basename(files))
  stats::setNames(lapply(files, read_bytes), translate(kinds, c("kplot", "radial-qq"), c("k", "qq")))
}

# fit and gof draw nothing, so their results remember what the command plot needs.
with_plot_call <- function(result, data, flags) {
  if (is_batch(data, flags) || "model" %in% names(flags) || identical(flags[["method"]], "ml")) {
    return(result)
  }
  if (is_path(data) && file.exists(expand_path(data))) {
    data <- normalizePath(expand_path(data))
  }
  flags <- flags[setdiff(names(flags), c("margin", "tail", "save", "quiet"))]
  structure(result, plot_call = list(data = data, flags = c(flags, quiet = TRUE)))
}

pictures_of <- function(x, kind) {
  if (!is.null(x$groups)) {
    fail("a batch has no pictures of its own: run it with `kind`, and plot one of its `groups`")
  }
  call <- attr(x, "plot_call")
  if (!is.null(call)) {
    x <- run_for_result("plot", call$data, check_flags(c(call$flags, list(kind = kind))))
  }
  pictures <- attr(x, "pictures")
  if (length(pictures) == 0) {
    fail("this result has no pictures in PNG: help(\"fitcop_result\") says which results have")
  }
  if (is.null(kind)) {
    return(pictures)
  }
  chosen <- lapply(kind, function(one) which(names(pictures) == one | startsWith(names(pictures), paste0(one, "-"))))
  chosen[kind %in% names(pictures)] <- match(kind[kind %in% names(pictures)], names(pictures))
  if (any(lengths(chosen) == 0)) {
    fail("there is no picture \"", kind[lengths(chosen) == 0][1], "\"; choose from ", toString(names(pictures)))
  }
  pictures[unlist(chosen)]
}

plot.fitcop_result <- function(x, kind = NULL, ask = grDevices::dev.interactive(orNone = TRUE), ...) {
  pictures <- pictures_of(x, kind)
  force(ask)
  settings <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(settings))
  if (ask && length(pictures) > prod(graphics::par("mfrow"))) {
    asked <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(asked), add = TRUE)
  }
  for (bytes in pictures) {
    image <- png::readPNG(bytes, native = TRUE)
    graphics::plot.new()
    graphics::plot.window(c(0, ncol(image)), c(0, nrow(image)), xaxs = "i", yaxs = "i", asp = 1)
    graphics::rasterImage(image, 0, 0, ncol(image), nrow(image))
  }
  invisible(names(pictures))
}
