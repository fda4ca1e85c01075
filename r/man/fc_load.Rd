\name{fc_load}
\alias{fc_load}
\title{Load a Model}
\description{
Reads a model file that \code{\link{fc_save}} or the command wrote.
}
\usage{
fc_load(path)
}
\arguments{
  \item{path}{The file to read.}
}
\value{
A model, of class \code{fitcop_model}: a list of the keys of the file. It is for reading; to change it changes no draw.
}
\examples{
if (fc_available()) withAutoprint({
  path <- tempfile(fileext = ".json")
  result <- fc_fit(faithful, "frank", bootstrap = 0, quiet = TRUE, save = path)
  fc_sample(fc_load(path), 3)
  unlink(path)
})
}
