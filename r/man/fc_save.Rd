\name{fc_save}
\alias{fc_save}
\title{Save a Model}
\description{
Writes a model file, which \code{\link{fc_load}} and the command read back exactly.
To keep a whole result, use \code{\link{saveRDS}}.
}
\usage{
fc_save(model, path)
}
\arguments{
  \item{model}{A result that has a model, or a model.}
  \item{path}{The file to write or replace.}
}
\value{
\code{path}, invisibly.
}
\examples{
if (fc_available()) withAutoprint({
  path <- tempfile(fileext = ".json")
  fc_save(fc_fit(faithful, "frank", bootstrap = 0, quiet = TRUE), path)
  unlink(path)
})
}
