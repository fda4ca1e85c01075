\name{fc_kendall}
\alias{fc_kendall}
\title{Kendall's Function and Kendall's Tau}
\description{
Computes the empirical Kendall function of the data, and Kendall's tau-b of each pair of columns.
}
\usage{
fc_kendall(data, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{\dots}{The flags of \command{fitcop kendall}, written as \link{fitcop} explains, such as
    \code{at}, \code{columns}, \code{ties}.}
}
\value{
A \link[=fitcop_result]{result}. It has \code{at}, \code{values}, \code{tau} and \code{tau_matrix}.
}
\examples{
if (fc_available()) withAutoprint({
  fc_kendall(faithful, at = c(0.1, 0.5), ties = "random")$tau_matrix
})
}
