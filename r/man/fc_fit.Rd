\name{fc_fit}
\alias{fc_fit}
\title{Fit One Copula}
\description{
Fits one family, with standard errors. With \code{margin} it fits the margins too.
}
\usage{
fc_fit(data, family = NULL, ...)
}
\arguments{
  \item{data}{A data frame or a matrix of raw values. Or a path or \code{"dataset:NAME"}, which goes to the command as it is.}
  \item{family}{The family, such as \code{"gumbel"}, \code{"clayton-180"}, \code{"t"} or \code{"tree"}.}
  \item{\dots}{The flags of \command{fitcop fit}, written as \link{fitcop} explains, such as
    \code{censored}, \code{method}, \code{ties}, \code{margin}, \code{tree}, \code{bootstrap}.}
}
\value{
A \link[=fitcop_result]{result}. The estimates are in \code{fit} and in the one row of \code{table}.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_fit(fc_dataset("loss"), "gumbel", censored = c(loss = "censored"), bootstrap = 19)
  result$fit$params
  result$fit$se
})
}
