\name{fc_available}
\alias{fc_available}
\title{Is the Command Installed?}
\description{
Looks for the program that the environment variable \env{FITCOP} names, or else for \command{fitcop} on the \env{PATH}.
}
\usage{
fc_available()
}
\value{
\code{TRUE} or \code{FALSE}.
}
\examples{
fc_available()
}
