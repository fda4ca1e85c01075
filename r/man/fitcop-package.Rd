\name{fitcop-package}
\alias{fitcop-package}
\alias{fitcop}
\docType{package}
\title{Fit, Test and Use Archimedean Copulas}
\description{
Each function runs the \command{fitcop} command, which does all the statistics. It is the program that the environment
variable \env{FITCOP} names, or else the one on the \env{PATH}. Start with \code{\link{fc_select}} or \code{\link{fc_risk}}.
}
\section{Arguments}{
Each flag that \command{fitcop COMMAND --help} lists, except \code{format} and \code{help}, is an argument of the same name,
with an underscore for a hyphen. \code{NULL} leaves one out.
\tabular{ll}{
  \code{pairs = TRUE} \tab A switch \cr
  \code{families = c("gumbel", "frank")} \tab A list, or a repeated flag \cr
  \code{censored = c(loss = "capped")} \tab COLUMN=VALUE \cr
  \code{margin = list(loss = c("lomax", "burr"))} \tab Several values for one column
}
}
\section{Data}{
Numbers go in and come back exactly. \code{NA} and \code{NaN} are missing, and factors go by their labels. Without
\code{columns}, the command uses the numeric columns that are not flags, dates or identifiers, and a message names them.
The names of columns must differ by more than their spacing.
}
\section{Conditions}{
Notes are messages of class \code{fitcop_note}, and warnings have the class \code{fitcop_warning}; \code{quiet = TRUE} drops both.
Errors have the class \code{fitcop_error} and a \code{status}: 1 for bad data, 2 for bad usage, and \code{NA} if the package
itself refused the call. An interrupt stops the command and removes its temporary files.
}
\seealso{
\link{fitcop_result}
}
