# A labour force release over eight quarters, on made-up data from make_populations.py.
title: Unemployment, {period}

data:
  path: labour-force.csv
  keep: quarter == '{period}'
  labels:
    unemployed: {label: Unemployed}
    sex: {label: Sex, values: {1: Men, 2: Women}}
    region: {label: Region}

design: {weight: weight, strata: region, psu: area}

series:
  title: Unemployment
  periods: [2023Q1, 2023Q2, 2023Q3, 2023Q4, 2024Q1, 2024Q2, 2024Q3, 2024Q4]
  changes: {overlap: true, lags: [1, 4]}
  averages: {span: 4}
  trend: true

report:
  text: labour-force.md
  source: Made-up data.

intervals: {methods: [steady]}

tables:
  - name: rate
    title: Unemployment rate, by sex
    statistic: proportion
    variables: [unemployed]
    category: 1
    by: [sex]
    layout: {orientation: landscape}
