# Writes survey.csv, the values that test_peer.py expects, with R's survey package 4.5.
# usage, from the project's root: Rscript tests/statistics/peer/survey.R
suppressMessages(library(survey))
found <- list()
keep <- function(case, estimate, se = NA, lower = NA, upper = NA) {
  found[[length(found) + 1]] <<- data.frame(
    case, estimate = unname(c(estimate)), se = unname(c(se)), lower = unname(lower), upper = unname(upper)
  )
}
both <- function(case, result) keep(case, coef(result), SE(result))

people <- read.csv("config/data/nhanes.csv")
nhanes <- svydesign(~SDMVPSU, strata = ~SDMVSTRA, weights = ~WTMEC2YR, nest = TRUE, data = people)
measured <- subset(nhanes, !is.na(HI_CHOL))
for (method in c("xlogit", "wilson", "beta")) {
  for (group in 1:4) {
    domain <- subset(measured, race == group)
    share <- svyciprop(~HI_CHOL, domain, method = method, df = degf(domain), level = 0.9)
    keep(method, coef(share), SE(share), confint(share)[1], confint(share)[2])
  }
}
standard <- svystandardize(measured, by = ~agecat, over = ~race, population = c(55901, 77670, 72816, 45364))
both("standardized", svyby(~HI_CHOL, ~race, standard, svymean))
tight <- glm.control(epsilon = 1e-14, maxit = 100)
both("logistic", svyglm(HI_CHOL ~ agecat * factor(RIAGENDR), subset(nhanes, race == 1), family = quasibinomial, control = tight))

towns <- read.csv("config/data/mu284.csv")
towns <- transform(towns, w = 1 + LABEL %% 7, size = ifelse(P85 > 20, "large", "small"), N = 10 * REG + 5)
towns$psu <- ifelse(towns$REG %in% c(2, 7), 0, towns$CL)
towns$west <- towns$REG <= 4
for (rule in c("certainty", "adjust", "average")) {
  options(survey.lonely.psu = rule)
  lonely <- svydesign(~psu, strata = ~REG, weights = ~w, fpc = ~N, nest = TRUE, data = towns)
  both(paste(rule, "total"), svytotal(~RMT85, lonely))
  both(paste(rule, "domain total"), svyby(~RMT85, ~west, lonely, svytotal))
  both(paste(rule, "domain mean"), svyby(~RMT85, ~size, lonely, svymean))
  infinite <- svydesign(~psu, strata = ~REG, weights = ~w, nest = TRUE, data = towns)
  both(paste(rule, "difference"), svycontrast(svyby(~RMT85, ~size, infinite, svytotal, covmat = TRUE), c(1, -1)))
}

options(survey.lonely.psu = "fail", survey.replicates.mse = TRUE)
plain <- svydesign(~CL, strata = ~REG, weights = ~w, fpc = ~N, nest = TRUE, data = towns)
totals <- c(1200, 800, 36000)
calibrated <- calibrate(plain, ~ size + P75, totals)
both("calibrated mean", svyby(~RMT85, ~west, calibrated, svymean))
both("calibrated model", svyglm(RMT85 ~ CS82 + size, calibrated))
for (p in c(0.25, 0.5, 0.75)) {
  quantile <- svyquantile(~CS82, plain, p)$CS82
  keep("quantile", quantile[1], quantile[4], quantile[2], quantile[3])
}
jackknife <- as.svrepdesign(plain, type = "JKn", mse = TRUE)
both("jackknife ratio", svyratio(~RMT85, ~P85, jackknife))
both("jackknife model", svyglm(RMT85 ~ CS82 + size, jackknife))
raked <- calibrate(jackknife, ~ size + P75, totals, calfun = "raking", epsilon = 1e-13, maxit = 200)
both("jackknife raked", svyby(~RMT85, ~west, raked, svymean))

columns <- towns$w * outer(towns$LABEL, 1:12, function(row, r) 0.4 + ((row * r + r * r) %% 13) / 10)
for (type in c("JK1", "BRR", "Fay", "successive-difference")) {
  read <- suppressWarnings(svrepdesign(
    data = towns, weights = ~w, repweights = columns, type = type, combined.weights = TRUE, mse = TRUE,
    rho = if (type == "Fay") 0.3, scale = if (type == "JK1") 11 / 12
  ))
  both(type, svyby(~RMT85, ~size, read, svymean))
}
both("file logistic", svyglm(I(CS82 > 8) ~ SS82 + size, read, family = quasibinomial, control = tight))
quantile <- svyquantile(~REV84, read, 0.5, df = 11)$REV84
keep("file quantile", quantile[1], quantile[4], quantile[2], quantile[3])
both("file calibrated", svytotal(~RMT85, calibrate(read, ~ size + P75, totals, compress = FALSE)))

write.csv(do.call(rbind, found), "tests/statistics/peer/survey.csv", row.names = FALSE, na = "")
