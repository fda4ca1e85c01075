\name{fc_risk}
\alias{fc_risk}
\title{Risk Measures and the Prices of Layers}
\description{
Computes the VaR and TVaR of the sum of the columns, their allocation, and the prices of layers.
}
\usage{
fc_risk(data = NULL, ...)
}
\arguments{
  \item{data}{A data frame, a matrix, or the path of data; or a result or a loaded model that has margins.
    Without it, give \code{model}, or \code{family}, \code{params} and \code{margin}.}
  \item{\dots}{The flags of \command{fitcop risk}, written as \link{fitcop} explains, such as
    \code{censored}, \code{levels}, \code{layer}, \code{cover}, \code{pro_rata}, \code{bootstrap}.}
}
\value{
A \link[=fitcop_result]{result}. Its \code{table} has a row for each figure, \code{best} is the family of the
copula, and \code{verdict} is the summary.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_risk(family = "gumbel", params = 2, margin = "lognormal(0, 1)",
                    levels = 0.99, layer = "10xs10", kind = "none")
  result$table[c("measure", "line", "value")]
})
}
