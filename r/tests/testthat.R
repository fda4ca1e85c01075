library(testthat)
library(fitcop)

test_check("fitcop")
