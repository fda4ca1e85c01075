\name{fc_select}
\alias{fc_select}
\title{Choose a Copula}
\description{
Fits many families, ranks them, and tests the best.
}
\usage{
fc_select(data, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{\dots}{The flags of \command{fitcop select}, written as \link{fitcop} explains, such as
    \code{columns}, \code{censored}, \code{families}, \code{bootstrap}, \code{test}, \code{by}, \code{pairs}, \code{out}.}
}
\value{
A \link[=fitcop_result]{result}. Its \code{table} ranks the models of all kinds, and its \code{model} is the best.
The parameters of a model with more than two are in \code{others}, and not in the table.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_select(fc_dataset("loss"), censored = c(loss = "censored"),
                      families = c("gumbel", "frank"), bootstrap = 0, kind = "k")
  result$best
  result$table[c("family", "tau", "bic")]
})
}
