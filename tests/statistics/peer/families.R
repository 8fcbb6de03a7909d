# Makes families.csv with R's survey package. Run it from the top of the repository.
suppressMessages({library(survey); library(splines)})
schools <- read.csv("config/data/schools.csv")
d <- schools[seq(1, nrow(schools), 11), ]
d <- transform(d, w = 1 + enroll %% 7, high = 1 * (api00 > 650), years = 1 + emer %/% 3)
d$band <- findInterval(d$api00, c(550, 650, 750))
design <- svydesign(~block, strata = ~zone, weights = ~w, data = d, nest = TRUE)
tight <- list(epsilon = 1e-14, maxit = 100)
rows <- list()
add <- function(case, estimate, se = NA) rows[[case]] <<- data.frame(case, estimate = unname(estimate), se = unname(se))
fitted <- function(case, m) add(case, coef(m), sqrt(diag(vcov(m))))

spline <- svyglm(log(api00) ~ ns(ell, 4) * factor(large) + I(emer^2) + offset(ell / 100), design)
fitted("spline", spline)
for (link in c("probit", "cloglog")) {
  fitted(link, svyglm(high ~ ell + stype, design, family = quasibinomial(link), control = tight))
}
logit <- svyglm(high ~ ell + stype, design, family = quasibinomial, control = tight)
add("pseudo", psrsq(logit))
add("r squared", summary(lm(api00 ~ ell + stype, d, weights = w))$r.squared)
fitted("ordinal", svyolr(factor(band) ~ ell + stype, design, control = list(reltol = 1e-15, maxit = 1000)))
# A multinomial model is a Poisson model with a parameter for each school.
x <- model.matrix(~ ell + stype, d)
counts <- c(outer(d$band, 0:3, "=="))
long <- glm(counts ~ 0 + kronecker(diag(4)[, -1], x) + factor(rep(seq_len(nrow(d)), 4)), poisson, weights = rep(d$w, 4))
add("multinomial", coef(long)[seq_len(3 * ncol(x))])
fitted("cox", svycoxph(Surv(years, high) ~ ell + stype + offset(large / 2), design))
add("survival", summary(survfit(Surv(years, high) ~ 1, d, weights = w), times = c(1, 2.5, 9))$surv)
found <- svyquantile(~enroll, design, c(0.1, 0.333, 0.5, 0.9, 0.97), qrule = "hf4")$enroll
add("quantiles", found[, 1], found[, 4])
write.csv(do.call(rbind, rows), "tests/statistics/peer/families.csv", row.names = FALSE)
