\name{fc_risk}
\alias{fc_risk}
\title{Risk Measures and the Prices of Layers and Treaties}
\description{
Computes the VaR and TVaR of the sum of the columns, their allocation, and the prices of layers.
With data, each has an interval and stands beside the data's own figure.
With dates or a count it carries them to next year's total, gross and net of treaties.
}
\usage{
fc_risk(data = NULL, ...)
}
\arguments{
  \item{data}{A data frame, a matrix, a vector of numbers, or the path of data; or a result or a loaded model that has margins.
    Without it, give \code{model}, or \code{family}, \code{params} and \code{margin};
    or for one column, \code{dim = 1} and \code{margin}.}
  \item{\dots}{The flags of \command{fitcop risk}, written as \link{fitcop} explains, such as
    \code{censored}, \code{levels}, \code{layer}, \code{cover}, \code{pro_rata}, \code{bootstrap}.
    With \code{unpaired = TRUE} a given copula joins columns whose rows do not belong together;
    \code{data} may then be a list of vectors of any lengths.
    For the year, \code{date} names a column of dates, such as one of class \code{Date} or \code{POSIXct},
    and \code{years} and \code{trend} go with it; or give \code{count = "poisson(200)"}.
    \code{treaty} takes one or more texts such as \code{"30xs20,aad=10,reinstatements=3,rate=1"}.}
}
\value{
A \link[=fitcop_result]{result}. Its \code{table} has a row for each figure, with the data's own in
\code{observed}; \code{best} is the family of the
copula, and \code{verdict} is the summary. With a count, \code{annual} has the figures of the year.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_risk(family = "gumbel", params = 2, margin = "lognormal(0, 1)",
                    levels = 0.99, layer = "10xs10", kind = "none")
  result$table[c("measure", "line", "value")]
})
}
