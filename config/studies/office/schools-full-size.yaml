title: Quantile groups, poverty gaps and functions of totals in a large sample of schools
data:
  path: ../../data/schools.csv
sampling: {strata: zone, psu: block, size: 32, replace: true, draws: 2000}
intervals:
  methods: [steady, wald-t, kott-liu-t, adaptive]
tables:
  - name: tenths
    statistic: mean
    variables: [enroll, api00]
    groups: &tenths {tenth: {of: enroll, count: 10}}
    by: [tenth]
    contrasts: [{pair: [tenth=10, tenth=1]}]
  - name: shares
    statistic: expression
    expressions: {share: total(enroll) / whole(total(enroll))}
    form: share
    groups: *tenths
    by: [tenth, group]
  - {name: gap, statistic: poverty-gap, variables: [enroll], by: [group]}
  - {name: lines, statistic: poverty-rate, variables: [enroll], line: {within: stype, share: 0.8}, by: [group]}
  - name: indexes
    statistic: expression
    expressions:
      Theil: total(enroll * log(enroll)) / total(enroll) - log(mean(enroll))
      gap: 1 - mean(api00, ell > 20) / mean(api00, ell <= 20)
    form: {Theil: amount}
    by: [group]
