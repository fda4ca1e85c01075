\name{fc_evaluate}
\alias{fc_evaluate}
\title{Evaluate a Function of a Model}
\description{
Evaluates a model's distribution function, density, Kendall function, generator or radial law.
}
\usage{
fc_evaluate(what, model = NULL, ...)
}
\arguments{
  \item{what}{The function. \code{"cdf"}, \code{"pdf"}, \code{"logpdf"}, \code{"rosenblatt"} and \code{"rosenblatt-inverse"}
    take one point in \code{at}, or the rows of a matrix or a data frame in \code{at} or \code{points}.
    \code{"kendall"}, \code{"kendall-quantile"}, \code{"level-mass"}, \code{"return-period"}, \code{"psi"}, \code{"psi-inverse"},
    \code{"radial-cdf"}, \code{"radial-pdf"} and \code{"radial-quantile"} take numbers in \code{at}.
    \code{"exceedance"} takes \code{above} and \code{given}.}
  \item{model}{A result that has a model, what \code{\link{fc_load}} returns, or the path of a model file. Without it,
    give \code{family} with \code{params} or \code{tau}, and perhaps \code{dim}; or give \code{tree}.}
  \item{\dots}{The flags of \command{fitcop eval}, written as \link{fitcop} explains, such as
    \code{at}, \code{points}, \code{above}, \code{given}.}
}
\value{
A \link[=fitcop_result]{result}. The numbers are in \code{values}, and in \code{table} with a row for each point.
}
\examples{
if (fc_available()) withAutoprint({
  fc_evaluate("cdf", family = "gumbel", params = 2, at = rbind(c(0.5, 0.6), c(0.9, 0.9)))$values
})
}
