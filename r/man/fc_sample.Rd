\name{fc_sample}
\alias{fc_sample}
\title{Draw from a Model}
\description{
Draws amounts from a model that has margins, and uniforms from a copula alone.
The draws depend on \code{seed}, which is 1 by default, and not on \code{\link{set.seed}}:
the same call gives the same draws. \code{\link[=fitcop_result]{simulate}} gives new ones each time.
}
\usage{
fc_sample(model = NULL, n = NULL, ...)
}
\arguments{
  \item{model}{A result that has a model, what \code{\link{fc_load}} returns, or the path of a model file. Without it,
    give \code{family} with \code{params} or \code{tau}, and perhaps \code{dim}; or give \code{tree}.}
  \item{n}{The number of draws.}
  \item{\dots}{The flags of \command{fitcop sample}, written as \link{fitcop} explains, such as
    \code{seed}, \code{given}, \code{margin}, \code{margins}. The last may be a data frame.
    \code{cover} and \code{pro_rata} apply as in \code{\link{fc_risk}}.
    With \code{annual = TRUE}, \code{count} or \code{treaty}, each draw is a year.}
}
\value{
A data frame with a row for each draw.
}
\examples{
if (fc_available()) withAutoprint({
  fc_sample(family = "clayton", tau = 0.5, dim = 3, n = 5)
})
}
