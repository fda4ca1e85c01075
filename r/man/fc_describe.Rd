\name{fc_describe}
\alias{fc_describe}
\title{Describe a Model}
\description{
Computes Kendall's tau, Spearman's rho, the tail coefficients and the largest dimension of a model's copula.
}
\usage{
fc_describe(model = NULL, ...)
}
\arguments{
  \item{model}{A result that has a model, what \code{\link{fc_load}} returns, or the path of a model file. Without it,
    give \code{family} with \code{params} or \code{tau}, and perhaps \code{dim}; or give \code{tree}.}
  \item{\dots}{The flags of \command{fitcop describe}, written as \link{fitcop} explains, such as
    \code{family}, \code{params}, \code{tau}, \code{dim}.}
}
\value{
A \link[=fitcop_result]{result}. It has \code{params}, \code{tau}, \code{rho}, \code{tail_lower} and \code{tail_upper}, among others.
}
\examples{
if (fc_available()) withAutoprint({
  fc_describe(family = "gumbel", tau = 0.5)
})
}
