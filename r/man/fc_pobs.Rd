\name{fc_pobs}
\alias{fc_pobs}
\title{Pseudo-Observations}
\description{
Computes the ranks of each column, divided by the number of rows plus one.
}
\usage{
fc_pobs(data, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{\dots}{The flags of \command{fitcop pobs}, written as \link{fitcop} explains, such as
    \code{columns}, \code{ties}, \code{missing}.}
}
\value{
A data frame. By default it lacks the rows that have a missing value, and a warning counts them.
}
\examples{
if (fc_available()) withAutoprint({
  head(fc_pobs(faithful, ties = "average"))
})
}
