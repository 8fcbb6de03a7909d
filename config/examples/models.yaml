# Models of California's schools, as if the file were a cluster sample.
title: Models of school performance

data:
  path: ../data/schools.csv
  derive:
    weight: 1 + 0 * api00
    band: (api00 > 550) + (api00 > 750)
    high: api00 > 650
  labels:
    band: {label: Score, values: {0: Low, 1: Middle, 2: High}}
    high: {label: High score}
    stype: {label: School, values: {E: Elementary, M: Middle, H: High}}
    ell: {label: English learners (%)}
    emer: {label: Emergency teachers (%)}

design: {weight: weight, strata: zone, psu: block}
intervals: {methods: [steady]}

tables:
  - name: ordinal
    statistic: ordinal
    formula: band ~ stype + ell
    cell: "{odds_ratio} ({interval})"
    margins: [stype]
    tests: [terms]

  - name: spline
    statistic: logistic
    formula: high ~ stype + ns(ell, 3) + log(1 + emer)
    cell: "{odds_ratio} ({interval})"
