title: Probit and complementary log-log models, four blocks per zone
data:
  path: ../../data/schools.csv
  derive: {high_score: api00 > 550}
sampling: {strata: zone, psu: block, size: 4, replace: true, draws: 1000}
intervals:
  methods: [steady, wald-t, kott-liu-t, adaptive]
tables:
  - {name: probit, statistic: logistic, link: probit, formula: high_score ~ emer + group}
  - {name: cloglog, statistic: logistic, link: cloglog, formula: large ~ ell + emer}
