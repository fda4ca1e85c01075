\name{fc_dataset}
\alias{fc_dataset}
\title{Built-In Data Sets}
\description{
Returns a data set that the command carries. \command{fitcop datasets} prints their sources, credits and terms.
}
\usage{
fc_dataset(name)
}
\arguments{
  \item{name}{\code{"loss"} or \code{"danish"}.}
}
\value{
A data frame with all columns. That of \code{"danish"} includes \code{total}, the sum of the others,
so choose with \code{columns} before a fit.
}
\examples{
if (fc_available()) withAutoprint({
  head(fc_dataset("loss"))
})
}
