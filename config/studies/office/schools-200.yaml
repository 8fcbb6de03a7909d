title: Quantile groups, poverty gaps and functions of totals in 200 schools
data:
  path: ../../data/schools.csv
sampling: {strata: stype, size: {E: 100, M: 50, H: 50}, draws: 2000}
intervals:
  methods: [steady, wald-t, kott-liu-t, adaptive]
tables:
  - name: fifths
    statistic: mean
    variables: [enroll, api00]
    groups: &fifths {fifth: {of: enroll, count: 5}}
    by: [fifth]
    contrasts: [{pair: [fifth=5, fifth=1]}]
  - name: shares
    statistic: expression
    expressions: {share: total(enroll) / whole(total(enroll))}
    form: share
    groups: *fifths
    by: [fifth, group]
  - {name: gap, statistic: poverty-gap, variables: [enroll], by: [group]}
  - {name: lines, statistic: poverty-rate, variables: [enroll], line: {within: stype, share: 0.8}, by: [group]}
  - name: indexes
    statistic: expression
    expressions:
      Theil: total(enroll * log(enroll)) / total(enroll) - log(mean(enroll))
      gap: 1 - mean(api00, ell > 20) / mean(api00, ell <= 20)
    form: {Theil: amount}
    by: [group]
