# A release on poverty and inequality, on made-up data from make_populations.py.
title: Income, poverty and inequality

data:
  path: poverty.csv
  labels:
    income: {label: Income}
    spending: {label: Spending}
    region: {label: Region}

design: {weight: weight, strata: region, psu: area}
report: {source: Made-up data.}
intervals: {methods: [steady]}

tables:
  - name: children
    title: Child poverty, by region
    variables: [income]
    where: age < 18
    universe: Children under 18
    line: {share: 0.6, quantile: 0.5, universe: all}
    by: [region]
    per: 100
    decimals: 1
    parts:
      - {statistic: poverty-rate}
      - {statistic: poverty-gap}
      - {statistic: poverty-gap, power: 2}

  - name: tenths
    title: Income and spending, by decile group of income
    groups: {tenth: {of: income, count: 10}}
    by: [tenth]
    parts:
      - {column: Income, statistic: mean, variables: [income], decimals: 0}
      - {column: Spending, statistic: mean, variables: [spending], decimals: 0}
      - column: Share of all income
        statistic: expression
        expressions: {Share of all income: total(income) / whole(total(income))}
        form: share
        per: 100
        figure: {kind: bars, leave_out: [All]}

  - name: inequality
    title: Indexes of inequality, by region
    statistic: expression
    expressions:
      Theil: total(income * log(income)) / total(income) - log(mean(income))
      Atkinson: 1 - mean(sqrt(income)) ** 2 / mean(income)
    form: amount
    by: [region]
    per: 100
    cell: "{estimate} ({lower}–{upper})"
    figure: false
