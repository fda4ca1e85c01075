\name{fc_gof}
\alias{fc_gof}
\title{Test One Copula}
\description{
Fits one family and tests it. With \code{model} and \code{fixed = TRUE} it tests a model as it is.
}
\usage{
fc_gof(data, family = NULL, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{family}{The family, such as \code{"gumbel"}, \code{"clayton-180"}, \code{"t"} or \code{"tree"}.}
  \item{\dots}{The flags of \command{fitcop gof}, written as \link{fitcop} explains, such as
    \code{censored}, \code{bootstrap}, \code{model}, \code{fixed}.}
}
\value{
A \link[=fitcop_result]{result}. The statistics and p-values are in \code{fit$gof}.
It has no \code{model} if it refitted a tree that was given as \code{model}.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_gof(fc_dataset("loss"), "gumbel", censored = c(loss = "censored"), bootstrap = 39)
  result$verdict
})
}
