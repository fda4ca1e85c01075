\name{fc_margins}
\alias{fc_margins}
\title{Choose a Distribution for Each Column}
\description{
Fits distributions to each column by maximum likelihood, ranks them by BIC, and tests the best.
One column, or a vector of numbers, is enough.
}
\usage{
fc_margins(data, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{\dots}{The flags of \command{fitcop margins}, written as \link{fitcop} explains, such as
    \code{censored}, \code{truncated}, \code{margin}, \code{tail}, \code{bootstrap}.}
}
\value{
A \link[=fitcop_result]{result}. Its \code{best} and \code{verdict} have an element for each column.
Each element of its \code{margins} has the \code{averaged} margin, which is the one to use for capital.
A column without a fit gives a warning.
}
\examples{
if (fc_available()) withAutoprint({
  fc_margins(fc_dataset("loss"), censored = c(loss = "censored"), bootstrap = 0, kind = "none",
             margin = list(loss = c("lomax", "lognormal"), alae = "lomax"))
})
}
