\name{fitcop_result}
\alias{fitcop_result}
\alias{print.fitcop_result}
\alias{as.data.frame.fitcop_result}
\alias{plot.fitcop_result}
\alias{simulate.fitcop_result}
\alias{simulate.fitcop_model}
\title{Results}
\description{
A result is a list that prints as the command does. It needs no file, so \code{\link{saveRDS}} keeps it,
and \code{$} takes only whole names.
\describe{
  \item{\code{best}, \code{verdict}}{The family, and the conclusion in words. \code{NA} where there is none.}
  \item{\code{table}}{A data frame.}
  \item{\code{text}}{What is printed.}
  \item{\code{model}}{The model of \code{\link{fc_select}}, \code{\link{fc_fit}}, \code{\link{fc_gof}} or \code{\link{fc_risk}}.}
  \item{Others}{The keys of the command's JSON, with \code{NA} for null.}
}
A batch, as \code{by} or \code{pairs} makes, has one \code{table}, a \code{best} and a \code{verdict} for each group, and the
groups' results by name in \code{groups}. It has no models. A group that fails gives a warning, and has an \code{error}.
}
\usage{
\method{print}{fitcop_result}(x, ...)
\method{as.data.frame}{fitcop_result}(x, ...)
\method{plot}{fitcop_result}(x, kind = NULL, ask = grDevices::dev.interactive(orNone = TRUE), ...)
\method{simulate}{fitcop_result}(object, nsim = 1, seed = NULL, ...)
\method{simulate}{fitcop_model}(object, nsim = 1, seed = NULL, ...)
}
\arguments{
  \item{x, object}{A result, or for \code{simulate} also a model.}
  \item{kind}{The pictures to show, such as \code{"k"} or \code{"tails"}. By default all, each as a plot of its own.}
  \item{ask}{Whether to wait before each new page.}
  \item{nsim}{The number of draws.}
  \item{seed}{The command's seed. By default it is drawn from R's generator, so \code{\link{set.seed}} applies.}
  \item{\dots}{For \code{simulate}, further arguments of \code{\link{fc_sample}}.}
}
\section{Pictures}{
\code{\link{fc_select}}, \code{\link{fc_margins}} and \code{\link{fc_risk}} draw as they run; their argument
\code{kind = "none"} saves that time. In a batch they draw only if \code{kind} or \code{out} is given, and the groups have the pictures.

For \code{\link{fc_fit}} and \code{\link{fc_gof}}, \code{plot} runs \command{fitcop plot}, so their results keep the data frame
or its path. They have no pictures in a batch, with \code{model}, or with \code{method = "ml"}.
}
\value{
\code{as.data.frame} returns the table, \code{simulate} a data frame of draws, and \code{plot} the names of the pictures, invisibly.
}
\examples{
if (fc_available()) withAutoprint({
  result <- fc_fit(faithful, "frank", bootstrap = 0, quiet = TRUE)
  as.data.frame(result)
  plot(result, "k")
  simulate(result, 3)
})
}
